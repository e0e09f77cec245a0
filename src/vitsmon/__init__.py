"""Measures analogue television chains on air, from their vertical-interval test lines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vitsmon.schemas.errors import NoSignalError, VitsmonError

if TYPE_CHECKING:
    from vitsmon.meter.captures import measure, measure_every

__all__ = ["NoSignalError", "VitsmonError", "measure", "measure_every"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a probe never pays for the analytics.
    if name in ("measure", "measure_every"):
        return getattr(import_module("vitsmon.meter.captures"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
