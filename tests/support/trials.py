"""Seeded trials of whether the truth lies inside each reading's uncertainty."""

from collections import defaultdict

from tests.support.composite import measure, noisy

WEIGHTING_GAIN = 7.4  # dB on white noise, BT.1439 Annex 2 §3.3


def run_trials(cases, levels, repeats):
    """For each (measurement, S/N), whether each trial's interval held the truth."""
    hits = defaultdict(list)
    seed = 0
    for case, system in cases:
        volts, truth = case(system)
        for snr in levels:
            noise = (
                {"snr_unweighted": snr, "snr_weighted": snr + WEIGHTING_GAIN}
                if case.__name__ == "clean"
                else {}
            )
            for _ in range(repeats):
                seed += 1
                report = measure(noisy(volts, system, snr, seed), full_field=False, clock_ppm=0.01)
                assert report.system == system
                for name, true in (truth | noise).items():
                    if reading := report.measurements.get(name):
                        hits[name, snr].append(abs(reading.value - true) <= reading.uncertainty)
    return hits
