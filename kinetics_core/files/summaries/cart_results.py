"""What the cart itself worked out or was told: its ventilatory thresholds, and the spirometry."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.files.columns import KeptRows
from kinetics_core.files.layout import Column, Statement
from kinetics_core.files.measurements import is_measurement, seconds_of
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Row, Sheet, column_of, is_blank, key_of, text_of
from kinetics_core.files.summaries.threshold_rows import THRESHOLD_NAMES, threshold_rows
from kinetics_core.files.vocabulary.detail_labels import label_in
from kinetics_core.files.vocabulary.headings import claims_of, is_unit
from kinetics_core.files.vocabulary.quantities import PER_KG
from kinetics_core.files.vocabulary.words import keys_of
from kinetics_core.patient import LIMITS, Patient
from kinetics_core.recording import Marker

_SPIROMETRY_FIELDS = {"fev1": "fev1_l", "mvv": "mvv_l_min"}
_MEASURED, _PREDICTED = keys_of("measured"), keys_of("predicted")
# Carts that were given no MVV work one out as one of these multiples of FEV₁.
_MVV_PER_FEV1 = (35.0, 37.5, 40.0)
_ROUNDING = 0.005
_THRESHOLD_WINDOW_S = 30.0  # the usual averaging time of a CPET report
_MOST_ROWS = 400
_MOST_CELLS = 30


@dataclass(frozen=True)
class _ResultRow:
    """A row that names a result in its first cell, with the keys of the headings above it."""

    cells: Row
    name: str
    headings: Sequence[str]

    def under(self, index: int) -> float:
        return number_of(self.cells[index]) if index < len(self.cells) else np.nan


def _lines(blocks: Iterable[Sequence[Row]]) -> Iterator[_ResultRow]:
    for rows in blocks:
        headings: list[str] = []
        for row in rows[:_MOST_ROWS]:
            name = next((cell for cell in row[:_MOST_CELLS] if not is_blank(cell)), None)
            if not isinstance(name, str) or is_measurement(name):
                continue
            cells = row[:_MOST_CELLS]
            if any(map(is_measurement, cells)):
                yield _ResultRow(cells, name, headings)
                continue
            keys = [key_of(text_of(cell)) for cell in cells]
            if any(key in THRESHOLD_NAMES or key in _MEASURED or key in _PREDICTED for key in keys):
                headings = keys


def _spirometry_in(blocks: Iterable[Sequence[Row]]) -> dict[str, float]:
    """Measured FEV₁ and MVV from a table of results, by the names of `Patient`. NaN where it gives no measured one."""
    found: dict[str, float] = {}
    for line in _lines(blocks):
        label = label_in(line.name)
        field = _SPIROMETRY_FIELDS.get(label.detail) if label else None
        if field and line.headings and np.isnan(found.get(field, np.nan)):
            measured = [line.under(index) for index, heading in enumerate(line.headings) if heading in _MEASURED]
            _, lowest, highest, _ = LIMITS[field]
            found[field] = measured[0] if measured and lowest <= measured[0] <= highest else np.nan
    return found


def _without_calculated_mvv(spirometry: Mapping[str, float]) -> dict[str, float]:
    ratio = spirometry.get("mvv_l_min", np.nan) / spirometry.get("fev1_l", np.nan)
    calculated = any(abs(ratio / multiple - 1) < _ROUNDING for multiple in _MVV_PER_FEV1)
    known = {field: value for field, value in spirometry.items() if value > 0}
    return {field: value for field, value in known.items() if not (calculated and field == "mvv_l_min")}


def cart_thresholds(
    sheets: Sequence[Sheet],
    statements: Iterable[Statement],
    markers: Sequence[Marker],
    breaths: KeptRows,
    clock: Column,
) -> dict[str, float]:
    """V̇O₂ at the cart's thresholds: as it states them, or else averaged around the times that it marks."""
    marked = {THRESHOLD_NAMES[key]: each.time for each in markers if (key := key_of(each.text)) in THRESHOLD_NAMES}
    time, vo2 = breaths.time, breaths.vo2
    stated = dict(_tabulated(sheet.rows for sheet in sheets))
    in_rows = {}
    for row in threshold_rows(sheets):
        # A copy of a breath's row holds that one breath's noise, so only its time is taken.
        times = column_of(breaths.rows, clock.index)
        if row.time in times:
            marked.setdefault(row.name, float(time[times.index(row.time)]))
        elif row.vo2 > 0:
            in_rows[row.name] = row.vo2
        elif np.isnan(number_of(row.time)):
            marked.setdefault(row.name, seconds_of(row.time))
    for statement in statements:
        name, _, kind = statement.detail.partition("_")
        if name in ("vt1", "rcp") and kind == "vo2":
            stated[name] = number_of(statement.value)
        elif name in ("vt1", "rcp") and np.isnan(number_of(statement.value)) and seconds_of(statement.value) > 0:
            marked.setdefault(name, seconds_of(statement.value))
    windows = {name: vo2[np.abs(time - when) <= _THRESHOLD_WINDOW_S / 2] for name, when in marked.items()}
    found = in_rows | {name: float(round(window.mean())) for name, window in windows.items() if len(window)} | stated
    return {name: found[name] for name in ("vt1", "rcp") if vo2.min() <= found.get(name, np.nan) <= vo2.max()}


def _tabulated(blocks: Iterable[Sequence[Row]]) -> Iterator[tuple[str, float]]:
    for line in _lines(blocks):
        stated_unit = next((text for cell in line.cells[1:3] if is_unit(text := text_of(cell))), "")
        units = [claim.unit for claim in claims_of(line.name, stated_unit) if claim.meaning == "vo2"]
        if not units or units[0] is None or units[0] == PER_KG:
            continue
        for index, heading in enumerate(line.headings):
            if heading in THRESHOLD_NAMES and line.under(index) > 0:
                yield THRESHOLD_NAMES[heading], line.under(index) * units[0].factor


def with_spirometry(patient: Patient, blocks: Sequence[Sequence[Row]]) -> Patient:
    stated = {"fev1_l": patient.fev1_l, "mvv_l_min": patient.mvv_l_min}
    found = _without_calculated_mvv({field: value for field, value in stated.items() if value} | _spirometry_in(blocks))
    return replace(patient, fev1_l=found.get("fev1_l"), mvv_l_min=found.get("mvv_l_min"))
