"""Ways to combine repeated bouts into the series that a model is fitted to (Benson et al. 2017)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from kinetics_core.arrays import FloatArray, IntArray
from kinetics_core.fitting.smoothing import Smoother, seconds_covered


@dataclass(frozen=True, eq=False)
class Bout:
    """Breaths in order, with time counted from the transition."""

    time: FloatArray
    vo2: FloatArray

    @property
    def longest_step(self) -> float:
        """Beyond this, the time between two breaths is a gap."""
        return max(20.0, 2.5 * float(np.median(np.diff(self.time))))


@dataclass(frozen=True, eq=False)
class Combined:
    """Points to fit. Each is a weighted sum of breaths, which is how their errors can be traced back to the breaths.

    `to_breaths` turns weights on the points (last axis) into weights on all bouts' breaths, one bout after another.
    """

    time: FloatArray
    vo2: FloatArray
    to_breaths: Callable[[FloatArray], FloatArray]


def combine(bouts: Sequence[Bout], how: str) -> list[Combined]:
    """One series, or one for each bout if they are to be fitted separately."""
    time, vo2 = np.concatenate([bout.time for bout in bouts]), np.concatenate([bout.vo2 for bout in bouts])
    order = np.argsort(time, kind="stable")
    match how:
        case "interpolate":
            return [_interpolated(bouts, time, vo2)]
        case "smooth":
            grid, smoother = smoother_of(bouts)
            return [Combined(grid, smoother.smooth(vo2), smoother.to_samples)]
        case "bin":
            # As many breaths to a bin as there are bouts, counted outwards from the transition.
            bins = (np.arange(len(time)) - np.sum(time < 0)) // len(bouts)
            return [_grouped(time, vo2, order, bins - bins[0])]
        case "stack":
            return [_grouped(time, vo2, order, np.arange(len(time)))]
        case "separate":
            members = np.split(np.arange(len(time)), np.cumsum([len(bout.time) for bout in bouts])[:-1])
            return [_grouped(time, vo2, each, np.arange(len(each))) for each in members]
    raise ValueError(how)


def smoother_of(bouts: Sequence[Bout]) -> tuple[FloatArray, Smoother]:
    """Whole seconds, and the smoother that takes all bouts' breaths to them."""
    time = np.concatenate([bout.time for bout in bouts])
    weights = np.concatenate([seconds_covered(bout.time, bout.longest_step) for bout in bouts]) / len(bouts)
    grid = np.arange(np.floor(time.min()), np.ceil(time.max()) + 1)
    return grid, Smoother.of(time, weights, grid)


def _grouped(time: FloatArray, vo2: FloatArray, breaths: IntArray, groups: IntArray) -> Combined:
    means = csr_array((1 / np.bincount(groups)[groups], (groups, breaths)), shape=(groups[-1] + 1, len(time)))
    return Combined(means @ time, means @ vo2, lambda weights: weights @ means)


def _interpolated(bouts: Sequence[Bout], time: FloatArray, vo2: FloatArray) -> Combined:
    """Each second is the mean of the bouts that have breaths around it; no bout is bridged across a gap."""
    grid = np.arange(np.ceil(time.min()), np.floor(time.max()) + 1)
    seconds, breaths, shares, first = [], [], [], 0
    for bout in bouts:
        left = np.clip(np.searchsorted(bout.time, grid, side="right") - 1, 0, len(bout.time) - 2)
        step = bout.time[left + 1] - bout.time[left]
        covered = np.flatnonzero((grid >= bout.time[0]) & (grid <= bout.time[-1]) & (step <= bout.longest_step))
        share = ((grid - bout.time[left]) / np.maximum(step, 1e-9))[covered]
        seconds += [covered, covered]
        breaths += [first + left[covered], first + left[covered] + 1]
        shares += [1 - share, share]
        first += len(bout.time)
    present, rows, counts = np.unique(np.concatenate(seconds), return_inverse=True, return_counts=True)
    means = csr_array(
        (np.concatenate(shares) * 2 / counts[rows], (rows, np.concatenate(breaths))), shape=(len(present), len(time))
    )
    return Combined(grid[present], means @ vo2, lambda weights: weights @ means)
