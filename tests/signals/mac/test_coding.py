import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from vitsmon.signals.mac import duobinary, packets


def by_the_rule(row):
    """Violations and checked bits, one symbol at a time."""
    outer = [place for place, symbol in enumerate(row) if symbol]
    pairs = zip(outer, outer[1:], strict=False)  # noqa: RUF007
    wrong = sum((row[a] == row[b]) != ((b - a - 1) % 2 == 0) for a, b in pairs)
    return wrong, outer[-1] - outer[0] if outer else 0


@given(arrays(bool, (3, 40)))
def test_encoded_bits_come_back_and_break_no_rule(bits):
    symbols = duobinary.encode(bits)
    assert np.array_equal(symbols != 0, bits)
    assert not any(by_the_rule(row)[0] for row in symbols)


@given(arrays(np.int8, (4, 12), elements=st.integers(-1, 1)))
def test_violations_are_counted_within_each_burst(symbols):
    assert duobinary.count_violations(symbols) == tuple(np.sum([by_the_rule(row) for row in symbols], axis=0))


@given(arrays(bool, 12), st.sets(st.integers(0, 22), max_size=3))
def test_golay_code_counts_up_to_three_errors(message, wrong):
    word = packets.golay_encode(message)
    word[list(wrong)] ^= True
    assert packets.golay_errors(word) == len(wrong)


def test_golay_code_has_the_published_weight_distribution():
    messages = (np.arange(4096)[:, None] >> np.arange(12) & 1).astype(bool)
    weights, counts = np.unique(packets.golay_encode(messages).sum(axis=1), return_counts=True)
    assert dict(zip(weights, counts, strict=True)) == {
        0: 1,
        7: 253,
        8: 506,
        11: 1288,
        12: 1288,
        15: 506,
        16: 253,
        23: 1,
    }
