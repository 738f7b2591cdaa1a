"""Coverage of the intervals, bias, width and the share withheld, on simulated ramp tests with known truth."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kinetics_core.estimate import Estimate
from kinetics_core.parameters import KINETICS, PARAMETERS
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.ramp.measure import measure
from kinetics_core.ramp.prepared import prepare
from kinetics_core.simulate.populations import SEVERITIES, Severity, random_subject
from kinetics_core.simulate.ramp import BreathNoise, simulate_ramp
from kinetics_core.simulate.ramp_truth import true_values

NOISES = {"white": BreathNoise(60), "correlated": BreathNoise(40, share=0.02, correlation=0.4)}
WITH_INTERVALS = (*KINETICS, "off_half_time", "vo2_peak", "vo2_work_slope")
THRESHOLDS = ("vt1", "rcp")


@dataclass(frozen=True)
class Trials:
    """One parameter in many simulated tests."""

    estimates: list[Estimate]
    truths: list[float]

    def shown(self) -> Iterator[tuple[float, tuple[float, float], float]]:
        for estimate, truth in zip(self.estimates, self.truths, strict=True):
            if estimate.value is not None:
                yield estimate.value, estimate.ci95 or (np.nan, np.nan), truth

    @property
    def count_shown(self) -> int:
        return sum(1 for _ in self.shown())

    @property
    def withheld(self) -> float:
        return 1 - self.count_shown / len(self.truths)

    @property
    def coverage(self) -> float:
        return float(np.mean([low <= truth <= high for _, (low, high), truth in self.shown()]))

    @property
    def bias(self) -> float:
        return float(np.median([value - truth for value, _, truth in self.shown()]))

    @property
    def width(self) -> float:
        return float(np.median([high - low for _, (low, high), _ in self.shown()]))

    @property
    def within_a_tenth(self) -> float:
        """Of all tests: a withheld value counts as a miss."""
        return sum(abs(value / truth - 1) <= 0.1 for value, _, truth in self.shown()) / len(self.truths)


def run_trials(severity: Severity, noise: BreathNoise, count: int, seed: int) -> dict[str, Trials]:
    rng = np.random.default_rng([seed, SEVERITIES.index(severity)])
    trials = {id: Trials([], []) for id in (*WITH_INTERVALS, *THRESHOLDS)}
    for _ in range(count):
        subject = random_subject(severity, rng)
        recording = simulate_ramp(subject, noise, int(rng.integers(2**31)))
        estimates, truth = measure(prepare(recording, Corrections()), None).estimates, true_values(subject)
        for id, trial in trials.items():
            trial.estimates.append(estimates[id])
            trial.truths.append(truth[id])
    return trials


def _cell(id: str, trials: Trials) -> str:
    withheld = f"{100 * trials.withheld:.0f}%"
    if id in THRESHOLDS:
        return f"{100 * trials.within_a_tenth:.1f}% / {withheld}"
    if trials.count_shown < 30:
        return f"too few shown / {withheld}"
    decimals = PARAMETERS[id].decimals
    return f"**{100 * trials.coverage:.1f}** / {trials.bias:+.{decimals}f} / {trials.width:.{decimals}f} / {withheld}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=3000, help="for each severity and kind of noise")
    parser.add_argument("--seed", type=int, default=2027)
    options = parser.parse_args()
    print("Cells: coverage in % / median bias / median width / withheld. Thresholds: within 10% / withheld.")
    for name, noise in NOISES.items():
        results = [run_trials(severity, noise, options.tests, options.seed) for severity in SEVERITIES]
        print(
            f"\n| {name.capitalize()} noise | Healthy | Mild heart failure | Severe heart failure |\n|---|---|---|---|"
        )
        for id in results[0]:
            cells = " | ".join(_cell(id, result[id]) for result in results)
            print(f"| {PARAMETERS[id].axis_title} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
