"""A short, seeded run of benchmarks/fuzz.py."""

import random

from benchmarks import fuzz


def test_damaged_files_give_samples_or_a_one_line_error(tmp_path):
    for target, pairs in fuzz.write_seeds(tmp_path).items():
        chance = random.Random(target)
        for run in range(150):
            assert fuzz.try_one(tmp_path, pairs, chance, tmp_path / "found") is None, (target, run)


def test_the_seeds_are_valid_and_a_crash_would_be_a_finding(tmp_path):
    for pairs in fuzz.write_seeds(tmp_path).values():
        for opened, _ in pairs:
            fuzz.read(tmp_path / opened)
    assert "TypeError" in fuzz.finding(lambda: fuzz.codec.decode(None))
