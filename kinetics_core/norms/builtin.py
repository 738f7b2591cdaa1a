"""The references that ship with the program."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from kinetics_core.norms.derived import RECOVERY_REFERENCES
from kinetics_core.norms.friend import friend_reference
from kinetics_core.norms.reference import Reference
from kinetics_core.patient import Sex
from kinetics_core.recording import Ergometer
from reference_data import rows_of

_ADULTS = (20, 90)  # our choice: a small group gives no curve by age, so it stands for all adults


@dataclass(frozen=True)
class _LogNormal:
    """The log-normal distribution with this mean and SD, at any age."""

    mean: float
    sd: float

    @property
    def _spread(self) -> float:
        return math.sqrt(math.log1p((self.sd / self.mean) ** 2))

    def z(self, value: float, age: float, sex: Sex | None) -> float:
        return math.log(max(value, 0.1) / self.mean) / self._spread + self._spread / 2

    def value(self, z: float, age: float, sex: Sex | None) -> float:
        return self.mean * math.exp((z - self._spread / 2) * self._spread)


def _group_reference(row: dict[str, str]) -> Reference:
    return Reference(
        parameter=row["parameter"],
        name=row["name"],
        grade="group",
        source=row["source"],
        population=row["population"],
        protocol=row["protocol"],
        ages=_ADULTS,
        curves=_LogNormal(float(row["mean"]), float(row["sd"])),
        caveat=row["caveat"],
    )


@cache
def builtin_references(ergometer: Ergometer | None) -> Mapping[str, Reference]:
    """By parameter. A test on an unknown ergometer is taken for a cycle test, and its scores say so."""
    references = (
        friend_reference(ergometer or "cycle"),
        *RECOVERY_REFERENCES,
        *map(_group_reference, rows_of("healthy_groups.csv")),
    )
    return {reference.parameter: replace(reference, built_in=True) for reference in references}
