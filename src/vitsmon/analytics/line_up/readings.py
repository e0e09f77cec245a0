"""Runs every line-up measurement on a snapshot whose picture was looked at."""

from collections.abc import Callable
from functools import partial

from vitsmon.analytics.composite import teletext
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.sections import clipped_error
from vitsmon.analytics.line_up import (
    acceptance,
    colour_bars,
    field_time,
    long_time,
    picture_level,
    response,
    return_loss,
)
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.fullfield import EYE_PATTERN, EYE_PATTERN_MHZ

_EYE = ("eye_pattern_height", "eye_pattern_width")
_EYE_SPAN = (13.0, 60.0)


def eye_pattern_traces(bench: Bench) -> list[Floats]:
    for line in bench.video.named(EYE_PATTERN):
        if (
            line.clipped is not None
            and line.clipped[:, int(_EYE_SPAN[0] * line.mean_per_us) :].mean() > 0.002
        ):
            raise clipped_error(line)
        bits = int((_EYE_SPAN[1] - _EYE_SPAN[0]) * EYE_PATTERN_MHZ)
        rows = zip(line.rows[:6], line.starts, line.per_us, strict=False)
        return [teletext.bit_traces(*row, _EYE_SPAN[0], EYE_PATTERN_MHZ, bits) for row in rows]
    raise UnavailableError("the picture is not the eye test pattern")


_ON_LINES = (
    (colour_bars.NAMES, colour_bars.is_colour_bars, colour_bars.measure_colour_bars, "colour bars"),
    (response.MULTIPULSE, response.modulated_pulses, response.measure_multipulse, "a multipulse"),
    (response.SINC, response.has_sinc, response.measure_sinc, "sin x/x"),
    (acceptance.NAMES, acceptance.t_pulses, acceptance.measure_t_pulse, "a T pulse and bar"),
)
_ON_THE_WHOLE: tuple[tuple[tuple[str, ...], Callable[[Bench], None]], ...] = (
    (("picture_level",), picture_level.measure_picture_level),
    (("dc_component",), picture_level.measure_dc_component),
    (("field_time_distortion",), field_time.measure_field_time),
    (long_time.NAMES, long_time.measure_long_time),
    *(
        (picture_level.names_at(level), partial(picture_level.measure_at_level, level=level))
        for level in ("low", "high")
    ),
    (_EYE, lambda bench: teletext.put_eye(bench, eye_pattern_traces(bench), *_EYE)),
)


def measure_line_up(bench: Bench) -> None:
    sheet = bench.sheet
    sheet.groups.append("line-up")
    sheet.notes += [
        f"The picture carries {line.layout.name}." for line in bench.video.lines if line.in_picture
    ]
    sheet.withhold("it needs the reflected signal, measured with --incident", *return_loss.NAMES)
    for names, suits, measure, need in _ON_LINES:
        with sheet.attempt(*names):
            bench.on_best_line(suits, measure, need)
    for group, measure_whole in _ON_THE_WHOLE:
        with sheet.attempt(*group):
            measure_whole(bench)
