"""Grafana as code: dashboards and alert rules from the catalogue and the limit templates."""

from vitsmon.dashboards.grafana.files import write_files
from vitsmon.dashboards.grafana.push import send
from vitsmon.dashboards.grafana.setup import NOBODY, Setup

__all__ = ["NOBODY", "Setup", "send", "write_files"]
