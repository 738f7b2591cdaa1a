"""The V̇O₂ column: absolute or per kilogram, litres or millilitres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.columns.candidates import Candidate, Candidates, unsure_of_columns
from kinetics_core.files.hints import NeedsMass, unsure_of_unit
from kinetics_core.files.layout import SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Row, column_of
from kinetics_core.files.vocabulary.quantities import L_MIN, ML_MIN, PER_KG, QUANTITIES, Unit
from kinetics_core.patient import LIMITS
from kinetics_core.recording import ColumnRead

_VO2 = QUANTITIES["vo2"]
SMALLEST_VO2 = 1e-6  # anything less is a cart's way to write zero
_COLUMNS_AGREE_WITHIN = 0.03  # litres with two decimals are this far out at rest
_ONLY_PER_KG = (8, 110)  # a peak that is too high for L/min and too low for mL/min
_HIGHEST_REST_L_MIN, _ELITE_PEAK_L_MIN = 2.0, 5.5
_FEWEST_WHOLE_LITRES = 10


@dataclass(frozen=True, eq=False)
class Oxygen:
    """One column's values for every row, in mL/min or mL/kg/min."""

    candidate: Candidate
    values: FloatArray
    unit: Unit
    note: str = ""

    def to_absolute(self, mass_kg: float | None, log: Log) -> float:
        """The factor that turns the values into mL/min."""
        header = self.candidate.header
        log.columns.append(ColumnRead(header, "vo2", self.unit.name, self.note))
        if self.candidate.unit not in (None, self.unit):
            log.warnings.append(remarks.OTHER_UNIT(header=header, unit=self.unit.name))
        if self.unit != PER_KG:
            return 1.0
        if mass_kg is None:
            raise NeedsMass(
                "The file gives V̇O₂ only per kilogram, and no body mass; enter the body mass, or export V̇O₂ in mL/min."
            )
        log.warnings.append(remarks.ONLY_PER_KG(mass_kg=mass_kg))
        return mass_kg


def read_oxygen(table: SheetTable, rows: Sequence[Row], candidates: Candidates) -> tuple[Oxygen, float | None]:
    """The best V̇O₂ column, and the body mass that the cart used if it also gives V̇O₂ per kilogram."""
    found: list[Oxygen] = []
    doubts: list[Exception] = []
    for meaning in ("vo2", "vo2_per_kg"):
        for candidate in candidates[meaning]:
            values = numbers_of(column_of(rows, candidate.column.index))
            positive = values[values > 0]
            if not len(positive):
                continue
            unit = _unit(candidate, positive) if meaning == "vo2" else _per_kg(candidate, positive)
            if isinstance(unit, Unit):
                note = "unit taken from the values" if unit != candidate.unit and meaning == "vo2" else ""
                found.append(Oxygen(candidate, values * unit.factor, unit, note))
            elif meaning == "vo2":
                doubts.append(unsure_of_unit("vo2", candidate.header, unit))
    absolute = [oxygen for oxygen in found if oxygen.unit != PER_KG]
    relative = [oxygen for oxygen in found if oxygen.unit == PER_KG]
    if not absolute and doubts:
        raise doubts[0]
    if not found:
        raise InputError("The V̇O₂ column holds no positive numbers; export the test again with its gas exchange.")
    best, *others = absolute or relative
    for other in others:
        if _disagreement(best, other) > _COLUMNS_AGREE_WITHIN:
            cause = f"Both “{best.candidate.header}” and “{other.candidate.header}” could be V̇O₂, and they differ"
            raise unsure_of_columns(table, cause, "vo2")
    # Of two columns that agree, the one in litres is often rounded to two decimals.
    best = max([best, *others], key=lambda oxygen: len(np.unique(oxygen.values[oxygen.values > 0])))
    _check_digits(best)
    mass = _ratio(best, relative[0]) if absolute and relative else np.nan
    _, lightest, heaviest, _ = LIMITS["mass_kg"]
    return best, mass if lightest <= mass <= heaviest else None


def _per_kg(candidate: Candidate, positive: FloatArray) -> Unit | str:
    low, high = QUANTITIES["vo2_per_kg"].usual
    return PER_KG if not candidate.foreign_unit and low <= float(np.percentile(positive, 95)) <= high else "doesn't fit"


def _unit(candidate: Candidate, positive: FloatArray) -> Unit | str:
    """The unit, or why it is in doubt."""
    low, high = np.percentile(positive, (5, 95)).tolist()
    fitting = [unit for unit in (ML_MIN, L_MIN) if _VO2.usual[0] <= high * unit.factor <= _VO2.usual[1]]
    if candidate.foreign_unit:
        return "is in a unit that the reader doesn't know"
    if candidate.unit in fitting or (candidate.unit == PER_KG and isinstance(_per_kg(candidate, positive), Unit)):
        return candidate.unit
    if candidate.unit is None and _ONLY_PER_KG[0] < high < _ONLY_PER_KG[1]:
        return PER_KG
    if not fitting or candidate.unit_given or candidate.unit == PER_KG:
        unit = candidate.unit.name if candidate.unit else "any usual unit"
        return f"reaches {high:.4g}, which can't be V̇O₂ in {unit}"
    # A very ill patient's mL/kg/min overlap an athlete's L/min, but nobody rests at 2 L/min.
    if fitting == [L_MIN] and low > _HIGHEST_REST_L_MIN and high > _ELITE_PEAK_L_MIN:
        return "could be in L/min or in mL/kg/min"
    return fitting[0]


def _ratios(first: Oxygen, second: Oxygen) -> FloatArray:
    both = (first.values > SMALLEST_VO2) & (second.values > SMALLEST_VO2)
    return first.values[both] / second.values[both] if both.any() else np.zeros(1)


def _ratio(first: Oxygen, second: Oxygen) -> float:
    return float(np.median(_ratios(first, second)))


def _disagreement(first: Oxygen, second: Oxygen) -> float:
    return float(np.median(np.abs(_ratios(first, second) - 1)))


def _check_digits(oxygen: Oxygen) -> None:
    """Refuses a column whose decimal marks a spreadsheet has taken for something else."""
    values = oxygen.values[oxygen.values > SMALLEST_VO2]
    header = oxygen.candidate.header
    if oxygen.unit == L_MIN and len(values) >= _FEWEST_WHOLE_LITRES and np.all(values % L_MIN.factor == 0):
        raise InputError(
            f"“{header}” holds whole litres only, so its decimals were lost or split off at a comma; "
            "export the test again, with tabs or semicolons or as Excel."
        )
    if _mixes_thousands(values):
        raise InputError(
            f"Some values of “{header}” are a thousand times the others, as when a spreadsheet mistakes the decimal "
            "mark; use the cart's own export, without saving it again."
        )


def _mixes_thousands(values: FloatArray) -> bool:
    """Whether the curve goes on a thousand times higher or lower. A mask that is off gives noise near zero instead."""
    steps = np.abs(np.diff(np.log10(values)))
    leaps = steps[steps > 2]  # in powers of ten
    thousandfold = np.abs(leaps - 3) < 0.2
    if not len(leaps) or thousandfold.mean() < 0.6:
        return False
    low = values[values < np.sqrt(values.min() * values.max())]
    rarer = min(len(low), len(values) - len(low))
    return rarer >= 3 and len(np.unique(low)) >= 3 and bool(np.any(np.round(low, 6) % 1))
