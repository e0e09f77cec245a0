"""Any other router, through two programs of the user's. No shell comes between."""

import contextlib
import os
import re
import signal
import subprocess
import tempfile
import time

from vitsmon.probes.router.control import RouterDownError, RouterError, moved, not_taken
from vitsmon.schemas.station import RouterConfig

_ANSWER = re.compile(r"(\d{1,6})(\s+locked)?", re.ASCII | re.IGNORECASE)
_MAX_OUTPUT_BYTES = 4096
_POLL_SECONDS = 0.05


class CommandRouter:
    def __init__(self, config: RouterConfig) -> None:
        self._config = config
        self._source = 0

    def select(self, source: int) -> None:
        destination, self._source = self._config.destination, source
        routed, locked = self._query()
        if routed == source:
            return
        if locked:
            raise RouterError(f"destination {destination} is locked, on input {routed}")
        self._run("switch_command", self._config.switch_command or [])
        deadline = time.monotonic() + self._config.timeout_seconds
        while (routed := self._query()[0]) != source:
            if time.monotonic() > deadline:
                raise not_taken(destination, source, routed)
            time.sleep(_POLL_SECONDS)

    def watch(self) -> None:
        if (routed := self._query()[0]) != self._source:
            raise moved(self._config.destination, routed)

    def confirm(self) -> None:
        self.watch()

    def close(self) -> None:
        """Nothing stays open between commands."""

    def _query(self) -> tuple[int, bool]:
        output = self._run("query_command", self._config.query_command or [])
        if not (match := _ANSWER.fullmatch(output)):
            raise RouterError(f"query_command printed {output[:60]!r}, not the number of an input")
        return int(match[1]), bool(match[2])

    def _run(self, key: str, template: list[str]) -> str:
        source, destination = str(self._source), str(self._config.destination)
        words = [word.replace("{input}", source).replace("{destination}", destination) for word in template]
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            try:
                # Standard input may be the samples, which the command must not eat.
                process = subprocess.Popen(
                    words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, start_new_session=True
                )
            except (OSError, ValueError) as error:
                raise RouterDownError(f"cannot run {key}: {error}") from None
            try:
                status = process.wait(self._config.timeout_seconds)
            except subprocess.TimeoutExpired:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)  # a late switch would land in another's turn
                process.wait()
                raise RouterDownError(f"the router does not answer: {key} timed out") from None
            data = os.pread((errors if status else output).fileno(), _MAX_OUTPUT_BYTES, 0)
        text = " ".join(data.decode("utf-8-sig", errors="replace").split())
        if status:
            raise RouterError(f"{key} failed with status {status}" + (f": {text[:200]}" if text else ""))
        return text
