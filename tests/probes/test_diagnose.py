import numpy as np
import pytest

import vitsmon
from tests.support.composite import RATE, noisy, video
from vitsmon.signals.digitise import to_codes


def failure(tmp_path, codes, **options):
    codes.tofile(tmp_path / "capture.raw")
    with pytest.raises(vitsmon.VitsmonError) as caught:
        vitsmon.measure(tmp_path / "capture.raw", **options)
    assert "\n" not in str(caught.value)
    return caught.value.exit_status, str(caught.value)


@pytest.mark.parametrize(
    ("real", "given"),
    [
        ("s16", "u16"),
        ("u16", "s16"),
        ("u8", "s8"),
        ("u8", "u16"),
        ("s16", "u8"),
        ("f32", "s16"),
        ("s16", "f32"),
    ],
)
def test_a_wrong_format_is_named(tmp_path, real, given):
    status, message = failure(
        tmp_path, to_codes(noisy(video(), "pal", 50), real, 2.0), rate=RATE, format=given
    )
    assert status == 3
    assert f"probably {real}" in message or f"there is as {real}" in message


@pytest.mark.parametrize("given", [20e6, 21.75e6, 27e6, 43.2e6])
def test_a_wrong_rate_is_named(tmp_path, given):
    status, message = failure(tmp_path, to_codes(video(), "s16", 2.0), rate=given, format="s16")
    assert status == 3
    assert "--rate 21.60M (625 lines)" in message


@pytest.mark.parametrize(
    ("codes", "words"),
    [
        (lambda: np.zeros(2_000_000, "i2"), "same value"),
        (lambda: np.random.default_rng(0).integers(-9000, 9000, 2_000_000).astype("i2"), "only noise"),
        (lambda: to_codes(video()[50_000:250_000], "s16", 2.0), "truncated"),
        (lambda: to_codes(video()[:300], "s16", 2.0), "truncated"),
    ],
)
def test_no_video_says_why(tmp_path, codes, words):
    status, message = failure(tmp_path, codes(), rate=RATE, format="s16")
    assert status == 3 and words in message


def test_the_wrong_system_and_an_absurd_rate_are_usage_errors(tmp_path):
    codes = to_codes(video(), "s16", 2.0)
    assert failure(tmp_path, codes, rate=RATE, format="s16", system="ntsc")[0] == 2
    assert failure(tmp_path, codes, rate=21.6, format="s16")[0] == 2
