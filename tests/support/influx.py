"""Real InfluxDB and VictoriaMetrics servers on loopback, and a scripted HTTP server."""

import json
import subprocess
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx

from tests.support import needs
from tests.support.processes import eventually, free_port, running

PASSWORD = "pä:ss w0rd"

_INFLUXD = """
reporting-enabled = false
reporting-disabled = true
bind-address = "127.0.0.1:{rpc}"
[meta]
dir = "{folder}/meta"
[data]
dir = "{folder}/data"
wal-dir = "{folder}/wal"
[monitor]
store-enabled = false
[subscriber]
enabled = false
[http]
bind-address = "127.0.0.1:{port}"
auth-enabled = true
log-enabled = false
pprof-enabled = false
max-body-size = {max_body}
"""


def _answers(url):
    with suppress(httpx.TransportError):
        return httpx.get(url, trust_env=False).is_success


class Influxd:
    """With a login, and the database `vitsmon`."""

    def __init__(self, folder, max_body=25_000_000):
        self._program = needs.program("influxd", "influxdb")
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self._http = httpx.Client(base_url=self.url, auth=("vitsmon", PASSWORD), timeout=90, trust_env=False)
        self._config = folder / "influxdb.conf"
        self._config.write_text(_INFLUXD.format(folder=folder, port=port, rpc=free_port(), max_body=max_body))

    def __enter__(self):
        self.start()
        try:
            self.query(f"CREATE USER vitsmon WITH PASSWORD '{PASSWORD}' WITH ALL PRIVILEGES")
            self.query("CREATE DATABASE vitsmon")
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.kill()
        self._http.close()

    def start(self):
        command = [self._program, "run", "-config", self._config]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        eventually(lambda: self._process.poll() is not None or _answers(f"{self.url}/ping"))
        assert self._process.poll() is None

    def kill(self):
        self._process.kill()
        self._process.wait()

    def table(self, database="vitsmon", password=PASSWORD, extra=""):
        """The [influxdb] table of a collector that writes here."""
        login = f'username = "vitsmon"\npassword = "{password}"'
        place = f'url = "{self.url}"\ndatabase = "{database}"'
        return f"[influxdb]\n{place}\n{login}\nstate_seconds = 0.5\n{extra}\n"

    def query(self, text, database="vitsmon"):
        """A dict for each row, with its tags. Times are in microseconds."""
        answer = self._http.post("/query", params={"db": database, "epoch": "u"}, data={"q": text}).json()
        (result,) = answer.get("results") or [answer]
        assert "error" not in result, (text, result)
        return [
            {**series.get("tags", {}), **dict(zip(series["columns"], values, strict=True))}
            for series in result.get("series", ())
            for values in series.get("values", ())
        ]


@contextmanager
def victoria_metrics(folder):
    """Yields its address, and a function that reads one metric's series."""
    address = f"127.0.0.1:{free_port()}"
    flags = f"-httpListenAddr={address}", f"-storageDataPath={folder}/vm", "-memory.allowedBytes=200000000"

    def export(metric):
        httpx.get(f"http://{address}/internal/force_flush", trust_env=False)
        found = httpx.get(f"http://{address}/api/v1/export", params={"match[]": metric}, trust_env=False)
        return [json.loads(line) for line in found.text.splitlines()]

    with running(needs.program("victoria-metrics"), *flags, stderr=subprocess.DEVNULL) as process:
        eventually(lambda: _answers(f"http://{address}/health"))
        yield f"http://{address}", export
        process.kill()


@contextmanager
def scripted_server(answer):
    """For servers that cannot be installed. `answer(request, body)` gives a status, JSON and headers."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            status, data, headers = answer(self, self.rfile.read(int(self.headers.get("Content-Length", 0))))
            body = b"" if data is None else json.dumps(data).encode()
            self.send_response(status)
            for name, value in {
                "Content-Type": "application/json",
                "Content-Length": len(body),
                **headers,
            }.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST = do_PUT = respond  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
