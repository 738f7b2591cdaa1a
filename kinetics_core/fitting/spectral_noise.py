"""Noise that has a slow part as well as a fast one, and that may have been through a rolling mean.

Real breaths wander for half a minute at a time. That hardly shows between neighbours, yet it is what makes a 30-s
mean uncertain. So the residuals' spectrum is matched with a family of shapes (Whittle's likelihood), and the shapes
are averaged by how well they fit. How much they disagree about a long mean gives the degrees of freedom.
"""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.fitting.noise import FEWEST_SPARE, LEAST_DOF, Noise, least_sd, level_terms, orthonormal, sd_by_level

_SLOW_PERIOD_S = 60.0  # swings longer than this count as slow
_MEAN_S = 30.0  # the mean whose uncertainty gives the degrees of freedom
_IMPULSE_LENGTH = 128
_MAIN_LOBE = 0.7  # of the frequency at which a rolling mean lets nothing through; beyond, rounding takes over
_LEAST_LEFT = 0.05  # of a frequency's noise, after the trend has taken its share

# The shapes: the correlation of neighbours, and how many times stronger the slow swings are than that explains.
# A table of shapes has a row for each gain, and a column for each correlation.
_CORRELATIONS, _SLOW_GAINS = np.linspace(-0.4, 0.9, 14), np.geomspace(0.3, 12, 12)
# What is likely before seeing the data, as mean and SD. Real patients' neighbours correlate by 0 to 0.3.
_PRIOR_CORRELATION = (0.15, 0.25)
_PRIOR_LOG_GAIN = (0.0, 0.6)
_LOG_PRIOR = -0.5 * (
    ((_CORRELATIONS - _PRIOR_CORRELATION[0]) / _PRIOR_CORRELATION[1]) ** 2
    + ((np.log(_SLOW_GAINS[:, None]) - _PRIOR_LOG_GAIN[0]) / _PRIOR_LOG_GAIN[1]) ** 2
)


def spectral_noise(
    time: FloatArray, values: FloatArray, design: FloatArray, rolled: int = 1
) -> tuple[FloatArray, Noise]:
    """The trend of `values` within the span of `design`'s columns, and the noise around it.

    Each value is the mean of `rolled` successive samples.
    """
    count = len(values)
    basis = orthonormal(design)
    trend = basis @ (basis.T @ values)
    floor = least_sd(values)
    spare = count - basis.shape[1]
    if spare < FEWEST_SPARE:
        size = max(float(np.sqrt(np.sum((values - trend) ** 2) / max(spare, 1))), floor)
        return trend, Noise(np.full(count, size), np.ones(1), float(max(spare, 1)))

    terms = level_terms(trend)
    sd = sd_by_level((values - trend) ** 2 + floor**2, terms)
    basis = np.linalg.qr(basis / sd[:, None])[0]
    residuals = values / sd - basis @ (basis.T @ (values / sd))
    interval = float(np.median(np.diff(time)))
    weights, scales, information = _weigh_shapes(residuals, basis, interval, rolled)

    frequency = np.fft.rfftfreq(_IMPULSE_LENGTH).astype(float)
    slow, fast = _factors(frequency, interval, rolled)
    spectra = scales[:, None] * (slow[:, None] * fast).reshape(len(scales), -1)
    impulse = np.fft.fftshift(np.fft.irfft(np.exp(weights @ np.log(spectra + 1e-300) / 2)))
    size = float(np.linalg.norm(impulse))
    # Satterthwaite's match to the variance of the log variance of a long mean.
    log_variances = np.log(spectra @ _rolling_gain(frequency, max(round(_MEAN_S / interval), 1)) + 1e-300)
    doubt = weights @ (log_variances - weights @ log_variances) ** 2 + terms.shape[1] / information
    noise = Noise(np.maximum(sd * size, floor), impulse / max(size, 1e-300), max(2 / doubt, LEAST_DOF))
    return values - residuals * sd, noise


def _weigh_shapes(
    residuals: FloatArray, basis: FloatArray, interval: float, rolled: int
) -> tuple[FloatArray, FloatArray, float]:
    """Each shape's weight and scale, and how many independent frequencies they rest on."""
    count = len(residuals)
    frequency = np.fft.rfftfreq(count)
    power = np.abs(np.fft.rfft(residuals)) ** 2 / count
    # The trend soaks up slow noise. Counting each frequency by what is left of it makes up for that.
    left = 1 - np.sum(np.abs(np.fft.rfft(basis, axis=0)) ** 2, axis=1) / count
    used = (left > _LEAST_LEFT) & (frequency <= _MAIN_LOBE / rolled)
    if not used.any():
        used, rolled = left > 0, 1
    slow, fast = _factors(frequency[used], interval, rolled)
    left = left[used]
    information = float(left.sum())
    scales = (power[used] / slow) @ (1 / fast).T / information + 1e-300
    log_sizes = np.add.outer(np.log(slow) @ left, np.log(fast) @ left)
    log_weights = _LOG_PRIOR - log_sizes - information * np.log(scales)
    weights = np.exp(log_weights - log_weights.max())
    return weights.ravel() / weights.sum(), scales.ravel(), information


def _factors(frequency: FloatArray, interval: float, rolled: int) -> tuple[FloatArray, FloatArray]:
    """A row for each slow gain, and one for each correlation. Each shape is the product of one of each.

    `frequency` is in cycles for each sample.
    """
    correlation = _CORRELATIONS[:, None]
    fast = 1 / (1 + correlation**2 - 2 * correlation * np.cos(2 * np.pi * frequency))
    slowness = 1 / (1 + (frequency / interval * _SLOW_PERIOD_S) ** 2)
    return 1 + (_SLOW_GAINS[:, None] - 1) * slowness, fast * _rolling_gain(frequency, rolled)


def _rolling_gain(frequency: FloatArray, width: int) -> FloatArray:
    if width == 1:
        return np.ones(len(frequency))
    return (np.sinc(frequency * width) / np.sinc(frequency)) ** 2
