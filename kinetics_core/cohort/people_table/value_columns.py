"""A table's columns of numbers, as estimates of the program's parameters where the heading names one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate, Parameter
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Cell, key_of, text_of
from kinetics_core.parameters import PARAMETERS
from kinetics_core.reasons import Cause
from kinetics_core.text import counted

_BY_HEADING = {key_of(name): each for each in PARAMETERS.values() for name in (each.label, each.axis_title, each.id)}
# What the program's own exports put beside each value.
_BESIDE = {
    key_of(f"{id}_{part}")
    for id in PARAMETERS
    for part in ("low", "high", "status", "reason", "z", "grade", "reference", "method", "lower_bound")
}
_PLACEHOLDERS = ("", "na", "nan", "null", "none")
_EMPTY = Estimate.unavailable(Cause("not_in_table", "The table has no number here"))
_MARKED = Cause("caution_in_table", "Marked so in the table")
_MOST_COLUMNS_NAMED = 30


def names_a_result(heading: str) -> bool:
    """Whether the heading is one of the program's parameters, or stands beside one in its exports."""
    return key_of(heading) in _BY_HEADING or key_of(heading) in _BESIDE


def column_named(name: str, columns: Sequence[str]) -> str:
    """The one of `columns` that a user's heading stands for."""
    known = _BY_HEADING.get(key_of(name))
    spelt_alike = [column for column in columns if key_of(column) == key_of(name)]
    for wanted in (name, _other_unit(name), known and known.id, *spelt_alike):
        if wanted and wanted in columns:
            return wanted
    choices = f"choose among {', '.join(columns[:_MOST_COLUMNS_NAMED])}" if columns else "add one"
    raise InputError(f"There is no column “{name}” with numbers in it; {choices}.")


def value_columns(named: Sequence[tuple[str, Sequence[Cell]]]) -> tuple[dict[str, list[Estimate]], list[str]]:
    """By parameter id or heading, and remarks on what could not be used."""
    by_key = {key_of(heading): cells for heading, cells in named}
    columns: dict[str, list[Estimate]] = {}
    remarks = []
    for heading, cells in named:
        if key_of(heading) in _BESIDE:
            continue
        values = numbers_of(cells)
        numbers = values[np.isfinite(values)]
        words = sum(
            key_of(text_of(cells[row])) not in _PLACEHOLDERS for row in np.flatnonzero(np.isnan(values)).tolist()
        )
        id, known = heading, _BY_HEADING.get(key_of(heading))
        if len(numbers) <= words:
            if known and words:
                remarks.append(f"The column “{heading}” is left out: most of its cells are not plain numbers.")
            continue
        estimates = [Estimate.of(value) if np.isfinite(value) else _EMPTY for value in values.tolist()]
        if known and _in_another_unit(known, numbers):
            id = _other_unit(heading)
            remarks.append(
                f"The column “{heading}” doesn't look like {known.axis_title}, so it is not taken for that; "
                "check its unit and sign."
            )
        elif known:
            id, estimates = known.id, [known.checked(estimate) for estimate in estimates]
            if impossible := len(numbers) - sum(estimate.value is not None for estimate in estimates):
                remarks.append(f"Left out of “{heading}”: {counted(impossible, 'value')} that no person could have.")
            for row, status in enumerate(by_key.get(key_of(f"{id}_status"), ())):
                estimates[row] = estimates[row].cautioned(_MARKED if status == "caution" else None)
            for row, method in enumerate(by_key.get(key_of(f"{id}_method"), ())):
                estimates[row] = replace(estimates[row], method=text_of(method) or None)
            for row, bound in enumerate(numbers_of(by_key.get(key_of(f"{id}_lower_bound"), ())).tolist()):
                if estimates[row].value is None and bound > 0:
                    estimates[row] = replace(estimates[row], lower_bound=bound)
        if words:
            remarks.append(f"Left out of “{heading}”: {counted(words, 'cell')} with text in place of a number.")
        if id in columns:
            raise InputError(f"The table has more than one column for “{heading}”; keep one.")
        columns[id] = estimates
    return columns, remarks


def _other_unit(heading: str) -> str:
    return f"{heading} (other unit)"


def _in_another_unit(parameter: Parameter, numbers: FloatArray) -> bool:
    """Mostly impossible, fractions in place of percentages, or a slope without its minus."""
    middle = float(np.median(numbers))
    low, high = parameter.possible or (-np.inf, np.inf)
    fractions = parameter.unit == "%" and bool(np.all(np.abs(numbers) <= 1))
    return not low <= middle <= high or fractions or (parameter.id == "off_slope" and middle > 0)
