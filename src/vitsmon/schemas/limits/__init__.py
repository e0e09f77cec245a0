"""Limit templates: the files that people write, and the resolved form that is judged and stored."""

from vitsmon.schemas.limits.loading import load_template, shipped_templates
from vitsmon.schemas.limits.model import Band, Baseline, Limit, Severity, Template

__all__ = ["Band", "Baseline", "Limit", "Severity", "Template", "load_template", "shipped_templates"]
