"""A recording as tidy CSV, which the reader takes back unchanged. It holds no name, record number or birth date."""

import math
from collections import Counter

import numpy as np

from kinetics_core.files.columns import TIDY_COLUMN, tidy_reading
from kinetics_core.files.markers import TIMED_SEPARATOR, timed_text
from kinetics_core.recording import CHANNELS, OTHER_ERGOMETER_WORDS, Recording
from kinetics_core.text import csv_text

_MOST_READINGS_IN_A_CELL = 500  # a spreadsheet's cell holds 32,767 characters


def tidy_csv(recording: Recording, diagnosis: str | None = None) -> str:
    """The file's own diagnosis is free text that could name the person, so only the caller's is written."""
    columns: dict[str, list[object]] = {"time_s": [_number(time) for time in recording.time.tolist()]}
    for name, channel in CHANNELS.items():
        if name in recording.channels:
            header = channel.tidy_name + ("_stpd" if name == "ve" and recording.ventilation_in_stpd else "")
            columns[header] = [_number(value) for value in (recording.channels[name] * channel.scale).tolist()]
    columns |= {name: cells for name, cells in _phases_and_markers(recording).items() if any(cells)}
    if any(readings := _between_breaths(recording)):
        columns[TIDY_COLUMN] = readings
    patient, other = recording.patient, recording.other_ergometer
    constants = {
        "age": _number(patient.age),
        "sex": patient.sex,
        "mass_kg": _number(patient.mass_kg),
        "height_cm": _number(patient.height_cm),
        "nyha": patient.nyha,
        "ejection_fraction": _number(patient.ejection_fraction),
        "beta_blocker": {True: "yes", False: "no", None: None}[patient.beta_blocker],
        "diagnosis": diagnosis,
        "fev1_l": _number(patient.fev1_l),
        "mvv_l_min": _number(patient.mvv_l_min),
        "cart_vt1_ml_min": _number(recording.cart_thresholds.get("vt1")),
        "cart_rcp_ml_min": _number(recording.cart_thresholds.get("rcp")),
        "ergometer": OTHER_ERGOMETER_WORDS[other] if other else recording.ergometer,
        "test_date": recording.tested_on,
        "origin": "simulated" if recording.simulated else None,
    }
    columns |= {name: [value] * len(recording.time) for name, value in constants.items() if value is not None}
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def _number(value: float | None) -> float | None:
    # Twelve digits keep every measurement and drop the noise of converting units.
    if value is None or not math.isfinite(value):
        return None
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() else rounded


def _between_breaths(recording: Recording) -> list[object]:
    """The readings that no breath's row holds, each with its own time, on the first row after it."""
    readings = []
    for name, (time, values) in recording.vital_signs.items():
        in_rows = Counter(
            zip(recording.time.tolist(), recording.channels.get(name, np.empty(0)).tolist(), strict=False)
        )
        between = Counter(zip(time.tolist(), values.tolist(), strict=True)) - in_rows
        readings += [(when, tidy_reading(name, when, value)) for when, value in between.elements()]
    cells: list[list[str]] = [[] for _ in recording.time]
    last_with_room = len(cells) - 1
    for when, text in sorted(readings, reverse=True):
        row = min(int(np.searchsorted(recording.time, when)), last_with_room)
        cells[row].insert(0, text)
        if len(cells[row]) == _MOST_READINGS_IN_A_CELL:
            last_with_room = max(row - 1, 0)
    return [TIMED_SEPARATOR.join(texts) for texts in cells]


def _phases_and_markers(recording: Recording) -> dict[str, list[object]]:
    """Each row's phase. A marker that this column can't give back is written out with its own time."""
    count = len(recording.time)
    starts: dict[int, str] = {}
    notes: list[list[str]] = [[] for _ in range(count)]
    markers = sorted(recording.markers, key=lambda marker: marker.time)
    rows = np.searchsorted(recording.time, [marker.time for marker in markers]).tolist()
    current = None
    for number, (marker, row) in enumerate(zip(markers, rows, strict=True)):
        alone = row not in rows[max(number - 1, 0) : number] + rows[number + 1 : number + 2]
        on_its_row = row < count and recording.time[row] == marker.time
        if not (alone and on_its_row and marker.phase not in (None, current)):
            notes[min(row, count - 1)].append(timed_text(marker))
        if marker.phase:
            starts[row] = current = marker.phase
    phases: list[object] = []
    for row in range(count):
        phases.append(starts.get(row, phases[-1] if phases else ""))
    return {"phase": phases, "marker": [TIMED_SEPARATOR.join(texts) for texts in notes]}
