import numpy as np
import pytest

from tests.support.captures import scope_texts
from vitsmon.probes.sources import open_capture
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

RATE = 50e6
VOLTS = np.round(np.sin(np.arange(600) / 9) * 0.7, 4)
TEXTS = scope_texts(VOLTS, RATE)
SAVED = {
    "as-is": str.encode,
    "bom-crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16-tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "decimal-comma": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "capitals": lambda text: text.upper().encode(),
    "blank-rows": lambda text: text.replace("\n", "\n\n").encode(),
}


def read(tmp_path, data):
    (tmp_path / "a.CSV").write_bytes(data)
    with open_capture(tmp_path / "a.CSV", CaptureOptions()) as source:
        return source.read(10**6), source.digitiser


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("kind", TEXTS)
def test_each_makers_layout_however_it_is_saved(tmp_path, kind, saved):
    samples, digitiser = read(tmp_path, SAVED[saved](TEXTS[kind]))
    assert digitiser.rate == pytest.approx(RATE, rel=1e-6)
    np.testing.assert_allclose(samples * digitiser.volts_per_code, VOLTS, atol=1e-6)


def test_the_rate_comes_from_the_whole_record_when_times_are_rounded(tmp_path):
    rate = 28_636_363
    samples, digitiser = read(tmp_path, "".join(f"{n / rate:.5e},0.1\n" for n in range(200_000)).encode())
    assert (len(samples), digitiser.rate) == (200_000, pytest.approx(rate, rel=2e-6))


def test_a_last_row_is_left_out_only_if_cut_short(tmp_path):
    np.testing.assert_allclose(read(tmp_path, TEXTS["keysight"].encode()[:-5])[0], VOLTS[:-1], atol=1e-6)
    np.testing.assert_allclose(read(tmp_path, TEXTS["keysight"].encode()[:-1])[0], VOLTS, atol=1e-6)


def changed(edit):
    lines = TEXTS["plain"].splitlines(keepends=True)
    lines[400] = edit(lines[400])
    return "".join(lines).encode()


def test_an_over_range_sample_counts_as_clipped(tmp_path):
    samples, digitiser = read(tmp_path, changed(lambda line: line.split(",")[0] + ",9.9E+37\n"))
    assert np.flatnonzero(samples >= digitiser.clip_high).tolist() == [400]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (changed(lambda line: ""), "not evenly spaced near 2.02e-06"),
        (changed(lambda line: "1e-6,oops\n"), "line 401 is not a sample"),
        (changed(lambda line: "1," * 5000 + "\n"), "over 4096 characters"),
        (TEXTS["plain"].replace(".", ",").encode(), "semicolons"),
        (b"0.1\n0.2\n" * 50, "--rate"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_rightly_is_refused(tmp_path, data, words):
    with pytest.raises(VitsmonError, match=words):
        read(tmp_path, data)
