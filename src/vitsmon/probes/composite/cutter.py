"""Turns a block of composite video into a snapshot."""

import numpy as np

from vitsmon.probes.composite.colour import identify_colour
from vitsmon.probes.composite.levels import LevelHistory, field_means, porch_levels
from vitsmon.probes.composite.lock import Fields, Lock
from vitsmon.probes.composite.memory import LayoutMemory
from vitsmon.probes.composite.picture import PictureSurvey, centre_levels, survey_picture
from vitsmon.probes.composite.rows import LineReader
from vitsmon.probes.composite.selection import select_lines
from vitsmon.probes.composite.windows import Samples
from vitsmon.probes.cutter import Cut
from vitsmon.schemas.arrays import Array, Ints
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.composite import CompositeDetail
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.snapshot import Header, Snapshot
from vitsmon.signals.lineplan import load_line_plan
from vitsmon.signals.systems import SYSTEMS

_LONGEST_FRAME = 0.04
_SHORTEST_BLOCK = 0.002


class CompositeCutter:
    def __init__(
        self, digitiser: Digitiser, options: CaptureOptions, likely_system: str | None = None
    ) -> None:
        """`likely_system`, from a capture's metadata, decides only where there is no colour to go by."""
        self._likely_system = likely_system
        self._digitiser = digitiser
        self._system = options.system
        self._plan = load_line_plan(options.lines)
        self._full_field = options.full_field
        self._history = LevelHistory(digitiser.rate)
        self._memory = LayoutMemory()
        self._continues_at: tuple[int, int] | None = None
        self._lock = Lock(digitiser.rate)

    def block_size(self, frames: int) -> int:
        return int((frames + 0.55) * _LONGEST_FRAME * self._digitiser.rate)

    def cut(self, samples: Samples, position: int, frames: int) -> Cut:
        return self.cut_lines(samples, position, frames)[0]

    def cut_lines(self, samples: Samples, position: int, frames: int) -> tuple[Cut, Fields, dict[str, Ints]]:
        """Also the lock, and where in the block each row of the snapshot's samples begins."""
        if len(samples) < _SHORTEST_BLOCK * self._digitiser.rate:
            raise NoSignalError("too few samples to hold a vertical interval")
        fields = self._lock.find(samples, position, frames)
        if self._system and SYSTEMS[self._system].raster is not fields.raster:
            raise WrongSystemError(
                f"the capture has {fields.raster.lines} lines, so it is not {self._system}"
            )
        if self._continues_at != (position, fields.raster.lines):
            self._memory.forget()
        self._continues_at = (position + fields.end, fields.raster.lines)
        depth = float(fields.depth.mean())
        colour = identify_colour(
            fields.edges, fields.time_base, fields.raster, depth, self._system, self._likely_system
        )
        reader = LineReader(samples, fields, colour.cycles)
        selection = select_lines(reader, self._plan, self._memory)
        picture = PictureSurvey()
        if self._full_field is not False:
            picture = survey_picture(reader, self._plan.pinnable(fields.raster.lines), self._memory)
        selection.lines |= picture.lines
        kept = {line: pair for line, pair in sorted(selection.lines.items()) if len(pair[1])}
        if not kept:
            raise NoSignalError("field sync is there, but no line of the vertical interval is whole")
        level_step, levels = porch_levels(fields)
        time_base = fields.time_base
        detail = CompositeDetail(
            inverted=fields.polarity < 0,
            layouts={line: layout for line, (layout, _) in kept.items()},
            teletext_lines=selection.teletext_lines,
            period=time_base.period,
            jitter=time_base.jitter,
            edge_noise=time_base.edge_noise,
            subcarrier_cycles=colour.cycles,
            subcarrier_error=colour.error,
            level_step=level_step,
            full_field=bool(self._full_field or picture.flat or picture.lines),
        )
        header = Header(
            kind="composite",
            system=colour.system.name,
            frames=int(np.bincount(fields.halves).max()),
            digitiser=self._digitiser,
            detail=detail.model_dump(mode="json", exclude_defaults=True),
        )
        every = [rows for _, rows in kept.values()]
        run_starts = time_base.starts[time_base.run, 0]
        arrays = {
            "samples": np.concatenate([reader.codes(rows) for rows in every]),
            "lines": np.repeat(np.array(list(kept), np.uint16), [len(rows) for rows in every]),
            "starts": np.concatenate([rows.starts for rows in every]).astype(np.float32),
            "periods": np.concatenate([rows.periods for rows in every]),
            "levels": levels,
            "field_starts": run_starts - run_starts[0],
        }
        firsts = np.concatenate([rows.firsts for rows in every])
        if picture.flat:
            arrays |= self._flat_field_arrays(reader, firsts, position)
        return Cut(Snapshot(header, arrays), min(fields.end, len(samples))), fields, {"samples": firsts}

    def _flat_field_arrays(self, reader: LineReader, firsts: Ints, position: int) -> dict[str, Array]:
        centres = centre_levels(reader)
        means = field_means(reader.fields, centres)
        field_of_row = np.searchsorted(means[:, 0], firsts + 8 * reader.width, "right") - 1
        return {
            "centre_levels": centres.astype(np.float32),
            "picture_levels": means[field_of_row, 2].astype(np.float32),
            "history": self._history.extended(means, position),
        }


class WrongSystemError(NoSignalError):
    """There is video, but not of the system that the user named."""

    exit_status = VitsmonError.exit_status
