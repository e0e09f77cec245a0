"""The report that people read: one HTML file that needs nothing else, and prints."""

from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

from vitsmon.dashboards.audit import figures, timeline
from vitsmon.dashboards.audit.dossier import Dossier
from vitsmon.dashboards.audit.layout import Manifest
from vitsmon.dashboards.audit.tables import MET_FOR
from vitsmon.dashboards.audit.verdicts import percent_down
from vitsmon.schemas.catalogue import BY_NAME

MOST_ROWS = 30
"""Of each list; the CSV files have all."""


def render_page(
    manifest: Manifest, subject: str, dossiers: list[Dossier], fingerprint: str
) -> Iterator[bytes]:
    pages = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters.update(time=_time, duration=_duration, percent_of=percent_down, runs=_runs, figure=_figure)
    pages.globals.update(
        catalogue=BY_NAME,
        met_for=MET_FOR,
        most_rows=MOST_ROWS,
        columns=timeline.COLUMNS,
        history_figure=figures.history_figure,
        waveform_figure=figures.waveform_figure,
    )
    template = pages.get_template("report.html")
    for part in template.generate(
        manifest=manifest, subject=subject, dossiers=dossiers, fingerprint=fingerprint
    ):
        yield part.encode()


def _time(time: float | datetime) -> str:
    moment = time if isinstance(time, datetime) else datetime.fromtimestamp(time, UTC)
    return f"{moment:%Y-%m-%d %H:%M:%S}"


def _duration(seconds: float) -> str:
    if seconds < 1e-3:
        return "none"
    if seconds < 10:
        return f"{seconds:.2g} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    parts = ((days, "d"), (hours, "h"), (minutes, "min"), (0 if days else rest, "s"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def _figure(value: float | None, name: str) -> str:
    return "–" if value is None else BY_NAME[name].format(value).replace("-", "−")


def _runs(strip: list[int]) -> Iterator[tuple[str, int, int]]:
    """Each stretch of the strip: its state, first column and width."""
    first = 0
    for state, run in groupby(strip):
        width = len(list(run))
        yield timeline.STATES[state], first, width
        first += width
