"""Changes of load guessed from V̇O₂ alone, for files that record neither load nor markers."""

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.step.changes import Change

_PHASE1_S, _PHASE1_SHARE = 20.0, 0.28  # the means in Table 2 of Benson et al. 2017
_REACH_S = 70.0
_SMALLEST_CHANGE = 80.0  # mL/min
_SLOW_COMPONENT_SHARE = 0.35
_BEFORE_SLOW_COMPONENT_S = 140.0


def estimated_changes(breaths: Breaths) -> list[Change]:
    grid = np.arange(breaths.start, breaths.end)
    if len(grid) < 120 or len(breaths.time) < 12:
        return []
    contrast = _contrast(np.interp(grid, breaths.time, breaths.vo2))
    peaks = _peaks(contrast, max(_SMALLEST_CHANGE, 4 * _contrast_noise(breaths), 0.15 * np.max(np.abs(contrast))))
    edges = [breaths.start - 90, *(grid[peak] for _, peak in peaks), breaths.end + 15]
    changes = []
    for (first, peak), previous, following in zip(peaks, edges, edges[2:], strict=False):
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
    """None where V̇O₂ does not leave a steady level."""
    start = min(max(near - 120, previous + 90), near - 45)
    inside = (breaths.time >= start) & (breaths.time <= min(near + _BEFORE_SLOW_COMPONENT_S, following - 15))
    if inside.sum() < 8:
        return None
    time, vo2 = breaths.time[inside] - near, sign * breaths.vo2[inside]
    onset, tau = _best_match(time, vo2, np.linspace(-_REACH_S, _REACH_S, 29), np.geomspace(8, 120, 10))
    if abs(onset) >= _REACH_S:
        return None
    onset, _ = _best_match(time, vo2, onset + np.linspace(-7, 7, 15), tau * np.geomspace(0.6, 1 / 0.6, 11))
    before, after = vo2[time < onset], vo2[time > onset + 30]
    if min(len(before), len(after)) < 2:
        return None
    # The top of a ramp bends over like a step's response, but V̇O₂ was climbing before it.
    half = len(before) // 2
    climb = np.mean(before[half:]) - np.mean(before[:half])
    climbing = climb > max(
        0.15 * (np.mean(after) - np.mean(before)), 4 * np.std(np.diff(before)) / np.sqrt(len(before))
    )
    return None if climbing else float(round(near + onset))


def _best_match(time: FloatArray, vo2: FloatArray, onsets: FloatArray, taus: FloatArray) -> tuple[float, float]:
    """The onset and τ at which a typical response, with its phase I, fits best."""
    since = time - onsets[:, None, None]
    phase1 = _PHASE1_SHARE * np.clip(since / _PHASE1_S, 0, 1) ** 0.6
    shapes = phase1 - (1 - _PHASE1_SHARE) * np.expm1(-np.maximum(since - _PHASE1_S, 0) / taus[:, None])
    shapes -= shapes.mean(axis=-1, keepdims=True)
    match = shapes @ vo2 / np.sqrt(np.einsum("ijk,ijk->ij", shapes, shapes) + 1e-12)
    row, column = np.unravel_index(np.argmax(match), match.shape)
    return float(onsets[row]), float(taus[column])
