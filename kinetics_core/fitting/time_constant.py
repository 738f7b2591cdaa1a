"""One exponential without delay, fitted to a 1-s interpolation, with an interval for τ from the samples.

For a given τ the least-squares score is a weighted sum of the samples, so its variance is known exactly. The
interval holds each τ whose score is within noise of zero. It follows the skew of τ, and is open where the data
can't bound it.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from kinetics_core.arrays import FloatArray
from kinetics_core.fitting.linear import Series, seconds

_TAUS = np.geomspace(1.5, 3000, 110)  # s, from under one breath to a straight line, in steps of 7%
_SEARCHES = 5  # each is eight times as fine as the last, so τ is found to 0.002%
_FINER_STEPS = np.linspace(0, 1, 17)  # in log τ, between the two neighbours of the best
_NEAR_THE_BEST = np.geomspace(0.9, 1 / 0.9, 9)  # times the best τ, so that a narrow interval has points of its own
_ROUNDING = 1e-9  # of τ
_TINY = 1e-300  # keeps a division defined
# An interval that reaches past this many times the stretch fitted can't tell the curve from a straight line.
_LONGEST_REACH = 5.0
# A τ is shown only when its interval closes above, which takes away fits that came out too slow. So the misses
# allowed on that side go by the chance that a τ is shown. They were set on simulated tests, for 95% of those shown.
_CHANCES, _MISSES_ABOVE = (0.33, 0.975, 1.0), (0.013, 0.038, 0.025)


@dataclass(frozen=True, eq=False)
class ExponentialFit:
    """level + amplitude × (1 − exp(−t/τ)), with t counted from `time[0]`. An open end of the interval is None."""

    tau: float
    low: float | None
    high: float | None
    level: float
    amplitude: float
    on_bound: bool
    time: FloatArray
    fitted: FloatArray


def fit_exponential(
    series: Series, start: float, stop: float, baseline: tuple[float, float] | None = None
) -> ExponentialFit:
    """The starting level is the mean over the stretch `baseline`, or free without one."""
    series = series.around(start if baseline is None else baseline[0], stop)
    times = seconds(start, stop)
    elapsed, free = times - start, baseline is None
    level_weights = np.zeros(len(series.time))
    if baseline is not None:
        before = seconds(*baseline)
        level_weights = series.sample_weights(before, np.full(len(before), 1 / len(before)))
    level = float(level_weights @ series.values)
    response = series.at(times) - level

    tau, on_bound = _best_tau(elapsed, response, free)
    shape = 1 - np.exp(-elapsed / tau)
    centred = _centred(shape, free)
    amplitude = float(centred @ response / (centred @ centred))
    if free:
        level = float(np.mean(response - amplitude * shape))

    taus = np.unique(np.concatenate([_TAUS, np.clip(tau * _NEAR_THE_BEST, _TAUS[0], _TAUS[-1])]))
    directions = _score_directions(elapsed, taus, free)
    weights = series.sample_weights(times, directions) - np.outer(directions.sum(axis=1), level_weights)
    low, high = score_interval(series, weights, taus, tau, stop - start)
    return ExponentialFit(tau, low, high, level, amplitude, on_bound, times, level + amplitude * shape)


def score_interval(
    series: Series, weights: FloatArray, taus: FloatArray, tau: float, length: float
) -> tuple[float | None, float | None]:
    """The τs around the best, `tau`, whose score is within noise of zero. `weights` has a row for each of `taus`."""
    scores = np.abs(weights @ series.values) / np.sqrt(series.noise.variance(weights) + _TINY)
    below, above = taus <= tau * (1 + _ROUNDING), taus >= tau * (1 - _ROUNDING)
    low = _first_rejected(taus[below][::-1], scores[below][::-1], series.noise.critical)
    high = _upper_end(taus[above], scores[above], _LONGEST_REACH * length, series.noise.dof)
    # Without noise the interval is narrower than the search is fine.
    return (low and min(low, tau)), (high and max(high, tau))


def _centred(rows: FloatArray, free_level: bool) -> FloatArray:
    return rows - rows.mean(axis=-1, keepdims=True) if free_level else rows


def _best_tau(elapsed: FloatArray, response: FloatArray, free_level: bool) -> tuple[float, bool]:
    taus = _TAUS
    for _ in range(_SEARCHES):
        shapes = _centred(1 - np.exp(-elapsed / taus[:, None]), free_level)
        best = int(np.argmax((shapes @ response) ** 2 / np.vecdot(shapes, shapes)))
        tau = float(taus[best])
        below, above = taus[max(best - 1, 0)], taus[min(best + 1, len(taus) - 1)]
        taus = below * (above / below) ** _FINER_STEPS
    return tau, not _TAUS[1] < tau < _TAUS[-2]


def _score_directions(elapsed: FloatArray, taus: FloatArray, free_level: bool) -> FloatArray:
    """For each τ, the change of the curve with τ that level and amplitude can't imitate."""
    decay = np.exp(-elapsed / taus[:, None])
    shapes, changes = _centred(1 - decay, free_level), _centred(elapsed * decay, free_level)
    return changes - shapes * (np.vecdot(shapes, changes) / np.vecdot(shapes, shapes))[:, None]


def _upper_end(taus: FloatArray, scores: FloatArray, reach: float, dof: float) -> float | None:
    chances = scipy.special.ndtr(np.interp(reach, taus, scores) - scores + scipy.special.ndtri(_MISSES_ABOVE[0]))
    high = _first_rejected(
        taus, scores / scipy.special.stdtrit(dof, 1 - np.interp(chances, _CHANCES, _MISSES_ABOVE)), 1.0
    )
    return high if high is not None and high <= reach else None


def _first_rejected(taus: FloatArray, scores: FloatArray, critical: float) -> float | None:
    rejected = np.flatnonzero(scores > critical)
    if len(rejected) == 0:
        return None
    pair = slice(max(rejected[0] - 1, 0), rejected[0] + 1)
    return float(np.exp(np.interp(critical, scores[pair], np.log(taus[pair]))))
