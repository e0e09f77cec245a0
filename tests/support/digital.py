"""Digital frames with faults put in by plain array arithmetic."""

import numpy as np

from vitsmon.analytics.digital import check
from vitsmon.probes.digital import DigitalCutter
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.signals.digital import find_pattern

DIGITISER = Digitiser(rate=25, format="uyvy")


def frames_of(signal, frames=2, lines=48):
    return np.tile(find_pattern(signal).line.astype(int), (frames, lines, 1))


def snapshot_of(frames):
    codes = np.floor(np.asarray(frames) + 0.5).clip(0, 255).astype(np.uint8)
    return DigitalCutter(DIGITISER, CaptureOptions()).cut(codes, 0, len(codes)).snapshot


def checked(frames):
    return check(codec.decode(codec.encode(snapshot_of(frames))))


def value(result, name):
    return result.report.measurements[f"digital_{name}"].value
