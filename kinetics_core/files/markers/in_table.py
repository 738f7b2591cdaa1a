"""Phases and events: from a column of phases, a column of markers, or rows of their own."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.columns import Candidates, TimedRows
from kinetics_core.files.layout import Column, SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import is_measurement
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Cell, Row, column_of, key_of, text_of
from kinetics_core.files.vocabulary.phase_words import phase_of, phases_by_letter
from kinetics_core.files.vocabulary.words import keys_of
from kinetics_core.recording import ColumnRead, Marker

_PLACEHOLDERS = {"", *keys_of("nothing")}
_THRESHOLDS = {*keys_of("vt1", "details"), *keys_of("rcp", "details"), "vt", "peak", "max", "vo2max", "vo2peak"}
_LETTER = re.compile(r"[^\W\d]")
_SLACK_S = 15.0  # by which an event may be written before or after its place among the breaths
_MOST_SEARCHED = 200  # columns
# A column with no known heading must look very much like one of phases.
_MOST_LABELS, _SHARE_OF_PHASE_LABELS, _FEWEST_LETTERS = 30, 0.6, 3
_LONGEST_TIMED_TEXT = 300

# Tidy CSV keeps a marker's own time and phase, on the first row at or after it.
TIMED_SEPARATOR = " | "
_TIMED = re.compile(r"'?(.*?) ?\[(?:(rest|warmup|ramp|recovery) )?at (-?[0-9]{1,12}(?:\.[0-9]+)?) s\]", re.IGNORECASE)


def timed_text(marker: Marker) -> str:
    when = np.format_float_positional(marker.time, precision=9, trim="-")
    return f"{text_of(marker.text).replace('|', '/')} [{marker.phase + ' ' if marker.phase else ''}at {when} s]"


def read_markers(test: TimedRows, table: SheetTable, candidates: Candidates, log: Log) -> tuple[Marker, ...]:
    """The markers in the order of time."""
    rows, time, breaths = test.rows, test.time, test.is_breath
    when = _placed(time, breaths)
    events: list[tuple[int, Marker]] = []
    for candidate in candidates["marker"]:
        found = _events(column_of(rows, candidate.column.index), when)
        if found:
            log.columns.append(ColumnRead(candidate.header, "marker", ""))
        events += found
    labelled = {candidate.column.index for meaning in ("marker", "phase") for candidate in candidates.get(meaning, [])}
    first = min(found[0].column.index for found in (candidates["time"], candidates["vo2"] or candidates["vo2_per_kg"]))
    events += _event_rows(rows, time, when, breaths, first, labelled)
    numbered = (number_of(cell) for row, _ in events if not breaths[row] for cell in rows[row][first : first + 1])
    if log.assumed_for_events and any(map(np.isfinite, numbered)):
        log.warnings.append(remarks.EVENT_UNIT_ASSUMED(unit=log.assumed_for_events))

    ignored = "phase" not in candidates
    marked = {(row, marker.phase) for row, marker in events if marker.phase}
    columns = [candidate.column for candidate in candidates.get("phase", [])]
    if not marked and not ignored:
        columns += _unnamed_phase_columns(table, rows, labelled)
    for column in columns:
        cells = column_of(rows, column.index)
        changes = _changes(cells if column.index in labelled else _only_words(cells), when)
        if any(marker.phase for _, marker in changes):
            log.columns.append(ColumnRead(column.header, "phase", ""))
            events += [(row, marker) for row, marker in changes if (row, marker.phase) not in marked]
            break
        if len(changes) > 1:
            log.notes.append(remarks.UNKNOWN_PHASES(header=column.header))
    markers = dict.fromkeys(
        marker for _, marker in sorted(events, key=lambda pair: pair[0]) if np.isfinite(marker.time)
    )
    return tuple(_rest_after_exercise_is_recovery(sorted(markers, key=lambda marker: marker.time)))


def _placed(time: FloatArray, breaths: BoolArray) -> FloatArray:
    # Each row's time. One with none takes that of the next timed row, which may hold heart rate alone.
    previous, following = np.maximum.accumulate(np.where(breaths, time, -np.inf)), _next(time, breaths)
    # A time that doesn't fit between its breaths is the phase's own clock, its length, or a filler.
    unfit = np.isfinite(following) & ((time < previous - _SLACK_S) | (time > following + _SLACK_S))
    own = np.isfinite(time) & ~unfit
    return np.where(own | np.isfinite(following), _next(time, own), np.nan)


def _next(time: FloatArray, among: BoolArray) -> FloatArray:
    rows = np.minimum.accumulate(np.where(among, np.arange(len(time)), len(time))[::-1])[::-1]
    return np.append(time, np.nan)[rows]


def _rest_after_exercise_is_recovery(markers: Sequence[Marker]) -> Iterator[Marker]:
    current = None
    for marker in markers:
        if marker.phase == "rest" and current == "ramp":
            marker = replace(marker, phase="recovery")
        current = marker.phase or current
        yield marker


def _unnamed_phase_columns(table: SheetTable, rows: Sequence[Row], labelled: set[int]) -> Iterator[Column]:
    """Columns whose words are little but the names of phases, under any heading or none, and even among numbers."""
    named = {column.index: column for column in table.columns}
    for index, cells in enumerate(islice(zip_longest(*rows, fillvalue=""), _MOST_SEARCHED)):
        words = set() if index in labelled else _words_among(cells)
        if len(words) < 2:
            continue
        labels = set(_labels(list(words))) - {""} if len(words) <= _MOST_LABELS else set()
        phases = [phase for phase in map(phase_of, labels) if phase]
        mostly_phases = len(set(phases)) >= 2 and len(phases) >= _SHARE_OF_PHASE_LABELS * len(labels)
        if mostly_phases or len(phases_by_letter(labels)) >= _FEWEST_LETTERS:
            yield named.get(index) or Column(index, f"Column {index + 1}", "", ())


def _words_among(cells: Sequence[Any]) -> set[str]:
    """Nearly all columns hold one value or nothing but numbers and blanks, and the first lines tell that quickly."""
    if cells[-1] == cells[0] and cells.count(cells[0]) == len(cells):
        return set()
    with suppress(TypeError):
        sum(filter(None, cells))
        return set()
    texts = [cell for cell in set(cells) if isinstance(cell, str)]
    return {text for text in texts if text.strip(" *")[:1].isalpha()} if _LETTER.search("".join(texts)) else set()


def _only_words(cells: Sequence[Cell]) -> list[Cell]:
    return ["" if is_measurement(cell) else cell for cell in cells]


def _labels(cells: Sequence[Cell]) -> list[str]:
    known = {cell: text_of(cell) if key_of(text_of(cell)) not in _PLACEHOLDERS else "" for cell in set(cells)}
    return [known.get(cell, "") for cell in cells]


def _changes(cells: Sequence[Cell], when: FloatArray) -> list[tuple[int, Marker]]:
    changes: list[tuple[int, Marker]] = []
    current = ""
    labels = _labels(cells)
    letters = phases_by_letter(set(labels) - {""})
    for row, label in enumerate(labels):
        if label and key_of(label) != current:
            current = key_of(label)
            changes.append((row, Marker(float(when[row]), label, letters.get(label) or phase_of(label))))
    return changes


def _events(cells: Sequence[Cell], when: FloatArray) -> list[tuple[int, Marker]]:
    events = []
    labels = _labels(cells)
    for row, label in enumerate(labels):
        if not label or label == "0":
            continue
        timed = [
            _TIMED.fullmatch(part.strip())
            for part in str(cells[row]).split(TIMED_SEPARATOR)
            if len(part) < _LONGEST_TIMED_TEXT
        ]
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
        words = [cell for cell in cells if not is_measurement(cell)]
        labels = [label for label in _labels(words) if label]
        numbers = len(cells) - len(words)
        if not labels:
            # To the left of the table stand patient details, so only a word with nothing else counts there.
            beside = [text for text in _labels(rows[row][:first]) if text]
            if len(beside) == 1 and row < last and not labelled.intersection(range(first)):
                phase = phase_of(beside[0], event=True)
                events += [(row, Marker(float(when[row]), beside[0], phase))] if phase else []
            continue
        listed = listed or key_of(labels[0]) in keys_of("events")
        label = labels[0] if listed else " ".join(labels)
        phase = phase_of(label, event=True)
        if not phase and row < last and not listed and (phase := phase_of(labels[0], event=True)):
            label = labels[0]  # with a remark beside it, or repeated across merged cells
        # After the last breath, a label among numbers is a summary of that phase and not its start.
        has_time = bool(np.isfinite(time[row]))
        among_numbers = numbers > has_time
        if among_numbers and not (phase and row < last) and not (listed and has_time):
            continue
        if phase or key_of(label) in _THRESHOLDS or (numbers and (listed or row < last)):
            events.append((row, Marker(float(when[row]), label, phase)))
    return events
