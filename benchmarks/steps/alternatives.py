"""Estimators of τ that the product does not offer, beside its default on the same bouts.

They were chosen on subjects of seed 100, and are judged here on others.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from benchmarks.steps.scoring import ONSET_S, print_table, repeats, subjects
from kinetics_core.arrays import FloatArray
from kinetics_core.fitting.delayed_exponentials import Component
from kinetics_core.simulate.circulation import draw_subject
from kinetics_core.simulate.step import LoadSteps, exponential_test
from kinetics_core.step.prepared_bouts import PreparedBouts
from kinetics_core.step.step_analysis import analyse_steps

_TAUS = np.geomspace(4, 120, 70)
_PHASE1_ENDS = np.arange(6.0, 42.0, 1.5)
_PHASE1_SIZES = np.linspace(0, 1.4, 29)  # where phase I would level off, as a share of the amplitude
_CASES = ("Benson's noise", "Second noise model", "Loaded baseline", "No phase I")


def weighted(prepared: PreparedBouts) -> float:
    """Phase II through the stacked breaths, each weighted by its duration."""
    durations = np.concatenate([np.diff(bout.time, prepend=bout.time[0] - 3) for bout in prepared.bouts])
    late = prepared.time >= prepared.phase1
    weights, taus = np.clip(durations[late], 0.5, 8), np.geomspace(4, 120, 400)
    shapes = np.exp(-prepared.time[late] / taus[:, None])
    shapes -= (shapes @ weights / weights.sum())[:, None]
    return float(taus[np.argmax((shapes @ (weights * prepared.vo2[late])) ** 2 / (shapes**2 @ weights))])


def phase1_with_priors(prepared: PreparedBouts) -> float:
    """The posterior mean of τ when phase I follows blood flow and runs on into phase II.

    Phase I has loose priors around the simulator's values; τ has none.
    """
    time, ends, taus = prepared.time, _PHASE1_ENDS[:, None, None], _TAUS[:, None]
    second = 1 - np.exp(-np.maximum(time - ends, 0) / taus)
    first = (1 - np.exp(-np.clip(time, 0, ends) / (1.25 * taus))) * (1 - second)
    first, second, vo2 = (_centred(rows) for rows in (first, second, prepared.vo2))
    sizes = _PHASE1_SIZES[:, None, None]
    squares = sizes**2 * np.sum(first**2, -1) + 2 * sizes * np.sum(first * second, -1) + np.sum(second**2, -1)
    log_posterior = (sizes * (first @ vo2) + second @ vo2) ** 2 / squares / (2 * _variance(prepared))
    log_posterior -= (((sizes - 0.6) / 0.2) ** 2 + ((_PHASE1_ENDS[:, None] - 20) / 6) ** 2) / 2
    return float(np.exp(np.average(np.log(_TAUS), weights=np.exp(log_posterior - log_posterior.max()).sum((0, 1)))))


class Oracle:
    """The posterior mean over the simulator's own subjects. It knows their shapes and their range of τ.

    No laboratory has that knowledge, so it shows roughly how much any method could gain.
    """

    _SECONDS = np.arange(-120.0, 362.0)

    def __init__(self, count: int = 6000) -> None:
        rng = np.random.default_rng(777)
        drawn = (draw_subject(rng) for _ in range(count))
        rows = np.array([[each.tau, each.amplitude, *(each.at(self._SECONDS) / each.amplitude)] for each in drawn])
        self._taus, self._amplitudes, self._shapes = rows[:, 0], rows[:, 1], rows[:, 2:].T.copy()

    def __call__(self, prepared: PreparedBouts) -> float:
        share, left = np.modf(prepared.time - self._SECONDS[0])
        rows = left.astype(int)
        shapes = _centred((self._shapes[rows] * (1 - share[:, None]) + self._shapes[rows + 1] * share[:, None]).T)
        pull, squares = shapes @ prepared.vo2, np.einsum("ij,ij->i", shapes, shapes)
        log_posterior = pull**2 / squares / (2 * _variance(prepared))
        log_posterior -= (np.log(self._amplitudes * squares / pull) / 0.15) ** 2 / 2
        return float(np.average(self._taus, weights=np.exp(log_posterior - log_posterior.max())))


def _centred(rows: FloatArray) -> FloatArray:
    return rows - rows.mean(axis=-1, keepdims=True)


def _variance(prepared: PreparedBouts) -> float:
    """Of one breath, enlarged as far as correlation makes breaths count for less."""
    return float(np.mean(prepared.noise.sd**2) * max(prepared.noise.impulse.sum() ** 2, 1.0))


def alternatives(count: int) -> None:
    header = ["Case", "Bouts", "Default", "Weighted breaths", "Phase I with priors", "Best possible"]
    oracle = Oracle()
    rows = (row for case in _CASES for row in _judged(case, count, oracle))
    print_table(f"RMS error of τ in s, and its change; {count} subjects each", header, rows)


def _judged(case: str, count: int, oracle: Oracle) -> Iterator[list[str]]:
    errors: dict[int, list[list[float]]] = defaultdict(list)
    for rng, subject, noise in subjects(count, seed=7, loaded=case == "Loaded baseline"):
        if case == "Second noise model":
            noise = replace(noise, correlation=0.3, by_duration=True, coughs=0.02)
        if case == "No phase I":
            truth = Component(subject.amplitude, rng.uniform(8, 18), subject.tau)
            recordings = [exponential_test(rng, LoadSteps.bouts(), 870, [truth], noise) for _ in range(4)]
        else:
            recordings = repeats(rng, subject, noise, 4)
        methods: list[Callable[[PreparedBouts], float]] = [weighted, phase1_with_priors]
        methods += [oracle] if case == _CASES[0] else []
        for bouts in (1, 4):
            analysis = analyse_steps(recordings[:bouts], onsets=[ONSET_S])
            default = analysis.fits["phase2"].estimates["tau"].value
            if default is not None and analysis.prepared is not None:
                errors[bouts].append(
                    [tau - subject.tau for tau in (default, *(each(analysis.prepared) for each in methods))]
                )
    for bouts, table in sorted(errors.items()):
        first, *others = np.sqrt(np.mean(np.square(table), axis=0))
        cells = [f"{each:.2f} ({100 * (each / first - 1):+.0f}%)" for each in others]
        yield [case, str(bouts), f"{first:.2f}", *cells, *[""] * (3 - len(cells))]
