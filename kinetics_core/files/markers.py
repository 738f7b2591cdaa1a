"""Phases and events: from a column of phases, a column of markers, or rows of their own."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files.columns import Candidates
from kinetics_core.files.log import Log
from kinetics_core.files.sheet import Cell, Row, column_of, key_of, text_of, words_of
from kinetics_core.files.tables import is_measurement
from kinetics_core.recording import ColumnRead, Marker, PhaseName

_PHASE_NAMES: dict[PhaseName, str] = {
    "rest": "rest, resting, pre-exercise, pre-test, Ruhe, Ruhephase, repos, reposo, riposo, basal, basale, vila, rust",
    "warmup": "warm-up, warming up, warm, unloaded, unloaded pedalling, unloaded pedaling, unloaded cycling, freewheel, "
    "reference, ref, Erwärmung, Aufwärmen, Aufwärmung, Aufwärmphase, Referenz, Referenzphase, unbelastetes Treten, "
    "Leertreten, échauffement, calentamiento, riscaldamento, uppvärmning, opwarming",
    "ramp": "ramp, exercise, exer, test, load, loaded, work, incremental, stage, step, Belastung, Belastungsphase, Last, "
    "Rampe, Stufe, Testphase, exercice, effort, charge, palier, ejercicio, esfuerzo, carga, rampa, esercizio, sforzo, "
    "carico, arbete, belastning, inspanning",
    "recovery": "recovery, recov, rec, active recovery, passive recovery, cool-down, post-exercise, Erholung, "
    "Erholungsphase, Nachbelastung, Abwärmen, récupération, récup, recuperación, recupero, defaticamento, "
    "återhämtning, herstel",
}
_PHASES = {key_of(name): phase for phase, names in _PHASE_NAMES.items() for name in names.split(",")}
_BEGINS = {"start", "starts", "begin", "beginn", "onset", "debut", "inicio", "inizio"}
_ENDS = {"stop", "end", "ende", "fin", "fine", "stopp", "arret"}
_FILLERS = {"phase", "fase", "of", "the", "de", "du", "del", "der", "di", "la", "w", "watt", "watts"}
_EVENT_HEADINGS = {"events", "event", "markers", "ereignisse", "evenements", "eventos", "eventi"}
_PLACEHOLDERS = {"", "none", "na", "nan", "null", "keine", "aucun"}
_THRESHOLDS = {"at", "rc", "rcp", "vt", "vt1", "vt2", "lt", "peak", "max", "vo2max", "vo2peak"}

# Tidy CSV keeps a marker's own time and phase, on the first row at or after it.
TIMED_SEPARATOR = " | "
_TIMED = re.compile(r"'?(.*?) ?\[(?:(rest|warmup|ramp|recovery) )?at (-?[0-9]{1,12}(?:\.[0-9]+)?) s\]", re.IGNORECASE)


def timed_text(marker: Marker) -> str:
    when = np.format_float_positional(marker.time, precision=9, trim="-")
    return f"{text_of(marker.text).replace('|', '/')} [{marker.phase + ' ' if marker.phase else ''}at {when} s]"


@lru_cache(maxsize=1024)
def phase_of(text: str, *, event: bool = False) -> PhaseName | None:
    """The phase that begins with this label. The end of exercise is the start of recovery."""
    words = [word for word in words_of(re.sub(r"\b[lL]['’]", "", text)) if word not in _FILLERS]
    words = [word.rstrip("0123456789") for word in words if not re.fullmatch(r"[0-9]+w?", word)]
    name = "".join(word for word in words if word not in _BEGINS | _ENDS)
    phase = _PHASES.get(name)
    # "Start test" and "End test" are said of the whole recording, rest and recovery included.
    if name == "test" and event and len(words) > 1:
        return None
    if _ENDS.intersection(words):
        return "recovery" if phase == "ramp" and name not in ("stage", "step", "stufe", "palier") else None
    return phase


def read_markers(
    rows: Sequence[Row], time: FloatArray, breaths: BoolArray, candidates: Candidates, log: Log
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
    labelled = {candidate.column.index for meaning in ("marker", "phase") for candidate in candidates[meaning]}
    first = min(found[0].column.index for found in (candidates["time"], candidates["vo2"] or candidates["vo2_per_kg"]))
    events += _event_rows(rows, time, when, breaths, first, labelled)

    marked = {(row, marker.phase) for row, marker in events if marker.phase}
    for candidate in candidates["phase"][:5]:
        changes = _changes(column_of(rows, candidate.column.index), when)
        if any(marker.phase for _, marker in changes):
            log.columns.append(ColumnRead(candidate.header, "phase", ""))
            events += [(row, marker) for row, marker in changes if (row, marker.phase) not in marked]
            break
        if len(changes) > 1:
            log.notes.append(f"“{candidate.header}” names no phase that the reader knows, and was not used.")
    markers = dict.fromkeys(
        marker for _, marker in sorted(events, key=lambda pair: pair[0]) if np.isfinite(marker.time)
    )
    return tuple(sorted(markers, key=lambda marker: marker.time))


def _labels(cells: Sequence[Cell]) -> list[str]:
    known = {cell: text_of(cell) if key_of(text_of(cell)) not in _PLACEHOLDERS else "" for cell in set(cells)}
    return [known.get(cell, "") for cell in cells]


def _changes(cells: Sequence[Cell], when: FloatArray) -> list[tuple[int, Marker]]:
    changes: list[tuple[int, Marker]] = []
    current = ""
    for row, label in enumerate(_labels(cells)):
        if label and label.casefold() != current:
            current = label.casefold()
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
        if not labels or numbers > np.isfinite(time[row]):
            continue
        label = " ".join(labels)
        phase = phase_of(label, event=True)
        if key_of(label) in _EVENT_HEADINGS:
            listed = True
        elif phase or key_of(label) in _THRESHOLDS or (numbers and (listed or row < last)):
            events.append((row, Marker(float(when[row]), label, phase)))
    return events
