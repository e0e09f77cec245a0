"""Real processes and loopback ports for tests."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager

VITSMON = [sys.executable, "-m", "vitsmon"]


def vitsmon(*arguments, **options):
    """Run the command to its end. No input may ever cause a traceback."""
    command = [*VITSMON, *map(str, arguments)]
    result = subprocess.run(command, **{"capture_output": True, "text": True, "timeout": 180, **options})
    assert "Traceback" not in str(result.stderr), result.stderr
    return result


@contextmanager
def running(*command, **options):
    """A process that is ended, by its id, when the block is left."""
    with subprocess.Popen([str(word) for word in command], **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def eventually(condition, seconds=90):
    """The first true result of `condition`. The limit only stops a hang; it is no test of speed."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"never came true: {condition}"
        time.sleep(0.05)
    return result
