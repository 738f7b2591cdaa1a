"""Which of a table's time columns is the clock of the test."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.columns import Candidate, unsure_of_columns
from kinetics_core.files.hints import unsure_of_unit
from kinetics_core.files.layout import SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import HOUR_S, seconds_of
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Row, column_of
from kinetics_core.files.time.clock import read_clock
from kinetics_core.files.vocabulary.quantities import CLOCK, MINUTES, SECONDS
from kinetics_core.recording import ColumnRead

_FIRST_BREATH_WITHIN_S, _SPANS_AGREE_WITHIN_S = 120.0, 5.0


def choose_time(
    table: SheetTable, candidates: Sequence[Candidate], rows: Sequence[Row], breaths: BoolArray, log: Log
) -> FloatArray:
    """Each row's time, from the best column that gives one for most breaths."""
    first_and_last = [rows[row] for row in np.flatnonzero(breaths)[[0, -1]].tolist()] if breaths.any() else []
    ordered = _elapsed_first(candidates, first_and_last)
    split = _minutes_and_seconds(ordered, rows, log)
    if split is not None:
        return split
    # Another column of the same name may stand in for an empty one, but another clock may not run throughout.
    for candidate in (each for each in ordered if each.column.name == ordered[0].column.name):
        cells = column_of(rows, candidate.column.index)
        time, unit = read_clock(cells, breaths, candidate.header, candidate.unit, candidate.unit_given, log)
        known = time[breaths & np.isfinite(time)]
        if len(known) > breaths.sum() / 2 and (len(known) == 1 or np.ptp(known) > 0):
            if candidate.foreign_unit and unit != CLOCK.name:
                raise unsure_of_unit("time", candidate.header, "is in a unit that the reader doesn't know")
            if candidate is not ordered[0]:
                log.warnings.append(remarks.OTHER_CLOCK(header=ordered[0].header, used=candidate.header))
            log.columns.append(ColumnRead(candidate.header, "time", unit))
            return time
    raise unsure_of_columns(table, f"“{ordered[0].header}” gives no running time for most rows", "time")


def _elapsed_first(candidates: Sequence[Candidate], ends: Sequence[Row]) -> list[Candidate]:
    """A time of day yields to a column that covers the same span from about zero."""
    times = [[seconds_of(cell) for cell in column_of(ends, each.column.index)] for each in candidates]
    if ends and times[0][0] > HOUR_S:
        for candidate, (start, stop) in zip(candidates, times, strict=True):
            same_span = abs((stop - start) - (times[0][1] - times[0][0])) < _SPANS_AGREE_WITHIN_S
            if abs(start) < _FIRST_BREATH_WITHIN_S and same_span and not candidate.foreign_unit:
                return [candidate, *candidates]
    return list(candidates)


def _minutes_and_seconds(candidates: Sequence[Candidate], rows: Sequence[Row], log: Log) -> FloatArray | None:
    """Time kept in two columns, of whole minutes and of the seconds past them."""
    pair = {candidate.unit: candidate for candidate in candidates[:2]}
    if pair.keys() != {MINUTES, SECONDS}:
        return None
    minutes, seconds = (numbers_of(column_of(rows, pair[unit].column.index)) for unit in (MINUTES, SECONDS))
    if np.any(minutes % 1 > 0) or np.any(seconds >= 60) or not np.any(minutes > 0):
        return None
    log.columns += [ColumnRead(pair[unit].header, "time", unit.name) for unit in (MINUTES, SECONDS)]
    return 60 * minutes + seconds
