"""Phases and events: from a column of phases, a column of markers, or rows of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files.columns import Candidates
from kinetics_core.files.log import Log
from kinetics_core.files.phase_words import phase_of
from kinetics_core.files.sheet import Cell, Row, column_of, key_of, text_of
from kinetics_core.files.tables import Column, Table, is_measurement
from kinetics_core.recording import ColumnRead, Marker

_EVENT_HEADINGS = {"events", "event", "markers", "ereignisse", "evenements", "eventos", "eventi"}
_PLACEHOLDERS = {"", "none", "na", "nan", "null", "keine", "aucun"}
_THRESHOLDS = {"at", "rc", "rcp", "vt", "vt1", "vt2", "lt", "peak", "max", "vo2max", "vo2peak"}

# Tidy CSV keeps a marker's own time and phase, on the first row at or after it.
TIMED_SEPARATOR = " | "
_TIMED = re.compile(r"'?(.*?) ?\[(?:(rest|warmup|ramp|recovery) )?at (-?[0-9]{1,12}(?:\.[0-9]+)?) s\]", re.IGNORECASE)


def timed_text(marker: Marker) -> str:
    when = np.format_float_positional(marker.time, precision=9, trim="-")
    return f"{text_of(marker.text).replace('|', '/')} [{marker.phase + ' ' if marker.phase else ''}at {when} s]"


def read_markers(
    rows: Sequence[Row], time: FloatArray, breaths: BoolArray, table: Table, candidates: Candidates, log: Log
) -> tuple[Marker, ...]:
    """`time` has each row's own time, and `breaths` marks the rows that were kept."""
    # A row with no time takes that of the next breath.
    following = np.minimum.accumulate(np.where(breaths, np.arange(len(rows)), len(rows))[::-1])[::-1]
    when = np.where(np.isfinite(time), time, np.append(time, np.nan)[following])
    events: list[tuple[int, Marker]] = []
    for candidate in candidates["marker"][:5]:
        found = _events(column_of(rows, candidate.column.index), when)
        if found:
            log.columns.append(ColumnRead(candidate.header, "marker", ""))
        events += found
    labelled = {candidate.column.index for meaning in ("marker", "phase") for candidate in candidates.get(meaning, [])}
    first = min(found[0].column.index for found in (candidates["time"], candidates["vo2"] or candidates["vo2_per_kg"]))
    events += _event_rows(rows, time, when, breaths, first, labelled)

    ignored = "phase" not in candidates
    marked = {(row, marker.phase) for row, marker in events if marker.phase}
    columns = [candidate.column for candidate in candidates.get("phase", [])[:5]]
    if not marked and not columns and not ignored:
        columns = _unnamed_phase_columns(table, rows)
    for column in columns:
        changes = _changes(column_of(rows, column.index), when)
        if any(marker.phase for _, marker in changes):
            log.columns.append(ColumnRead(column.header, "phase", ""))
            events += [(row, marker) for row, marker in changes if (row, marker.phase) not in marked]
            break
        if len(changes) > 1:
            log.notes.append(f"“{column.header}” names no phase that the reader knows, and was not used.")
    markers = dict.fromkeys(
        marker for _, marker in sorted(events, key=lambda pair: pair[0]) if np.isfinite(marker.time)
    )
    return tuple(_rest_after_exercise_is_recovery(sorted(markers, key=lambda marker: marker.time)))


def _rest_after_exercise_is_recovery(markers: Sequence[Marker]) -> Iterator[Marker]:
    current = None
    for marker in markers:
        if marker.phase == "rest" and current == "ramp":
            marker = replace(marker, phase="recovery")
        current = marker.phase or current
        yield marker


def _unnamed_phase_columns(table: Table, rows: Sequence[Row]) -> list[Column]:
    """Columns that hold little but the names of phases, whatever their heading."""
    found = []
    for column in table.columns:
        if not column.claims and not any(map(is_measurement, column_of(rows[:20], column.index))):
            labels = set(_labels(list(set(column_of(rows, column.index)))[:30])) - {""}
            phases = [phase for phase in map(phase_of, labels) if phase]
            if len(set(phases)) >= 2 and len(phases) >= 0.6 * len(labels):
                found.append(column)
    return found


def _labels(cells: Sequence[Cell]) -> list[str]:
    known = {cell: text_of(cell) if key_of(text_of(cell)) not in _PLACEHOLDERS else "" for cell in set(cells)}
    return [known.get(cell, "") for cell in cells]


def _changes(cells: Sequence[Cell], when: FloatArray) -> list[tuple[int, Marker]]:
    changes: list[tuple[int, Marker]] = []
    current = written = ""
    for row, label in enumerate(_labels(cells)):
        if label and label != written and key_of(written := label) != current:
            current = key_of(label)
            changes.append((row, Marker(float(when[row]), label, phase_of(label))))
    return changes


def _events(cells: Sequence[Cell], when: FloatArray) -> list[tuple[int, Marker]]:
    events = []
    labels = _labels(cells)
    for row, label in enumerate(labels):
        if not label or label == "0":
            continue
        timed = [_TIMED.fullmatch(part.strip()) for part in str(cells[row]).split(TIMED_SEPARATOR) if len(part) < 300]
        if timed and all(timed):
            events += [
                (row, Marker(float(part[3]), text_of(part[1]), phase_of(part[2] or ""))) for part in timed if part
            ]
        elif row == 0 or label != labels[row - 1]:
            events.append((row, Marker(float(when[row]), label, phase_of(label, event=True))))
    return events


def _event_rows(
    rows: Sequence[Row], time: FloatArray, when: FloatArray, breaths: BoolArray, first: int, labelled: set[int]
) -> list[tuple[int, Marker]]:
    """Rows that hold one label and at most a time: among the breaths, or listed after them."""
    events = []
    last = int(np.flatnonzero(breaths)[-1])
    listed = False
    for row in np.flatnonzero(~breaths).tolist():
        cells = [
            cell for index, cell in enumerate(rows[row]) if index >= first and index not in labelled and cell != ""
        ]
        labels = [
            label for cell, label in zip(cells, _labels(cells), strict=True) if label and not is_measurement(cell)
        ]
        numbers = sum(map(is_measurement, cells))
        if not labels:
            continue
        listed = listed or key_of(labels[0]) in _EVENT_HEADINGS
        label = labels[0] if listed else " ".join(labels)
        phase = phase_of(label, event=True)
        # After the last breath, a label among numbers is a summary of that phase and not its start.
        if numbers > np.isfinite(time[row]) and not (phase and row < last) and not (listed and np.isfinite(time[row])):
            continue
        if phase or key_of(label) in _THRESHOLDS or (numbers and (listed or row < last)):
            events.append((row, Marker(float(when[row]), label, phase)))
    return events
