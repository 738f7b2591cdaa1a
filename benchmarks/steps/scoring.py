"""What the studies share: simulated subjects, and errors of τ as table cells."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kinetics_core.estimate import Estimate
from kinetics_core.recording import Recording
from kinetics_core.simulate.circulation import StepSubject, draw_subject
from kinetics_core.simulate.step import StepNoise, circulation_test

ONSET_S = 240.0  # of the first simulated bout


@dataclass
class Tally:
    """Estimates beside their true values. Errors are those of the values that were shown."""

    pairs: list[tuple[Estimate, float]] = field(default_factory=list)

    def add(self, estimate: Estimate, truth: float) -> None:
        self.pairs.append((estimate, truth))

    @property
    def errors(self) -> np.ndarray:
        return np.array([each.value - truth for each, truth in self.pairs if each.value is not None])

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    @property
    def error(self) -> str:
        return f"{self.errors.mean():+.2f} ± {self.errors.std(ddof=1):.2f}"

    @property
    def coverage(self) -> str:
        hits = [each.ci95[0] <= truth <= each.ci95[1] for each, truth in self.pairs if each.ci95 is not None]
        return percent(hits)

    @property
    def withheld(self) -> str:
        return percent([each.value is None for each, _ in self.pairs])


def percent(hits: Sequence[bool]) -> str:
    return f"{100 * np.mean(hits):.1f}%"


def subjects(
    count: int, seed: int, *, loaded: bool = False
) -> Iterator[tuple[np.random.Generator, StepSubject, StepNoise]]:
    """Each has a generator of its own, so that a subject does not depend on what was done with the one before."""
    for index in range(count):
        rng = np.random.default_rng([seed, index])
        yield rng, draw_subject(rng, loaded_baseline=loaded), StepNoise.of_benson(rng)


def repeats(rng: np.random.Generator, subject: StepSubject, noise: StepNoise, count: int) -> list[Recording]:
    """One bout to a recording, each from a steady baseline, as in Benson et al. 2017."""
    return [circulation_test(rng, subject, noise) for _ in range(count)]


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
