"""Which of a table's time columns is the clock of the test."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files.clock import read_clock, seconds_of
from kinetics_core.files.columns import Candidate, unsure_of_columns
from kinetics_core.files.hints import unsure_of_unit
from kinetics_core.files.log import Log
from kinetics_core.files.quantities import CLOCK
from kinetics_core.files.sheet import Row, column_of
from kinetics_core.files.tables import Table
from kinetics_core.recording import ColumnRead

_HOUR = 3600.0


def choose_time(
    table: Table, candidates: Sequence[Candidate], rows: Sequence[Row], breaths: BoolArray, log: Log
) -> FloatArray:
    """Each row's time, from the best column that gives one for most breaths."""
    first = rows[int(np.argmax(breaths))]
    starts = {candidate: seconds_of(column_of([first], candidate.column.index)[0]) for candidate in candidates[:10]}
    ordered = list(starts)
    if starts[ordered[0]] > _HOUR:  # a time of day yields to the time since the test began
        ordered.sort(key=lambda candidate: not (abs(starts[candidate]) < 120 and not candidate.foreign_unit))
    for candidate in ordered:
        cells = column_of(rows, candidate.column.index)
        time, unit = read_clock(cells, breaths, candidate.header, candidate.unit, candidate.unit_given, log)
        known = time[breaths & np.isfinite(time)]
        if len(known) > 0.5 * breaths.sum() and (len(known) == 1 or np.ptp(known) > 0):
            if candidate.foreign_unit and unit != CLOCK.name:
                raise unsure_of_unit("time", candidate.header, "is in a unit that the reader doesn't know")
            if candidate is not ordered[0]:
                log.warnings.append(f"“{ordered[0].header}” gives no running time, so “{candidate.header}” was used.")
            log.columns.append(ColumnRead(candidate.header, "time", unit))
            return time
    raise unsure_of_columns(table, f"“{ordered[0].header}” gives no running time for most rows", "time")
