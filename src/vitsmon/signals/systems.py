"""The composite systems of ITU-R BT.470, as data. Times are in µs and levels in volts."""

from dataclasses import dataclass

SYNC_WIDTH = 4.7
PAL_SUBCARRIER = 4_433_618.75
NTSC_SUBCARRIER = 315e6 / 88


@dataclass(frozen=True)
class Raster:
    lines: int
    line_hz: float
    white: float
    sync: float
    nyquist_interval: float
    """T, the unit of the test pulses."""
    broad_pulses: int
    last_broad: tuple[float, float]
    """Where the last broad pulse of each field starts, in lines; 3.0 is the start of line 3."""
    blanked_until: tuple[int, int]
    """The last line of each field's vertical interval."""
    quiet_lines: tuple[int, int]
    """Where noise is measured by custom."""

    @property
    def period(self) -> float:
        return 1e6 / self.line_hz

    @property
    def field_lines(self) -> int:
        """Lines of a field from the first after its equalising pulses to the last whole one."""
        return self.lines // 2 - self.broad_pulses - 3

    @property
    def vertical_interval(self) -> list[int]:
        """The lines that may carry test signals."""
        return [n for field in (0, 1) for n in range(self.first_line(field), self.blanked_until[field] + 1)]

    def first_line(self, field: int) -> int:
        """The line that starts 3 or 3½ lines after the last broad pulse of field 0 or 1."""
        return int(self.last_broad[field] + 3.5)

    def field_of(self, ends_on_half_line: bool) -> int:
        return int((self.last_broad[0] % 1 > 0) != ends_on_half_line)


LINES_625 = Raster(625, 15625.0, 0.7, 0.3, 0.1, 5, (3.0, 315.5), (22, 335), (22, 335))
LINES_525 = Raster(525, 4.5e6 / 286, 5 / 7, 2 / 7, 0.125, 6, (6.5, 269.0), (21, 284), (12, 275))
RASTERS = {625: LINES_625, 525: LINES_525}


@dataclass(frozen=True)
class System:
    name: str
    raster: Raster
    subcarrier_cycles: float
    """Per line."""
    alternating: bool
    """The burst swings ±45° from line to line."""
    burst: tuple[float, float] | None
    """Start and end; SECAM has none."""
    setup: float = 0.0
    """Black level, of white."""

    @property
    def subcarrier_hz(self) -> float:
        return self.subcarrier_cycles * self.raster.line_hz


SYSTEMS = {
    system.name: system
    for system in (
        System("pal", LINES_625, 1135 / 4 + 1 / 625, True, (5.6, 7.85)),
        System("pal-n", LINES_625, 917 / 4 + 1 / 625, True, (5.6, 8.11)),
        System("secam", LINES_625, 1135 / 4 + 1 / 625, False, None),
        System("ntsc", LINES_525, 455 / 2, False, (5.3, 7.81), 0.075),
        System("pal-m", LINES_525, 909 / 4, True, (5.8, 8.32), 0.075),
    )
}
