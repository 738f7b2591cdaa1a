"""Fitted curves: from a value to its z-score and back."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from kinetics_core.arrays import FloatArray
from kinetics_core.norms.gamlss import splines
from kinetics_core.norms.gamlss.families import Family
from kinetics_core.patient import Sex

# No sample shows the shape of a tail beyond this. Further out, z grows in a straight line with the value, as in the
# WHO's growth charts: heavy tails can't mute an extreme value, and a value outside the distribution still has a z.
TAIL_Z = 3.0
_AGES_CHECKED = 41  # each knot of a spline, and midway between

Coefficients = tuple[tuple[float, ...], ...]  # of each predictor's basis in age


@dataclass(frozen=True, eq=False)
class Scale:
    """The distribution describes sign × value + shift, since Box-Cox families need positive numbers."""

    sign: int = 1
    shift: float = 0.0

    def inward(self, values: FloatArray) -> FloatArray:
        return self.sign * values + self.shift

    def outward(self, y: FloatArray) -> FloatArray:
        return self.sign * (y - self.shift)


@dataclass(frozen=True, eq=False)
class GamlssCurves:
    """`coefficients` has an entry for each sex, or the one entry None if the curves ignore sex."""

    family: Family
    ages: tuple[float, float]
    coefficients: Mapping[Sex | None, Coefficients]
    scale: Scale

    def z(self, value: float, age: float, sex: Sex | None) -> float:
        return float(self.z_scores(np.array([value]), np.array([age]), sex)[0])

    def value(self, z: float, age: float, sex: Sex | None) -> float:
        return float(self.values(z, np.array([age]), sex)[0])

    def z_scores(self, values: FloatArray, ages: FloatArray, sex: Sex | None) -> FloatArray:
        y, eta = self.scale.inward(values), self._predictors(ages, sex)
        low, high = self._quantile(-TAIL_Z, eta), self._quantile(TAIL_Z, eta)
        z = scipy.special.ndtri(self.family.cdf(np.clip(y, low, high), eta))
        for side, edge, beyond in ((-1, low, y < low), (1, high, y > high)):
            if beyond.any():
                z[beyond] = side * TAIL_Z + (y - edge)[beyond] / self._tail_unit(side, eta[:, beyond])
        return self.scale.sign * z

    def values(self, z: float, ages: FloatArray, sex: Sex | None) -> FloatArray:
        inner, eta = self.scale.sign * z, self._predictors(ages, sex)
        within = min(max(inner, -TAIL_Z), TAIL_Z)
        y = self._quantile(within, eta)
        if inner != within:
            y = y + (inner - within) * self._tail_unit(1 if inner > 0 else -1, eta)
        return self.scale.outward(y)

    def least_gap(self) -> float:
        """The least distance between the curves for z = −3, −2, 2 and 3 at any age, or 0 if one has no value."""
        ages = np.linspace(*self.ages, _AGES_CHECKED)
        with np.errstate(all="ignore"):
            gaps = np.diff([[self.values(z, ages, sex) for sex in self.coefficients] for z in (-3, -2, 2, 3)], axis=0)
        return float(gaps.min()) if np.isfinite(gaps).all() else 0.0

    def _predictors(self, ages: FloatArray, sex: Sex | None) -> FloatArray:
        position = np.clip((ages - self.ages[0]) / (self.ages[1] - self.ages[0]), 0, 1)
        terms = self.coefficients[None if None in self.coefficients else sex]
        return np.array([splines.basis(position, len(term)) @ term for term in terms])

    def _quantile(self, z: float, eta: FloatArray) -> FloatArray:
        return self.family.quantile(scipy.special.ndtr(z), eta)

    def _tail_unit(self, side: int, eta: FloatArray) -> FloatArray:
        """The distance that counts as one z in a tail: that from |z| = 2 to 3."""
        return np.abs(self._quantile(side * TAIL_Z, eta) - self._quantile(side * (TAIL_Z - 1), eta))
