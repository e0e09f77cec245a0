"""Makes D2-MAC, D-MAC and HD-MAC with random packets, colour bars and J.67 test signals 1 to 6."""

from typing import Literal

import numpy as np

from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.errors import VitsmonError
from vitsmon.signals.mac import duobinary, frame, lines, packets
from vitsmon.signals.mac.frame import CLOCK, LINE, LINES, Burst
from vitsmon.signals.mac.resample import nyquist

SEQUENCE_FRAMES = 4

_PICTURE_LINES = np.r_[24:311, 336:623]
_CHROMA, _LUMA = (235, 584), (589, 1286)
_BARS = 0.75 * np.array([[n >> 1 & 1, n >> 2 & 1, n & 1] for n in reversed(range(8))])


def generate(
    system: str, rate: float, frames: int, seed: int = 0, *, picture: Literal["bars", "grey"] = "bars"
) -> Floats:
    """Volts about the clamp level, from sample 1 of an even frame. The signal repeats every four frames."""
    if system not in frame.BURSTS:
        raise VitsmonError(f"{system!r} is not one of {', '.join(frame.BURSTS)}")
    if rate < CLOCK * (1 - 1e-3):
        raise VitsmonError(f"MAC needs a sample rate of at least 20.25 MS/s, not {rate / 1e6:g}")
    random = np.random.default_rng(seed)
    volts: Floats = _vision(system == "hd-mac", picture, random).ravel() + _data(frame.BURSTS[system], random)
    length = round(len(volts) * rate / CLOCK)
    if length != len(volts):
        volts = _resampled(volts, length, half_nyquist=system == "hd-mac")
    return np.resize(volts, round(length * frames / SEQUENCE_FRAMES))


def _vision(hd: bool, picture: str, random: np.random.Generator) -> Floats:
    volts = np.zeros((SEQUENCE_FRAMES, LINES + 1, LINE + 1))  # indexed by line and sample number
    if picture == "bars":
        volts[:, _PICTURE_LINES] = _colour_bars()[_PICTURE_LINES % 2]
        volts[:, [23, 335]] = lines.stepped((_LUMA[0], -0.5), (_LUMA[1], 0))
    for number, each in enumerate(volts):
        odd = number % 2 == 1
        each[lines.BAR_LINE] = lines.hd_bar(odd) if hd else lines.bar(odd)
        each[lines.RAMP_LINE] = lines.ramp(odd)
        each[lines.REFERENCE_LINE] = lines.reference() + lines.sweep(number, windowed=not hd)
        for line, signal in lines.OPTIONAL_LINES.items():
            each[line] = lines.optional(signal)
        if hd and picture == "bars":  # J.67 wants the grey field without DATV
            first, last = frame.FIELD_DATA[0] - 4, frame.FIELD_DATA[1] + 4
            bits = random.integers(0, 2, (len(frame.FIELD_INTERVAL), last - first), dtype=bool)
            each[frame.FIELD_INTERVAL, first:last] = frame.DATA_VOLTS * duobinary.encode(bits)
    return volts[:, 1:, 1:]


def _colour_bars() -> Floats:
    """An even line, which carries V, and an odd one, which carries U."""
    luma = _BARS @ [0.299, 0.587, 0.114]

    def part(span: tuple[int, int], levels: Floats) -> Floats:
        edges = np.linspace(*span, len(levels) + 1).round().astype(int)
        return lines.stepped(*zip(edges, [*levels, 0], strict=True))

    differences = (0.927 * (_BARS[:, 0] - luma), 0.733 * (_BARS[:, 2] - luma))
    return np.array([part(_CHROMA, each) + part(_LUMA, luma - 0.5) for each in differences])


def _data(burst: Burst, random: np.random.Generator) -> Floats:
    symbols = frame.DATA_VOLTS * duobinary.encode(_bits(burst, random).ravel())
    volts = np.zeros(len(symbols) * burst.step)
    volts[:: burst.step] = symbols
    if burst.step == 2:
        # A windowed sinc fills in between the bits. It is short, so that the clamp period stays clean.
        offsets = np.arange(-3.5, 4)
        taps = np.sinc(offsets) * np.cos(np.pi * offsets / 9) ** 2
        volts[1::2] = np.convolve(np.r_[symbols[-3:], symbols, symbols[:4]], taps / taps.sum(), "valid")
    return np.roll(volts, burst.first - 1)


def _bits(burst: Burst, random: np.random.Generator) -> Bools:
    """Every bit period of every line. Zeros, which are the clamp level, fill the picture part."""
    bits = random.integers(0, 2, (SEQUENCE_FRAMES, LINES, LINE // burst.step), dtype=bool)
    bits[:, :-1, burst.bits :] = False
    packets.fill_headers(bits, burst, random)
    counts = np.arange(SEQUENCE_FRAMES * LINES).reshape(SEQUENCE_FRAMES, LINES, 1)
    bits[..., : burst.run_in] = True
    bits[..., burst.run_in : burst.payload] = frame.line_sync_is_true(counts) == frame.LINE_SYNC
    marker = burst.bits - len(frame.CLAMP_MARKER)
    bits[:, -2, burst.payload : marker] = np.arange(marker - burst.payload) % 2 == 0
    bits[:, -2, marker : burst.bits] = frame.CLAMP_MARKER
    frame_sync = frame.in_odd_frame(counts[:, -1]) == frame.FRAME_SYNC
    bits[:, -1, burst.payload : burst.payload + len(frame.FRAME_SYNC)] = frame_sync
    return bits


def _resampled(volts: Floats, length: int, half_nyquist: bool) -> Floats:
    """Through a Nyquist filter, or its transmitter's half. A rate too low for the roll-off narrows it."""
    count = len(volts)
    roll_off = float(np.clip(length / count - 1, 1e-6, frame.NYQUIST_ROLL_OFF))
    spectrum = np.fft.rfft(volts)
    image = spectrum[-2 : -2 - int(roll_off * count / 2) : -1].conj()
    spectrum = np.concatenate([spectrum, image])
    edge = int((1 - roll_off) * count / 2)
    gain = nyquist(np.arange(edge, len(spectrum)) / count, roll_off)
    spectrum[edge:] *= np.sqrt(gain) if half_nyquist else gain
    return np.fft.irfft(spectrum, length) * (length / count)
