"""Changes of load guessed from V̇O₂ alone, for files that record neither load nor markers.

A change shows as a peak in the contrast between V̇O₂ before and after each second. A typical response is then slid
along the breaths near that peak to find its onset.
"""

from typing import NamedTuple

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.step.changes import LoadChange

# The typical response: the means in Table 2 of Benson et al. 2017, with a phase I that rises fast and then eases.
_PHASE1_S, _PHASE1_SHARE, _PHASE1_POWER = 20.0, 0.28, 0.6

_MEAN_S = 60  # each side of the contrast
_SHORTEST_TEST_S, _FEWEST_BREATHS = 2 * _MEAN_S, 12
# A peak of the contrast must pass all three: a size, the noise, and a share of the test's greatest change.
_SMALLEST_CHANGE_ML_MIN, _NOISE_SDS, _SMALLEST_SHARE = 80.0, 4.0, 0.15
_SETTLING_S = 90.0  # a response is mostly over by then, so two peaks closer than this are one change
_SLOW_COMPONENT_SHARE = 0.35  # a later peak below this share of the last one is its slow component
_SD_PER_MEDIAN_DIFFERENCE = 1.05  # 1 / (0.6745 √2), for normal noise
_SHORTEST_BREATH_S = 2.0  # faster rows share their noise, and count for no more

# The breaths that the typical response is matched to, in s from the peak.
_LONGEST_BASELINE_S, _SHORTEST_BASELINE_S = 120.0, 45.0
_BEFORE_SLOW_COMPONENT_S = 140.0
_BEFORE_NEXT_CHANGE_S = 15.0
_FEWEST_TO_MATCH = 8

# The search: onsets every 5 s against a wide range of τ, then every second around the best.
_REACH_S = 70.0
_COARSE_ONSETS_S, _COARSE_TAUS_S = np.linspace(-_REACH_S, _REACH_S, 29), np.geomspace(8, 120, 10)
_FINE_SHIFTS_S, _FINE_TAU_FACTORS = np.linspace(-7, 7, 15), np.geomspace(0.6, 1 / 0.6, 11)

_RISEN_AFTER_S = 30.0
_CLIMB_SHARE = 0.15  # of the step; a baseline that climbs by more is a ramp


class _Peak(NamedTuple):
    """A stretch of change, as places in the contrast: where it begins, and where it is greatest."""

    first: int
    greatest: int


def estimated_changes(breaths: Breaths) -> list[LoadChange]:
    grid = np.arange(breaths.start, breaths.end)
    if len(grid) < _SHORTEST_TEST_S or len(breaths.time) < _FEWEST_BREATHS:
        return []
    contrast = _contrast(np.interp(grid, breaths.time, breaths.vo2))
    threshold = max(
        _SMALLEST_CHANGE_ML_MIN, _NOISE_SDS * _contrast_noise(breaths), _SMALLEST_SHARE * np.max(np.abs(contrast))
    )
    peaks = _peaks(contrast, threshold)
    # The ends of the recording stand in as neighbours, just far enough out to take no breath away.
    times = [breaths.start - _SETTLING_S, *(grid[peak.greatest] for peak in peaks), breaths.end + _BEFORE_NEXT_CHANGE_S]
    changes = []
    for place, peak in enumerate(peaks):
        previous, near, following = times[place : place + 3]
        onset = _onset(breaths, near, np.sign(contrast[peak.greatest]), previous, following)
        if onset is None:
            changes.append(LoadChange(float(grid[peak.first]) + _MEAN_S / 2, "estimated", is_step=False))
        else:
            changes.append(LoadChange(onset, "estimated"))
    return sorted(changes, key=lambda change: change.time)


def _contrast(vo2: FloatArray) -> FloatArray:
    """For each second, V̇O₂ of the minute after phase I, less that of the minute before."""
    means, now = moving_mean(vo2, _MEAN_S), np.arange(len(vo2))
    after = np.minimum(now + int(_PHASE1_S) + _MEAN_S // 2, len(vo2) - 1)
    before = np.maximum(now - _MEAN_S // 2, 0)
    return means[after] - means[before]


def _contrast_noise(breaths: Breaths) -> float:
    # Differences over three breaths take in most of the correlation between neighbours.
    sd = _SD_PER_MEDIAN_DIFFERENCE * float(np.median(np.abs(breaths.vo2[3:] - breaths.vo2[:-3])))
    share_of_mean = min(max(breaths.interval(), _SHORTEST_BREATH_S) / _MEAN_S, 1.0)
    return sd * float(np.sqrt(2 * share_of_mean))


def _peaks(contrast: FloatArray, threshold: float) -> list[_Peak]:
    peaks: list[_Peak] = []
    for first, stop in sorted(runs(contrast > threshold) + runs(contrast < -threshold)):
        peak = _Peak(first, first + int(np.argmax(np.abs(contrast[first:stop]))))
        if not peaks:
            peaks.append(peak)
            continue
        last = peaks[-1]
        share = contrast[peak.greatest] / contrast[last.greatest]
        same_change = share > 0 and peak.greatest - last.greatest < _SETTLING_S
        if same_change and share > 1:
            peaks[-1] = last._replace(greatest=peak.greatest)
        elif not same_change and abs(share) > _SLOW_COMPONENT_SHARE:
            peaks.append(peak)
    return peaks


def _onset(breaths: Breaths, near: float, sign: float, previous: float, following: float) -> float | None:
    """None where V̇O₂ does not leave a steady level."""
    start = min(max(near - _LONGEST_BASELINE_S, previous + _SETTLING_S), near - _SHORTEST_BASELINE_S)
    stop = min(near + _BEFORE_SLOW_COMPONENT_S, following - _BEFORE_NEXT_CHANGE_S)
    inside = (breaths.time >= start) & (breaths.time <= stop)
    if inside.sum() < _FEWEST_TO_MATCH:
        return None
    time, vo2 = breaths.time[inside] - near, sign * breaths.vo2[inside]
    onset, tau = _best_match(time, vo2, _COARSE_ONSETS_S, _COARSE_TAUS_S)
    if abs(onset) >= _REACH_S:
        return None
    onset, _ = _best_match(time, vo2, onset + _FINE_SHIFTS_S, tau * _FINE_TAU_FACTORS)
    before, after = vo2[time < onset], vo2[time > onset + _RISEN_AFTER_S]
    if min(len(before), len(after)) < 2 or _was_climbing(before, after):
        return None
    return float(round(near + onset))


def _was_climbing(before: FloatArray, after: FloatArray) -> bool:
    # The top of a ramp bends over like a step's response, but V̇O₂ was climbing before it.
    half = len(before) // 2
    climb = before[half:].mean() - before[:half].mean()
    noise = np.diff(before).std() / np.sqrt(len(before))
    return bool(climb > max(_CLIMB_SHARE * (after.mean() - before.mean()), _NOISE_SDS * noise))


def _best_match(time: FloatArray, vo2: FloatArray, onsets: FloatArray, taus: FloatArray) -> tuple[float, float]:
    """The onset and τ at which a typical response, with its phase I, fits best."""
    since = time - onsets[:, None, None]
    phase1 = _PHASE1_SHARE * np.clip(since / _PHASE1_S, 0, 1) ** _PHASE1_POWER
    # Phase II is 1 − exp(−t/τ). Its constant drops out with the mean, and its share is divided out of both phases.
    shapes = np.exp(np.minimum(_PHASE1_S - since, 0) / taus[:, None])
    np.subtract(phase1 / (1 - _PHASE1_SHARE), shapes, out=shapes)
    shapes -= shapes.mean(axis=-1, keepdims=True)
    match = shapes @ vo2 / np.sqrt(np.einsum("ijk,ijk->ij", shapes, shapes) + 1e-12)
    row, column = np.unravel_index(np.argmax(match), match.shape)
    return float(onsets[row]), float(taus[column])
