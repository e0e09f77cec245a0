"""Things outside Python that some tests need."""

import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"


def program(name, debian_package=None):
    """The program's path. Without it the test skips and names the package; under CI it fails."""
    path = shutil.which(name)
    if path is None:
        message = f"needs the Debian package {debian_package or name}"
        if os.environ.get("VITSMON_REQUIRE_PACKAGES"):
            pytest.fail(message)
        pytest.skip(message)
    return path


def shared(relative):
    """Reference material that may not be redistributed, and so lies beside the checkout if at all."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}")
    return path
