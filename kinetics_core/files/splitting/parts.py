"""The rows of one test: those of one subject, on one run of the clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.columns import SMALLEST_VO2, Candidates, Oxygen, read_oxygen
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.layout import SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.sheet import Row
from kinetics_core.files.size_limits import check_test
from kinetics_core.files.splitting.subjects import SubjectRows
from kinetics_core.files.time import choose_time, joined_across_phases, restarts


@dataclass(frozen=True, eq=False)
class MappedTable:
    """A table with the columns that may hold each quantity, and what was noted on the way there."""

    container: str
    table: SheetTable
    candidates: Candidates
    hints: ReadHints
    log: Log


@dataclass(frozen=True, eq=False)
class Part:
    """Rows on one run of the clock. `alone` says that details around the table can belong to no other test."""

    source: MappedTable
    rows: Sequence[Row]
    time: FloatArray
    vo2: FloatArray
    oxygen: Oxygen
    cart_mass: float | None
    alone: bool
    log: Log

    @property
    def measured(self) -> BoolArray:
        return np.isfinite(self.time) & (self.vo2 > SMALLEST_VO2)


def parts_of(source: MappedTable, group: SubjectRows) -> list[Part]:
    check_test(len(group.rows))
    log = source.log.copy()
    oxygen, cart_mass = read_oxygen(source.table, group.rows, source.candidates)
    time = choose_time(source.table, source.candidates["time"], group.rows, oxygen.values > SMALLEST_VO2, log)
    measured = np.flatnonzero(np.isfinite(time) & (oxygen.values > SMALLEST_VO2))
    time = joined_across_phases(group.rows, time, measured, source.candidates, log)
    edges = [0, *(int(measured[row - 1]) + 1 for row in restarts(time[measured])), len(time)]
    if len(edges) > 2:
        log.warnings.append(remarks.CLOCK_RESTARTS())
    alone = group.subject is None and len(edges) == 2
    return [
        Part(
            source,
            group.rows[a:b],
            time[a:b],
            oxygen.values[a:b],
            oxygen,
            cart_mass if len(edges) == 2 else None,
            alone,
            log.copy(),
        )
        for a, b in pairwise(edges)
    ]
