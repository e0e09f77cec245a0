"""What the measurements of one snapshot share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.noise import Noise
from vitsmon.analytics.composite.sections import Span
from vitsmon.analytics.composite.video import Line, Video
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.testline import Layout

Result = TypeVar("Result")


@dataclass
class Bench:
    video: Video
    noise: Noise
    sheet: Sheet
    bar: Estimate | None = None
    """In codes, scaled to full white."""
    tilt_per_us: Estimate = field(default=Estimate(0.0, 0.0))
    measured_sync: Estimate | None = None
    sync: float = 0.0
    """Roughly, in codes; the scale for deciding that something is too small to be there."""

    def white(self) -> Estimate:
        if self.bar is None:
            raise UnavailableError(f"it is measured against the bar, and {self.sheet.reasons['bar_tilt']}")
        return self.bar

    def millivolts(self, codes: Estimate) -> Estimate:
        if self.video.digitiser.volts_per_code is None:
            raise UnavailableError("the capture is not calibrated: give --full-scale")
        return codes.scaled(1e3 * self.video.digitiser.volts_per_code)

    def span(self, start: float, end: float, margin: float = 0.0) -> Span:
        """A stretch that may carry the colour subcarrier."""
        return Span(start + margin, end - margin, self.video.subcarrier_mhz)

    def on_best_line(
        self, suits: Callable[[Layout], object], measure: Callable[["Bench", Line], Result], need: str
    ) -> Result:
        """`measure` on the first line that suits and allows it. `need` names what such a line carries."""
        failure = None
        for line in self.video.carrying(suits):
            try:
                return measure(self, line)
            except UnavailableError as error:
                failure = failure or error
        raise failure or UnavailableError(f"no test line carries {need}")
