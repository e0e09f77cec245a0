"""The collector's web console and HTTP API."""

from vitsmon.dashboards.console.app import create_app
from vitsmon.dashboards.console.site import Site, prepare, serve

__all__ = ["Site", "create_app", "prepare", "serve"]
