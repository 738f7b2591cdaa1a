"""The people whom curves are fitted to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kinetics_core.arrays import BoolArray, FloatArray, IntArray
from kinetics_core.patient import SEXES, Sex


@dataclass(frozen=True, eq=False)
class Sample:
    """`sexes` holds "m" or "f" for each person, or is None if the curves are to ignore sex."""

    values: FloatArray
    ages: FloatArray
    sexes: NDArray[np.str_] | None = None

    def __len__(self) -> int:
        return len(self.values)

    def rows(self, which: BoolArray | IntArray) -> "Sample":
        return Sample(self.values[which], self.ages[which], None if self.sexes is None else self.sexes[which])

    def by_sex(self) -> dict[Sex | None, BoolArray]:
        """Which rows belong to each sex that is present."""
        if self.sexes is None:
            return {None: np.ones(len(self), dtype=bool)}
        return {sex: self.sexes == sex for sex in SEXES if sex in self.sexes}

    def quartile_range(self) -> float:
        return float(np.ptp(np.quantile(self.values, [0.25, 0.75])))

    def age_range(self) -> tuple[float, float]:
        """In whole years, so that it gives away nobody's age."""
        return float(np.floor(self.ages.min())), float(np.ceil(self.ages.max()))
