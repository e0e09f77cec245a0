PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
CONFORMANCE := ../shared/conformance/run

export PATH := $(BIN):$(PATH)
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo install test lint conformance bench generated pins

demo: install
	@exec $(BIN)/vitsmon demo $(ARGS)

install: $(VENV)/.runtime

test: lint
	$(BIN)/pytest --quiet --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

conformance: install
	$(BIN)/python $(CONFORMANCE) $(ARGS)

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks.all $(ARGS)

generated: $(VENV)/.dev
	$(BIN)/python -m tools.generate
	$(BIN)/vitsmon grafana export dashboards

pins:
	rm -rf build/pins && $(PYTHON) -m venv build/pins && build/pins/bin/pip install --quiet '.[dev]'
	build/pins/bin/pip list --format freeze --exclude vitsmon --exclude pip --exclude setuptools > constraints.txt

$(VENV)/.runtime: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vitsmon needs Python 3.11 or later")'
	@echo "Installing vitsmon into $(VENV)"
	@$(PYTHON) -m venv $(VENV)
	@$(PIP) --constraint constraints.txt --editable .
	@touch $@

# grafana-client replaces urllib3 wherever it is installed, so the tests of `push` get a copy of their own.
$(VENV)/.dev: $(VENV)/.runtime
	$(PIP) --constraint constraints.txt --editable '.[dev]'
	$(PIP) --upgrade --target $(VENV)/grafana-client grafana-client
	@touch $@
