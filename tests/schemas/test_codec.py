import struct

import numpy as np
import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from vitsmon.schemas import codec
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Header, Snapshot

DTYPES = st.sampled_from(["u1", "i1", "<u2", "<i2", "<i4", "<i8", "<f4", "<f8"])
SAMPLE = Snapshot(
    Header(kind="composite", system="pal"), {"samples": np.arange(600, dtype="u2").reshape(3, -1)}
)


@given(arrays.arrays(DTYPES, arrays.array_shapes(min_side=0, max_dims=3, max_side=9)))
def test_any_array_comes_back_bit_for_bit(array):
    snapshot = Snapshot(Header(kind="mac", station="<b>'é'</b>"), {"a": array})
    back = codec.decode(codec.encode(snapshot))
    assert back.header == snapshot.header
    assert (back.arrays["a"].dtype, back.arrays["a"].shape) == (array.dtype, array.shape)
    assert back.arrays["a"].tobytes() == array.tobytes()


@given(st.data())
def test_a_changed_byte_is_refused_or_changes_nothing(data):
    encoded = bytearray(codec.encode(SAMPLE))
    encoded[data.draw(st.integers(0, len(encoded) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        back = codec.decode(bytes(encoded))
    except SnapshotError:
        return
    assert back.header == SAMPLE.header
    assert np.array_equal(back.arrays["samples"], SAMPLE.arrays["samples"])


def test_every_truncation_is_refused():
    encoded = codec.encode(SAMPLE)
    for length in range(len(encoded)):
        with pytest.raises(SnapshotError):
            codec.decode(encoded[:length])


def test_a_decompression_bomb_is_refused_unopened():
    bomb = zstandard.compress(bytes(100 << 20))
    with pytest.raises(SnapshotError, match="more than its limit"):
        codec.decode(struct.pack("<4sHI", b"VSNP", 1, len(bomb)) + bomb)


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(SnapshotError, match="upgrade"):
        codec.decode(struct.pack("<4sHI", b"VSNP", 99, 0))
