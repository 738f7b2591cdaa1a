"""Heart rate, blood pressure, saturation and load, which go on in rows that hold no V̇O₂."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from kinetics_core.arrays import FloatArray, IntArray
from kinetics_core.files.columns.candidates import Candidates
from kinetics_core.files.columns.channels import read_channel
from kinetics_core.files.columns.rows import KeptRows, TimedRows
from kinetics_core.files.layout import SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import has_numbers
from kinetics_core.files.sheet import Row, column_of
from kinetics_core.recording import CHANNELS, LOADS

Series = tuple[FloatArray, FloatArray]

WITHOUT_THE_MASK = ("heart_rate", "systolic", "diastolic", "spo2", *LOADS)
# Monitoring may begin well before the mask is on and go on well after, but a row further off is a slip or a total.
FURTHEST_FROM_A_BREATH_S = 1800.0

# Tidy CSV has one row for each breath, so a reading made between breaths stands in this column, with its own time.
TIDY_COLUMN = "between_breaths"
_TIDY_READING = re.compile(r"([a-z0-9_]+) (-?[0-9]{1,9}(?:\.[0-9]+)?) at (-?[0-9]{1,12}(?:\.[0-9]+)?) s")


def tidy_reading(name: str, time: float, value: float) -> str:
    channel = CHANNELS[name]
    shown, when = (np.format_float_positional(each, precision=9, trim="-") for each in (value * channel.scale, time))
    return f"{channel.tidy_name} {shown} at {when} s"


def read_vital_signs(
    test: TimedRows, channels: Mapping[str, FloatArray], table: SheetTable, candidates: Candidates, log: Log
) -> dict[str, Series]:
    """Every value with its time. `channels` holds those of the breaths."""
    rows, time, kept = test.rows, test.time, test.kept
    signs = {name: known(time[kept], channels[name]) for name in WITHOUT_THE_MASK if name in channels}
    others = _other_rows(test)
    if len(others):
        every = np.sort(np.concatenate([kept, others]))
        every = every[np.argsort(time[every], kind="stable")]
        timed = KeptRows([rows[row] for row in every.tolist()], time[every], _vo2_at(time[every], time[kept], channels))
        for name in WITHOUT_THE_MASK:
            values = _in_every_row(name, timed, name in channels, candidates, log)
            if values is not None:
                signs[name] = known(timed.time, values)
    for name, series in _from_tidy_column(rows, table):
        signs[name] = joined(signs.get(name), series)
    return signs


def known(time: FloatArray, values: FloatArray) -> Series:
    filled = np.isfinite(time) & np.isfinite(values)
    return time[filled], values[filled]


def joined(first: Series | None, second: Series) -> Series:
    time, values = second if first is None else (np.concatenate(pair) for pair in zip(first, second, strict=True))
    order = np.argsort(time, kind="stable")
    return time[order], values[order]


def with_loads_set_between_breaths(
    channels: Mapping[str, FloatArray], signs: Mapping[str, Series], time: FloatArray
) -> dict[str, FloatArray]:
    """Where a load is noted only in rows of its own, each breath gets the last one before it."""
    found = dict(channels)
    for name in signs.keys() & set(LOADS) - channels.keys():
        noted_at, loads = signs[name]
        held = np.append(np.nan, loads)[np.searchsorted(noted_at, time, side="right")]
        if np.any(held > 0):
            found[name] = held
    return {name: found[name] for name in CHANNELS if name in found}


def _vo2_at(time: FloatArray, breath_time: FloatArray, channels: Mapping[str, FloatArray]) -> FloatArray:
    return np.asarray(np.interp(time, breath_time, channels["vo2"]))


def _other_rows(test: TimedRows) -> IntArray:
    """Rows of measurements that are no breaths, and whose time fits between those of the breaths around them."""
    rows, time, kept = test.rows, test.time, test.kept
    others = np.flatnonzero(np.isfinite(time) & ~test.is_breath)
    first, last = time[kept[0]] - FURTHEST_FROM_A_BREATH_S, time[kept[-1]] + FURTHEST_FROM_A_BREATH_S
    bounds = np.concatenate([[first], time[kept], [last]])
    place = np.searchsorted(kept, others)
    fitting = others[(bounds[place] <= time[others]) & (time[others] <= bounds[place + 1])]
    return np.array([row for row in fitting.tolist() if has_numbers(rows[row])], dtype=np.intp)


def _in_every_row(
    name: str, timed: KeptRows, among_breaths: bool, candidates: Candidates, log: Log
) -> FloatArray | None:
    """From the column that the breaths were read from, or else from one that is filled between them only."""
    used = {column.header for column in log.columns}
    wanted = {
        meaning: [candidate for candidate in found if (candidate.header in used) == among_breaths]
        for meaning, found in candidates.items()
    }
    own_log = Log()
    values = read_channel(name, timed, wanted, own_log)
    if values is not None and not among_breaths:
        log.columns += [column for column in own_log.columns if column not in log.columns]
        log.warnings += own_log.warnings
    return values


def _from_tidy_column(rows: Sequence[Row], table: SheetTable) -> Iterator[tuple[str, Series]]:
    for column in table.columns:
        if column.name == TIDY_COLUMN:
            readings = _TIDY_READING.findall(" ".join(map(str, column_of(rows, column.index))))
            for name in WITHOUT_THE_MASK:
                channel = CHANNELS[name]
                pairs = [(when, shown) for tidy_name, shown, when in readings if tidy_name == channel.tidy_name]
                if pairs:
                    time, shown = np.array(pairs, dtype=float).T
                    yield name, (time, shown / channel.scale)
