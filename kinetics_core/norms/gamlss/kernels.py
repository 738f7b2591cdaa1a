"""The symmetric distributions that a Box-Cox transformed value may follow. `tau` sets the weight of the tails."""

from typing import NamedTuple, Protocol

import numpy as np
import scipy

from kinetics_core.arrays import FloatArray, IntArray

# People of one age and sex share their parameters, so what depends on those alone is worked out once. An argument
# `at` gives each person's place among the parameters.
Places = IntArray | slice
EACH = slice(None)


class Information(NamedTuple):
    """Expected information of one observation on location, log scale and log τ."""

    location: FloatArray | float
    scale: FloatArray | float
    tail: FloatArray | float = 0.0
    scale_tail: FloatArray | float = 0.0


class Kernel(Protocol):
    def log_density(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray: ...

    def cdf(self, z: FloatArray, tau: FloatArray) -> FloatArray: ...

    def quantile(self, p: FloatArray, tau: FloatArray) -> FloatArray: ...

    def pull(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        """Minus the derivative of the log density in z."""

    def information(self, tau: FloatArray) -> Information: ...


class Gaussian:
    def log_density(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        return -0.5 * (z * z + np.log(2 * np.pi))

    def cdf(self, z: FloatArray, tau: FloatArray) -> FloatArray:
        return scipy.special.ndtr(z)

    def quantile(self, p: FloatArray, tau: FloatArray) -> FloatArray:
        return scipy.special.ndtri(p)

    def pull(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        return z

    def information(self, tau: FloatArray) -> Information:
        return Information(1.0, 2.0)


class Student:
    """Student's t with τ degrees of freedom."""

    def log_density(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        height = -scipy.special.betaln(0.5, tau / 2) - 0.5 * np.log(tau)
        return height[at] - ((tau + 1) / 2)[at] * np.log1p(z * z / tau[at])

    def cdf(self, z: FloatArray, tau: FloatArray) -> FloatArray:
        return scipy.special.stdtr(tau, z)

    def quantile(self, p: FloatArray, tau: FloatArray) -> FloatArray:
        return scipy.special.stdtrit(tau, p)

    def pull(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        return (tau[at] + 1) * z / (tau[at] + z * z)

    def information(self, tau: FloatArray) -> Information:
        trigammas = scipy.special.zeta(2, tau / 2) - scipy.special.zeta(2, (tau + 1) / 2)
        tail = tau**2 * trigammas / 4 - tau * (tau + 5) / (2 * (tau + 1) * (tau + 3))
        return Information((tau + 1) / (tau + 3), 2 * tau / (tau + 3), tail, -2 * tau / ((tau + 1) * (tau + 3)))


class PowerExponential:
    """Unit variance and density ∝ exp(−|z/c|^τ): normal at τ = 2, with heavier tails below."""

    def log_density(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        width = _width(tau)
        return (np.log(tau / (2 * width)) - scipy.special.gammaln(1 / tau))[at] - _power(z / width[at], tau[at])

    def cdf(self, z: FloatArray, tau: FloatArray) -> FloatArray:
        beyond = scipy.special.gammaincc(1 / tau, _power(z / _width(tau), tau)) / 2
        return np.where(z < 0, beyond, 1 - beyond)

    def quantile(self, p: FloatArray, tau: FloatArray) -> FloatArray:
        return (
            np.sign(p - 0.5) * _width(tau) * scipy.special.gammainccinv(1 / tau, 2 * np.minimum(p, 1 - p)) ** (1 / tau)
        )

    def pull(self, z: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        return tau[at] * _power(z / _width(tau)[at], tau[at]) * z / np.maximum(z * z, 1e-20)

    def information(self, tau: FloatArray) -> Information:
        k = 1 / tau
        smooth = np.minimum(k, 1.0)  # below τ = 1 the density has a cusp, and the information on location runs off
        location = np.exp(
            scipy.special.gammaln(2 - smooth) + scipy.special.gammaln(3 * smooth) - 2 * scipy.special.gammaln(smooth)
        )
        # At fixed c first; then allow for c moving with τ.
        digamma = scipy.special.digamma(1 + k)
        cross = -(1 + digamma)
        tail = k * ((1 + k) * scipy.special.zeta(2, 1 + k) + cross**2 - 1)
        drift = k * (3 * scipy.special.digamma(3 * k) - scipy.special.digamma(k)) / 2
        return Information(location / smooth**2, tau, tail + 2 * drift * cross + drift**2 * tau, cross + drift * tau)


def _width(tau: FloatArray) -> FloatArray:
    return np.exp((scipy.special.gammaln(1 / tau) - scipy.special.gammaln(3 / tau)) / 2)


def _power(z: FloatArray, tau: FloatArray) -> FloatArray:
    """|z|^τ, held below overflow."""
    return np.exp(np.minimum(tau * np.log(np.maximum(np.abs(z), 1e-300)), 300.0))
