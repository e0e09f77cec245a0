"""The tables of docs/accuracy.md: each composite reading's worst error, and how often its interval holds."""

from collections import defaultdict

import numpy as np

from tests.support import known_faults
from tests.support.composite import measure, noisy
from tests.support.trials import WEIGHTING_GAIN, run_trials
from vitsmon.schemas.catalogue import GROUPS

LEVELS = (30, 40, 50, 60)
REPEATS = 20

# An eye is read with the noise in it, by definition, so noise changes its true value.
WITHOUT_NOISE_ONLY = (known_faults.teletext_echo,)


def worst_errors():
    worst = defaultdict(float)
    for case, system in known_faults.CASES:
        volts, truth = case(system)
        trials = [(volts, truth)]
        if case is known_faults.clean:
            truth = {"snr_unweighted": 45, "snr_weighted": 45 + WEIGHTING_GAIN}
            trials.append((noisy(np.tile(volts, 4), system, 45), truth))
        for signal, expected in trials:
            readings = measure(signal).measurements
            for name, true in expected.items():
                worst[name] = max(worst[name], abs(readings[name].value - true))
    return worst


def main():
    worst = worst_errors()
    hits = run_trials(
        [pair for pair in known_faults.CASES if pair[0] not in WITHOUT_NOISE_ONLY], LEVELS, REPEATS
    )
    print(f"| Measurement | Worst error | Trials | {' | '.join(f'{snr} dB' for snr in LEVELS)} |")
    print("|---" * (3 + len(LEVELS)) + "|")
    for entry in GROUPS["composite"]:
        trials = [hits.get((entry.name, snr)) for snr in LEVELS]
        shares = " | ".join(f"{100 * np.mean(each):.0f} %" if each else "–" for each in trials)
        count = max(len(each or ()) for each in trials) or "–"
        error = f"{worst[entry.name]:.{entry.decimals + 1}f} {entry.unit}"
        print(f"| `{entry.name}` | {error} | {count} | {shares} |")


if __name__ == "__main__":
    main()
