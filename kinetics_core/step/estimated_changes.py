"""Changes of load guessed from V̇O₂ alone, for files that record neither load nor markers."""

from itertools import pairwise

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.fitting.delayed_exponentials import Limits, Problem
from kinetics_core.fitting.global_search import search
from kinetics_core.step.changes import Change

# A delayed exponential through the whole response starts this long after the load does (median in the simulator).
_LAG_S = 7.0
_SMALLEST_CHANGE = 80.0  # mL/min
_SLOW_COMPONENT_SHARE = 0.35
_SLOWEST_STEP_S = 150.0


def estimated_changes(breaths: Breaths) -> list[Change]:
    grid = np.arange(breaths.start, breaths.end)
    if len(grid) < 120 or len(breaths.time) < 12:
        return []
    contrast = _contrast(np.interp(grid, breaths.time, breaths.vo2))
    peaks = _peaks(contrast, max(_SMALLEST_CHANGE, 4 * _contrast_noise(breaths), 0.15 * np.max(np.abs(contrast))))
    edges = [breaths.start - 90, *(grid[peak] for _, peak in peaks), breaths.end + 15]
    changes = []
    for (first, peak), (previous, _), following in zip(peaks, pairwise(edges), edges[2:], strict=False):
        onset = _onset(breaths, grid[peak], np.sign(contrast[peak]), previous, following)
        gradual = Change(float(grid[first]) + 30, "estimated", is_step=False)
        changes.append(gradual if onset is None else Change(onset, "estimated"))
    return sorted(changes, key=lambda change: change.time)


def _contrast(vo2: FloatArray) -> FloatArray:
    """V̇O₂ from 20 to 80 s after each second, less that of the minute before it."""
    means, now = moving_mean(vo2, 60), np.arange(len(vo2))
    return means[np.minimum(now + 50, len(vo2) - 1)] - means[np.maximum(now - 30, 0)]


def _contrast_noise(breaths: Breaths) -> float:
    # Differences over three breaths take in most of the correlation between neighbours.
    sd = 1.05 * float(np.median(np.abs(breaths.vo2[3:] - breaths.vo2[:-3])))
    return sd * float(np.sqrt(2 * min(max(breaths.interval(), 2.0) / 60, 1.0)))


def _peaks(contrast: FloatArray, threshold: float) -> list[tuple[int, int]]:
    """Where each stretch of change begins, and where it is greatest."""
    stretches = sorted(runs(contrast > threshold) + runs(contrast < -threshold))
    peaks: list[tuple[int, int]] = []
    for first, stop in stretches:
        peak = first + int(np.argmax(np.abs(contrast[first:stop])))
        share = contrast[peak] / contrast[peaks[-1][1]] if peaks else -1.0
        if share > 0 and peak - peaks[-1][1] < 90:
            peaks[-1] = (peaks[-1][0], peak) if share > 1 else peaks[-1]
        elif abs(share) > _SLOW_COMPONENT_SHARE or not peaks:
            peaks.append((first, peak))
    return peaks


def _onset(breaths: Breaths, near: float, sign: float, previous: float, following: float) -> float | None:
    """None where V̇O₂ does not level off as it would after a step."""
    start = min(max(near - 120, previous + 90), near - 45)
    inside = (breaths.time >= start) & (breaths.time <= min(near + 240, following - 15))
    if inside.sum() < 8:
        return None
    limits = Limits((-60.0, 60.0), (3.0, 4 * _SLOWEST_STEP_S))
    (fit,) = search(Problem(breaths.time[inside] - near, sign * breaths.vo2[inside], (limits,))).components
    if fit.tau > _SLOWEST_STEP_S or fit.amplitude < _SMALLEST_CHANGE or abs(fit.delay) > 59:
        return None
    return round(float(near + fit.delay - _LAG_S), 1)
