"""The insertion test lines of ITU-T J.63, NTC Report 7 and 47 CFR 73.699, as data."""

from collections.abc import Sequence

from vitsmon.schemas.testline import Element, ElementKind, Signal


def element(kind: ElementKind, start: float, end: float, level: float = 1.0, **more: float) -> Element:
    return Element(kind=kind, start=start, end=end, level=level, **more)


def pulse(kind: ElementKind, centre: float, half_amplitude_width: float, **more: float) -> Element:
    return element(kind, centre - half_amplitude_width, centre + half_amplitude_width, **more)


def staircase(edges: Sequence[float], top: float) -> list[Element]:
    count = len(edges) - 1
    return [element("tread", edges[n], edges[n + 1], top * (n + 1) / count) for n in range(count)]


def packets(
    starts: Sequence[float], ends: Sequence[float], mhz: Sequence[float], level: float
) -> list[Element]:
    return [element("packet", a, b, level, mhz=f) for a, b, f in zip(starts, ends, mhz, strict=True)]


def three_levels(edges: Sequence[float], levels: Sequence[float], degrees: float) -> list[Element]:
    return [element("subcarrier", edges[n], edges[n + 1], levels[n], degrees=degrees) for n in range(3)]


def _itu_18(mhz: Sequence[float]) -> Signal:
    starts = (24, 30, 36, 42, 48, 54)
    flag = [element("flag", 12, 16, 0.8), element("flag", 16, 20, 0.2), element("level", 20, 62, 0.5)]
    return Signal(
        name="itu-18", lines=625, elements=(*flag, *packets(starts, [t + 4.5 for t in starts], mhz, 0.6))
    )


def _itu_331(element_g: Sequence[Element]) -> Signal:
    elements = (element("level", 12, 62, 0.5), *element_g, element("subcarrier", 34, 60, 0.6, degrees=60))
    return Signal(name="itu-331", lines=625, needs_chroma=True, elements=elements)


_ITU_LUMINANCE = (element("bar", 12, 22), pulse("pulse", 26, 0.2), *staircase((40, 44, 48, 52, 56, 62), 1.0))

# Generators place the second half of the FCC composite line up to 4.5 µs later than the rule's figure.
_FCC_SLACK = 5.0

# Where two signals give the same reading, the earlier one here wins.
TEST_LINES: tuple[Signal, ...] = (
    Signal(
        name="itu-17",
        lines=625,
        elements=(
            *_ITU_LUMINANCE,
            pulse("chroma-pulse", 32, 2.0, degrees=60),
            element("blanking", 35, 37, 0),
        ),
    ),
    _itu_18((0.5, 1.0, 2.0, 4.0, 4.8, 5.8)),
    _itu_18((0.5, 1.5, 2.8, 4.0, 4.8, 5.8)),
    Signal(
        name="itu-330",
        lines=625,
        elements=(
            *_ITU_LUMINANCE,
            element("blanking", 27.4, 29.2, 0),
            element("subcarrier", 30, 60, 0.4, degrees=60, slack=4.8),
        ),
    ),
    _itu_331(three_levels((14, 18, 22, 28), (0.2, 0.6, 1.0), 60)),
    _itu_331([element("subcarrier", 14, 28, degrees=60)]),
    Signal(
        name="ntc7-composite",
        lines=525,
        elements=(
            element("bar", 12, 30),
            pulse("pulse", 34, 0.25),
            pulse("chroma-pulse", 37.2, 1.5625, degrees=60.8),
            element("blanking", 39.9, 41.5, 0),
            element("subcarrier", 42, 61, 0.4, degrees=180, slack=2.0),
            *staircase((46, 49, 52, 55, 58, 62), 0.9),
        ),
    ),
    Signal(
        name="ntc7-combination",
        lines=525,
        elements=(
            element("flag", 12, 16),
            element("level", 16, 62, 0.5),
            *packets((18, 24, 28, 32, 36, 40), (23, 27, 31, 35, 39, 43), (0.5, 1, 2, 3, 3.58, 4.2), 0.5),
            *three_levels((46, 50, 54, 60), (0.2, 0.4, 0.8), 90),
        ),
    ),
    Signal(
        name="fcc-composite",
        lines=525,
        elements=(
            element("subcarrier", 9.5, 28, 0.4, degrees=180),
            *staircase((13, 16, 19, 22, 25, 29.5), 0.8),
            element("blanking", 31.5, 33.5, 0),
            pulse("pulse", 35.4, 0.25, slack=_FCC_SLACK),
            pulse("chroma-pulse", 39.5, 1.5625, degrees=180, slack=_FCC_SLACK),
            element("bar", 43.9, 62, slack=_FCC_SLACK),
        ),
    ),
    Signal(
        name="fcc-multiburst",
        lines=525,
        elements=(
            element("flag", 9.2, 15.7, slack=2.0),
            element("level", 15.7, 62, 0.4, slack=2.0),
            *packets(
                (18.2, 28.2, 35.2, 41.2, 47.2, 53.2),
                (26.2, 33.8, 40.2, 46.2, 52.2, 58.2),
                (0.5, 1.25, 2, 3, 3.58, 4.1),
                0.6,
            ),
        ),
    ),
    Signal(
        name="virs",
        lines=525,
        needs_chroma=True,
        elements=(
            element("level", 12, 36, 0.7),
            element("subcarrier", 12, 36, 0.4, degrees=180),
            element("luma-reference", 36, 48, 0.5),
            element("black-reference", 48, 60, 0.075),
        ),
    ),
)

USUAL_LINES = {
    625: {17: "itu-17", 18: "itu-18", 330: "itu-330", 331: "itu-331"},
    525: {17: "ntc7-composite", 19: "virs", 280: "ntc7-combination"},
}
