"""Blood pressures in a table of their own, as carts write them when the cuff is read every few minutes."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.columns import (
    FURTHEST_FROM_A_BREATH_S,
    KeptRows,
    Series,
    candidates_among,
    known,
    read_channel,
)
from kinetics_core.files.hints import ReadHints, Unsure
from kinetics_core.files.layout import SheetTable, meanings_in, table_under
from kinetics_core.files.log import Log
from kinetics_core.files.sheet import Row, Sheet, column_of
from kinetics_core.files.time import read_clock

_PRESSURES = {"systolic", "diastolic", "blood_pressure"}
_MOST_ROWS = 2_000


def pressures_in(blocks: Iterable[Sequence[Row]], breath_time: FloatArray, log: Log) -> dict[str, Series]:
    """From the first table of times and pressures that is on the clock of the breaths."""
    for table in (table for rows in blocks for table in _tables(rows[:_MOST_ROWS])):
        with suppress(InputError, Unsure):
            if pressures := _read(table, breath_time, log):
                return pressures
        log.notes.append(remarks.PRESSURE_TABLE_UNUSED())
    return {}


def _tables(rows: Sequence[Row]) -> Iterator[SheetTable]:
    headers = {}
    for number, row in enumerate(rows):
        meanings = set().union(*meanings_in(row))
        if "time" in meanings and meanings & {"vo2", "vo2_per_kg", *_PRESSURES}:
            headers[number] = meanings
    for start, stop in zip(headers, [*list(headers)[1:], len(rows)], strict=False):
        if headers[start] & _PRESSURES and (table := table_under(Sheet(rows), start, stop, start)):
            yield table


def _read(table: SheetTable, breath_time: FloatArray, log: Log) -> dict[str, Series]:
    candidates = candidates_among(table, ReadHints())
    if not candidates["time"]:
        return {}
    own_log, count = Log(), len(table.rows)
    rows = KeptRows(table.rows, np.zeros(count), np.ones(count))
    systolic, diastolic = (read_channel(name, rows, candidates, own_log) for name in ("systolic", "diastolic"))
    if systolic is None:
        return {}
    clock = candidates["time"][0]
    cells = column_of(table.rows, clock.column.index)
    time, _ = read_clock(cells, np.isfinite(systolic), clock.header, clock.unit, clock.unit is not None, own_log)
    read_at = known(time, systolic)[0]
    during = (read_at >= breath_time[0]) & (read_at <= breath_time[-1])
    near = np.abs(read_at - np.clip(read_at, breath_time[0], breath_time[-1])) <= FURTHEST_FROM_A_BREATH_S
    if not during.any() or not near.all() or np.any(np.diff(read_at) < 0):
        return {}
    log.columns += dict.fromkeys(own_log.columns)
    log.notes.append(remarks.PRESSURE_TABLE())
    pressures = {"systolic": systolic, "diastolic": diastolic}
    return {name: known(time, values) for name, values in pressures.items() if values is not None}
