# From the top of the checkout: docker build -f deploy/Dockerfile -t vitsmon .
FROM python:3.12-slim AS build
COPY pyproject.toml README.md LICENSE /source/
COPY src /source/src
RUN python -m venv /opt/vitsmon && /opt/vitsmon/bin/pip install --no-cache-dir /source

FROM python:3.12-slim
COPY --from=build /opt/vitsmon /opt/vitsmon
RUN useradd --uid 10001 --no-create-home vitsmon && install -d -o vitsmon /data /provisioning
ENV PATH=/opt/vitsmon/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib PYTHONUNBUFFERED=1
USER vitsmon
EXPOSE 5570 8570
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8570/healthz', timeout=5)"]
ENTRYPOINT ["vitsmon"]
CMD ["collector", "--data", "/data", "--listen", "tcp://0.0.0.0:5570", "--http", "0.0.0.0:8570"]
