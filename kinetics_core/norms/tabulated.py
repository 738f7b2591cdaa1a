"""Any curves written down as a table, so that a reference file needs nothing but itself."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.norms.reference import Reference
from kinetics_core.patient import Sex

_Z = np.arange(-4, 4.01, 0.25)
_MOST_AGES = 36


@dataclass(frozen=True, eq=False)
class TabulatedCurves:
    """`values` holds ages × z-scores for each sex, or for None if the curves ignore sex. Both run straight between
    the entries, and z runs straight on beyond them."""

    ages: FloatArray
    z_scores: FloatArray
    values: Mapping[Sex | None, FloatArray]

    def z(self, value: float, age: float, sex: Sex | None) -> float:
        return _along(value, self._row(age, sex), self.z_scores)

    def value(self, z: float, age: float, sex: Sex | None) -> float:
        return _along(z, self.z_scores, self._row(age, sex))

    def _row(self, age: float, sex: Sex | None) -> FloatArray:
        table = self.values[None if None in self.values else sex]
        position = float(np.interp(age, self.ages, np.arange(len(self.ages))))
        below = min(int(position), len(self.ages) - 2)
        return table[below] + (position - below) * (table[below + 1] - table[below])


def tabulate(reference: Reference, shift: float = 0.0) -> TabulatedCurves:
    """The reference's curves, moved so that what scored `shift` now scores 0."""
    low, high = reference.ages
    ages = np.linspace(low, high, min(_MOST_AGES, 2 * int(high - low) + 2))
    tables: dict[Sex | None, FloatArray] = {
        sex: np.array([[float(f"{reference.curves.value(z, age, sex):.6g}") for z in _Z + shift] for age in ages])
        for sex in reference.sexes
    }
    first, *others = tables.values()
    if others and np.array_equal(first, others[0]):
        tables = {None: first}
    if all(np.all(table == table[0]) for table in tables.values()):
        ages, tables = ages[[0, -1]], {sex: table[:2] for sex, table in tables.items()}
    return TabulatedCurves(ages, _Z, tables)


def _along(x: float, xs: FloatArray, ys: FloatArray) -> float:
    right = int(np.clip(np.searchsorted(xs, x), 1, len(xs) - 1))
    return float(ys[right - 1] + (x - xs[right - 1]) * (ys[right] - ys[right - 1]) / (xs[right] - xs[right - 1]))
