"""The project as a whole: generated files, links in the docs, help texts and the wheel."""

import re
import subprocess
import sys
import zipfile

import pytest
import typer.main

from tests.support.processes import vitsmon
from tools.generate import TOP, generated_files
from vitsmon.cli.main import COMMANDS, build_app


def test_generated_files_are_fresh():
    stale = [
        path.name for path, text in generated_files().items() if path.read_text(encoding="utf-8") != text
    ]
    assert not stale, "run `make generated`"


@pytest.mark.parametrize(
    "page", [TOP / "README.md", *sorted(TOP.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_readme_lists_every_page():
    readme = (TOP / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in TOP.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_every_command_and_option_has_help_in_sentences():
    def unexplained(command):
        texts = {f"{command.name} {parameter.name}": parameter.help for parameter in command.params}
        yield from (
            name
            for name, text in {command.name: command.help, **texts}.items()
            if not (text or "").strip().endswith(".")
        )
        for inner in getattr(command, "commands", {}).values():
            yield from unexplained(inner)

    assert list(unexplained(typer.main.get_command(build_app()))) == []
    listing = vitsmon("--help").stdout
    assert all(f" {name} " in listing for name in COMMANDS)


def test_the_wheel_holds_every_file_of_the_package(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=TOP, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = set(wheel.namelist())
    files = (path for path in (TOP / "src").rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    assert {path.relative_to(TOP / "src").as_posix() for path in files} <= packed
