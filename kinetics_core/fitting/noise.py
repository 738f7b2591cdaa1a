"""Noise around a smooth trend: its size changes with the level, and neighbours are correlated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from kinetics_core.arrays import BoolArray, FloatArray

FEWEST_SPARE = 8  # samples beyond the trend's terms; fewer can show only one size of noise, and no correlation
LEAST_DOF = 3.0  # with fewer, Student's t has no finite variance
_UPPER_QUANTILE = 0.975  # of a 95% interval
_ROUNDING = 1e-9  # of a value; less than this is no noise
_DEPENDENT = 1e-8  # of the largest singular value; a smaller one belongs to columns that repeat others
_TINY = 1e-300  # keeps a division defined

# The size of the noise, by the level of the trend.
_LEVEL_PERCENTILES = (2, 98)  # a trend's extreme ends would have too much say
_LEVEL_OFFSET = 0.2  # of the range; keeps the square root from rising steeply at the lowest level
_FEWEST_FOR_A_SLOPE, _FEWEST_FOR_A_BEND = 40, 200  # samples
_SIZE_ROUNDS = 6
_LARGEST_SIZE_STEP = 1.5  # in log variance, so that one wild sample can't make a round overshoot

# The correlation of neighbours, as an autoregression.
_MAX_ORDER, _SAMPLES_FOR_EACH_ORDER = 6, 20
_LARGEST_PARTIAL = 0.95  # a partial correlation of 1 would be a random walk
_PERSISTENCE_LIMITS = (-0.9, 0.95)  # of the coefficients' sum, for the same reason
_IMPULSE_LENGTH = 80  # samples
_FAINTEST_IMPULSE = 1e-3  # of the first weight; the tail below it is cut off
_PASSES = 5
_LONG_MEAN = 30  # samples


@dataclass(frozen=True, eq=False)
class Noise:
    """Sample i has noise `sd[i]` × a unit-variance moving average, with weights `impulse`, of independent shocks."""

    sd: FloatArray
    impulse: FloatArray
    dof: float  # how well the noise itself is known

    @cached_property
    def critical(self) -> float:
        """Standard errors on each side of a 95% interval."""
        return float(scipy.special.stdtrit(self.dof, _UPPER_QUANTILE))

    def part(self, samples: slice | BoolArray) -> "Noise":
        return Noise(self.sd[samples], self.impulse, self.dof)

    def loadings(self, weights: FloatArray) -> FloatArray:
        """Weighted sums of the samples (last axis), rewritten as sums of independent unit shocks.

        The dot product of two such rows is the covariance of their sums.
        """
        return _convolve(weights * self.sd, self.impulse[::-1])

    def variance(self, weights: FloatArray) -> FloatArray:
        """Variance of weighted sums of the samples (last axis)."""
        scaled = weights * self.sd
        weighed = np.flatnonzero(np.atleast_2d(scaled).any(axis=0))
        if len(weighed):  # most sums rest on a short part of the samples
            scaled = scaled[..., weighed[0] : weighed[-1] + 1]
        loadings = _convolve(scaled, self.impulse[::-1])
        return np.vecdot(loadings, loadings)


def estimate_noise(values: FloatArray, design: FloatArray) -> tuple[FloatArray, Noise]:
    """The trend of `values` within the span of `design`'s columns, and the noise around it.

    A flexible trend soaks up slow noise, so raw residuals understate both size and correlation. Each pass adds the
    trend's own uncertainty back, which is the EM algorithm for restricted maximum likelihood.
    """
    count = len(values)
    basis = orthonormal(design)
    floor = least_sd(values)
    trend = basis @ (basis.T @ values)
    if count - basis.shape[1] < FEWEST_SPARE:
        spare = max(count - basis.shape[1], 1)
        size = max(float(np.sqrt(np.sum((values - trend) ** 2) / spare)), floor)
        return trend, Noise(np.full(count, size), np.ones(1), float(spare))

    levels = level_terms(trend)
    sd = sd_by_level((values - trend) ** 2 + floor**2, levels)
    ar, innovation = np.zeros(0), 1.0
    for _ in range(_PASSES):
        scaled = basis / sd[:, None]
        white = _whiten(np.column_stack([scaled, values / sd]), ar, innovation)
        covariance = np.linalg.pinv(white[:, :-1].T @ white[:, :-1], hermitian=True)
        trend = basis @ (covariance @ (white[:, :-1].T @ white[:, -1]))
        residuals, spread = (values - trend) / sd, scaled @ covariance
        lags = range(min(_MAX_ORDER, count // _SAMPLES_FOR_EACH_ORDER) + 1)
        products = np.array(
            [residuals[k:] @ residuals[: count - k] + np.vdot(spread[k:], scaled[: count - k]) for k in lags]
        )
        ar, innovation = _autoregression(products / products[0] if products[0] > 0 else np.ones(1), count)
        sd = sd_by_level((residuals**2 + np.sum(spread * scaled, axis=1)) * sd**2 + floor**2, levels)
    impulse = _impulse_response(ar)
    return trend, Noise(sd, impulse, _degrees_of_freedom(ar, count - basis.shape[1], levels.shape[1]))


def least_sd(values: FloatArray) -> float:
    """What rounding alone leaves, so that data without noise still have weights."""
    return _ROUNDING * max(float(np.max(np.abs(values))), 1.0)


def orthonormal(design: FloatArray) -> FloatArray:
    left, sizes, _ = np.linalg.svd(design / np.maximum(np.linalg.norm(design, axis=0), _TINY), full_matrices=False)
    return left[:, sizes > _DEPENDENT * sizes[0]]


def level_terms(trend: FloatArray) -> FloatArray:
    """Terms for the log variance: a parabola in the level, or less where samples are few."""
    low, high = np.percentile(trend, _LEVEL_PERCENTILES).tolist()
    if high - low < _ROUNDING * max(abs(high), 1.0):
        return np.ones((len(trend), 1))
    level = np.sqrt((np.clip(trend, low, high) - low) / (high - low) + _LEVEL_OFFSET)
    degree = (len(trend) >= _FEWEST_FOR_A_SLOPE) + (len(trend) >= _FEWEST_FOR_A_BEND)
    return np.vander(level - level.mean(), degree + 1, increasing=True)


def sd_by_level(squares: FloatArray, terms: FloatArray) -> FloatArray:
    """A gamma regression with log link."""
    solver = np.linalg.pinv(terms)
    log_variance = np.full(len(squares), np.log(squares.mean()))
    for _ in range(_SIZE_ROUNDS):
        step = terms @ (solver @ (squares * np.exp(-log_variance) - 1))
        log_variance += step.clip(-_LARGEST_SIZE_STEP, _LARGEST_SIZE_STEP)
    return np.exp(log_variance / 2)


def _whiten(columns: FloatArray, ar: FloatArray, innovation: float) -> FloatArray:
    white = columns.copy()
    order = len(ar)
    for lag, coefficient in enumerate(ar, start=1):
        white[order:] -= coefficient * columns[order - lag : len(columns) - lag]
    white[order:] /= np.sqrt(innovation)
    return white


def _autoregression(correlations: FloatArray, count: int) -> tuple[FloatArray, float]:
    """Levinson's recursion, with the order (at least 1) chosen by BIC. Also gives the innovation variance."""
    ar, innovation = np.zeros(0), 1.0
    best, best_score = (ar, innovation), np.inf
    for order in range(1, len(correlations)):
        unexplained = float(correlations[order] - ar @ correlations[order - 1 : 0 : -1])
        partial = min(max(unexplained / innovation, -_LARGEST_PARTIAL), _LARGEST_PARTIAL)
        ar = np.append(ar - partial * ar[::-1], partial)
        innovation *= 1 - partial**2
        score = count * np.log(innovation) + order * np.log(count)
        if score < best_score:
            best, best_score = (ar, innovation), score
    return best


def _impulse_response(ar: FloatArray) -> FloatArray:
    response, coefficients = [1.0], ar.tolist()
    for _ in range(_IMPULSE_LENGTH - 1):
        response.append(sum(a * earlier for a, earlier in zip(coefficients, reversed(response), strict=False)))
    impulse = np.array(response)
    impulse = impulse[: np.flatnonzero(np.abs(impulse) > _FAINTEST_IMPULSE)[-1] + 1]
    return impulse / np.linalg.norm(impulse)


def _degrees_of_freedom(ar: FloatArray, spare: int, size_terms: int) -> float:
    """Satterthwaite's match to the sampling variance of the log standard error of a long mean."""
    persistence = float(np.clip(ar.sum(), *_PERSISTENCE_LIMITS))
    from_size = size_terms * (1 + persistence**2) / (1 - persistence**2) / (2 * spare)
    # The variance of the coefficients' sum, and its effect on a mean: that levels off, since no mean is endless.
    lagged = float(np.arange(1, len(ar) + 1) @ ar)
    of_sum = max((1 - persistence) * (len(ar) * (1 - persistence) + 2 * lagged), 0) / spare
    from_correlation = of_sum / (1 - persistence + 1 / _LONG_MEAN) ** 2
    return max(1 / (2 * (from_size + from_correlation)), LEAST_DOF)


def _convolve(rows: FloatArray, kernel: FloatArray) -> FloatArray:
    if rows.ndim == 1:
        return np.convolve(rows, kernel)
    length = rows.shape[-1] + len(kernel) - 1
    padded = _quick_length(length)
    return np.fft.irfft(np.fft.rfft(rows, padded) * np.fft.rfft(kernel, padded), padded)[..., :length]


def _quick_length(least: int) -> int:
    """A length with small factors, which suits the FFT. scipy.fft knows them too, but is slow to import."""
    power_of_two = 1 << (least - 1).bit_length()
    lengths = (power_of_two * 5 // 8, power_of_two * 3 // 4, power_of_two)
    return min(length for length in lengths if length >= least)
