"""The four distributions. Each takes its predictors as the rows of `eta`.

Normal: μ and log σ. Box-Cox families: log μ, log σ, ν and, for BCT and BCPE, log τ.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.norms.gamlss.kernels import EACH, Gaussian, Kernel, Places, PowerExponential, Student

PREDICTORS = ("mu", "sigma", "nu", "tau")
Prior = tuple[float, float]  # centre and SD


@dataclass(frozen=True)
class Normal:
    name: str = "normal"
    description: str = "symmetric"
    size: ClassVar[int] = 2
    positive: ClassVar[bool] = False
    shape_priors: ClassVar[tuple[Prior, ...]] = ()

    def log_density(self, y: FloatArray, eta: FloatArray, at: Places = EACH) -> FloatArray:
        return -0.5 * (((y - eta[0][at]) / np.exp(eta[1])[at]) ** 2 + np.log(2 * np.pi)) - eta[1][at]

    def cdf(self, y: FloatArray, eta: FloatArray) -> FloatArray:
        return scipy.special.ndtr((y - eta[0]) / np.exp(eta[1]))

    def quantile(self, p: FloatArray, eta: FloatArray) -> FloatArray:
        return eta[0] + np.exp(eta[1]) * scipy.special.ndtri(p)

    def score(self, y: FloatArray, eta: FloatArray, at: Places = EACH) -> FloatArray:
        """Derivatives of the log density in each predictor."""
        sigma = np.exp(eta[1])[at]
        z = (y - eta[0][at]) / sigma
        return np.array([z / sigma, z * z - 1])

    def information(self, eta: FloatArray) -> FloatArray:
        """Expected information, as predictors × predictors × columns of `eta`."""
        matrix = np.zeros((2, 2, eta.shape[1]))
        matrix[0, 0], matrix[1, 1] = np.exp(-2 * eta[1]), 2.0
        return matrix


@dataclass(frozen=True)
class BoxCox:
    """z = ((y/μ)^ν − 1)/(νσ) follows the kernel, cut off where y would be negative or infinite.

    The priors on ν and log τ are far wider than any data set. They only keep a flat likelihood from running off.
    """

    name: str
    description: str
    kernel: Kernel
    shape_priors: tuple[Prior, ...]
    positive: ClassVar[bool] = True

    @property
    def size(self) -> int:
        return 2 + len(self.shape_priors)

    def log_density(self, y: FloatArray, eta: FloatArray, at: Places = EACH) -> FloatArray:
        z, log_ratio = _standardised(y, eta, at)
        return eta[2][at] * log_ratio - np.log(y) - eta[1][at] + self._log_kernel(z, _edge(eta), _tau(eta), at)

    def cdf(self, y: FloatArray, eta: FloatArray) -> FloatArray:
        tau = _tau(eta)
        lost = self.kernel.cdf(-_edge(eta), tau)
        return (self.kernel.cdf(_standardised(y, eta, EACH)[0], tau) - lost * (eta[2] > 0)) / (1 - lost)

    def quantile(self, p: FloatArray, eta: FloatArray) -> FloatArray:
        tau, nu = _tau(eta), _off_zero(eta[2], 1e-12)
        lost = self.kernel.cdf(-_edge(eta), tau)
        z = self.kernel.quantile(p * (1 - lost) + lost * (nu > 0), tau)
        return np.exp(eta[0] + np.log1p(nu * np.exp(eta[1]) * z) / nu)

    def score(self, y: FloatArray, eta: FloatArray, at: Places = EACH) -> FloatArray:
        sigma, nu, tau, edge = np.exp(eta[1]), _off_zero(eta[2], 1e-6), _tau(eta), _edge(eta)
        z, log_ratio = _standardised(y, np.array([eta[0], eta[1], nu]), at)
        sigma, nu = sigma[at], nu[at]
        pull, stretch = self.kernel.pull(z, tau, at), 1 / sigma + nu * z
        cut = (edge * np.exp(self._log_kernel(edge, edge, tau, EACH)))[at]
        rows = [pull * stretch - nu, pull * z - 1 + cut, log_ratio - (pull * (log_ratio * stretch - z) - cut) / nu]
        if self.size == 4:
            step = 1e-4
            above, below = (self._log_kernel(z, edge, tau * np.exp(change), at) for change in (step, -step))
            rows.append((above - below) / (2 * step))
        return np.array(rows)

    def information(self, eta: FloatArray) -> FloatArray:
        """Approximate, for small σ and no cut-off. It steers the search and the smoothing, not the likelihood."""
        sigma, nu = np.exp(eta[1]), eta[2]
        kernel = self.kernel.information(_tau(eta))
        matrix = np.zeros((self.size, self.size, eta.shape[1]))
        matrix[0, 0] = kernel.location / sigma**2 + kernel.scale * nu**2
        matrix[1, 1] = kernel.scale
        matrix[2, 2] = sigma**2 * (3 * kernel.scale + 1) / 4
        matrix[0, 1] = matrix[1, 0] = kernel.scale * nu
        matrix[0, 2] = matrix[2, 0] = (1 - kernel.scale) / 2
        if self.size == 4:
            matrix[3, 3] = kernel.tail
            matrix[1, 3] = matrix[3, 1] = kernel.scale_tail
            matrix[0, 3] = matrix[3, 0] = kernel.scale_tail * nu
        return matrix

    def _log_kernel(self, z: FloatArray, edge: FloatArray, tau: FloatArray, at: Places) -> FloatArray:
        return self.kernel.log_density(z, tau, at) - np.log1p(-self.kernel.cdf(-edge, tau))[at]


def _standardised(y: FloatArray, eta: FloatArray, at: Places) -> tuple[FloatArray, FloatArray]:
    log_ratio, nu = np.log(y) - eta[0][at], _off_zero(eta[2], 1e-12)
    return np.expm1(nu[at] * log_ratio) / (nu * np.exp(eta[1]))[at], log_ratio


def _edge(eta: FloatArray) -> FloatArray:
    """The |z| at which the kernel is cut off."""
    return 1 / (np.exp(eta[1]) * np.maximum(np.abs(eta[2]), 1e-30))


def _tau(eta: FloatArray) -> FloatArray:
    return np.exp(eta[3]) if len(eta) == 4 else np.ones_like(eta[0])


def _off_zero(nu: FloatArray, least: float) -> FloatArray:
    return np.where(np.abs(nu) < least, least, nu)


Family = Normal | BoxCox
_SKEW = (0.5, 2.0)
FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        Normal(),
        BoxCox("BCCG", "skewed", Gaussian(), (_SKEW,)),
        BoxCox("BCT", "skewed, with heavy tails", Student(), (_SKEW, (float(np.log(10)), 2.0))),
        BoxCox("BCPE", "skewed, with heavy or light tails", PowerExponential(), (_SKEW, (float(np.log(2)), 1.0))),
    )
}
_R_NAMES = {"no": "normal", "bccgo": "bccg", "lms": "bccg", "bcto": "bct", "bcpeo": "bcpe"}


def family_named(name: str) -> Family:
    wanted = name.strip().lower()
    for family in FAMILIES.values():
        if family.name.lower() == _R_NAMES.get(wanted, wanted):
            return family
    raise InputError(f"There is no distribution called “{name}”; choose normal, BCCG, BCT or BCPE.")
