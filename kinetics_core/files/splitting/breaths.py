"""The rows of a test that are kept as its breaths."""

import numpy as np

from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.columns import KeptRows, TimedRows
from kinetics_core.files.log import Log, is_many
from kinetics_core.files.measurements import has_digits, has_numbers
from kinetics_core.files.sheet import Row, text_of
from kinetics_core.files.splitting.parts import Part
from kinetics_core.files.time import in_order, note_gaps, without_summary
from kinetics_core.files.vocabulary.phase_words import phase_of
from kinetics_core.files.vocabulary.quantities import QUANTITIES


def breaths_of(part: Part, mass_kg: float | None) -> tuple[KeptRows, TimedRows]:
    """The breaths alone, and all rows with the breaths' places among them."""
    measured, log = np.flatnonzero(part.measured), part.log
    vo2 = part.vo2 * part.oxygen.to_absolute(mass_kg, log)
    possible = measured[vo2[measured] <= QUANTITIES["vo2"].limits[1]]
    if not len(possible):
        raise InputError("No row has a V̇O₂ that a person could reach; check the column and its unit.")
    _count_dropped(part, len(measured) - len(possible), log)
    kept = without_summary(part.time, possible, log)
    kept = kept[in_order(part.time[kept], log)]
    note_gaps(part.time[kept], log)
    time = part.time.copy()
    time[possible] = np.nan
    time[kept] = part.time[kept]
    breaths = KeptRows([part.rows[row] for row in kept.tolist()], time[kept], vo2[kept])
    if kept[0] > kept[-1]:
        return breaths, TimedRows(part.rows[::-1], time[::-1], len(time) - 1 - kept)
    return breaths, TimedRows(part.rows, time, kept)


def _count_dropped(part: Part, impossible: int, log: Log) -> None:
    """Counts rows of measurements only: blank lines, events and summaries were never breaths."""
    measured = np.flatnonzero(part.measured)
    index = part.oxygen.candidate.column.index
    log.dropped[remarks.DROPPED_IMPOSSIBLE] += impossible
    unreadable = impossible
    for row in np.flatnonzero(~part.measured).tolist():
        cells = part.rows[row]
        cell = cells[index] if index < len(cells) else ""
        inside = measured[0] < row < measured[-1]
        in_another_unit = index in part.source.table.sheet.cell_units and has_digits(cell)
        if np.isfinite(part.time[row]) and (has_numbers(cells) or in_another_unit or (inside and not _is_event(cells))):
            log.dropped[remarks.DROPPED_NO_VO2] += 1
            # Such as a number that a spreadsheet turned into a date.
            unreadable += np.isnan(part.vo2[row]) and has_digits(cell)
        elif part.vo2[row] > 0 and inside:
            log.dropped[remarks.DROPPED_NO_TIME] += 1
            unreadable += 1
    if is_many(unreadable, len(measured)):
        log.warnings.append(remarks.UNREADABLE_ROWS(rows=int(unreadable)))


def _is_event(row: Row) -> bool:
    return any(isinstance(cell, str) and phase_of(text_of(cell)) for cell in row[:3])
