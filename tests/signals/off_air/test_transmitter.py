"""The transmitter and the receiver's filters, against formulas."""

import numpy as np
import pytest

from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.off_air import Reception
from vitsmon.signals.off_air import Transmission, modulate, to_iq_codes
from vitsmon.signals.off_air.emphasis import pre_emphasis
from vitsmon.signals.off_air.receiver import Receiver, upsampling

RATE = 20e6
SECONDS = np.arange(20_000) / RATE


def line_at(iq, hertz, rate=RATE):
    return abs(np.mean(iq * np.exp(-2j * np.pi * hertz / rate * np.arange(len(iq)))))


@pytest.mark.parametrize(("lines", "crossover", "low"), [(625, 1.512e6, -11), (525, 0.7616e6, -10)])
def test_pre_emphasis_has_the_printed_crossover(lines, crossover, low):
    gains = 20 * np.log10(np.abs(pre_emphasis(np.array([0, crossover]), lines)))
    assert gains == pytest.approx([low, 0], abs=0.01)


@pytest.mark.parametrize(("hertz", "lower_share"), [(0.5e6, 1), (2e6, 0)])
def test_the_lower_sideband_is_a_vestige(hertz, lower_share):
    settings = Transmission(standard="i", carrier=50e3, level=0, sound_ratio=-12)
    iq = modulate(0.2 * np.cos(2 * np.pi * hertz * SECONDS), "pal", RATE, settings)
    sideband = 0.2 * 0.8 / 2  # system I has 80 % of the carrier for 1 V
    found = [line_at(iq, 50e3 + each) for each in (0, hertz, -hertz, 6e6)]
    assert found == pytest.approx([0.76, sideband, lower_share * sideband, 10 ** (-12 / 20)], abs=1e-4)


def test_fm_has_the_stated_deviation_at_the_crossover():
    volts = 0.5 * np.cos(2 * np.pi * 1.512e6 * SECONDS)
    iq = modulate(volts, "pal", RATE, Transmission(modulation="fm", deviation=2 * 2.4048 * 1.512e6))
    assert line_at(iq, 0) < 1e-3  # the first zero of the Bessel function J0


def test_blocks_join_without_a_jump():
    settings, blank = Transmission(carrier=12_345), np.zeros(len(SECONDS))
    halves = [modulate(blank, "pal", RATE, settings, start) for start in (0, len(blank))]
    assert np.concatenate(halves) == pytest.approx(
        modulate(np.tile(blank, 2), "pal", RATE, settings), abs=1e-5
    )


@pytest.mark.parametrize(
    ("format", "codes"),
    [("cu8", [255, 64]), ("cs8", [127, -64]), ("cs16", [32767, -16384]), ("cf32", [1.5, -0.5])],
)
def test_codes_clip_at_full_scale(format, codes):
    assert to_iq_codes(np.array([1.5 - 0.5j]), format).tolist() == [codes]


@pytest.mark.parametrize(
    ("system", "settings", "words"),
    [("d2-mac", Transmission(), "composite"), ("pal", Transmission(carrier=9e6), "within 8 MHz")],
)
def test_what_cannot_be_sent_is_refused(system, settings, words):
    with pytest.raises(VitsmonError, match=words):
        modulate(np.zeros(1000), system, RATE, settings)


@pytest.mark.parametrize(("rate", "carrier"), [(20e6, 37e3), (8e6, -2.75e6)])
@pytest.mark.parametrize("hertz", [0.1e6, 0.4e6, 0.7e6, 1e6, 4.8e6])
def test_the_nyquist_slope_makes_a_vestigial_signal_flat(rate, carrier, hertz):
    factor, seconds = upsampling(rate), np.arange(2000) / rate
    upper = 0.1 * np.exp(2j * np.pi * hertz * seconds)
    sent = 0.6 + upper + upper.conj() * (hertz < 0.75e6) + 0.3 * np.exp(2j * np.pi * 5.5e6 * seconds)
    reception = Reception(modulation="am", upsampling=factor, carrier=carrier, bandwidth=5e6, stop=5.4e6)
    receiver = Receiver(Digitiser(rate=rate, format="cf32"), reception)
    rows = receiver.tuned(to_iq_codes(sent * np.exp(2j * np.pi * carrier * seconds), "cf32")[None])
    video = receiver.video(rows, 280)[0]
    wanted = 0.6 + 0.2 * np.cos(2 * np.pi * hertz * np.arange(len(video)) / rate / factor)
    inside = slice(280 * factor, -280 * factor)
    assert video[inside] == pytest.approx(wanted[inside], abs=1e-4)
