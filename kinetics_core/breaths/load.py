"""Phase boundaries read from work rate, treadmill speed and grade, or cadence."""

from dataclasses import replace

import numpy as np

from kinetics_core.arrays import FloatArray, moving_median, runs
from kinetics_core.recording import PhaseName, Recording

_SHORTEST_WARMUP_S = 50.0
_LONGEST_PAUSE_S = 45.0
_SETTLING_S = 12.0
_PEDALLING_RPM = 20.0


def load_of(recording: Recording) -> tuple[FloatArray, FloatArray] | None:
    """Times and a measure that rises with the load, free of single-row glitches."""
    channels = recording.channels
    measures = [channels["work_rate"]] if "work_rate" in channels else []
    if "speed" in channels:
        # The grade weighs enough for a level belt to count as recovery after a patient's first few per cent.
        slope = np.maximum(1 + 0.1 * np.nan_to_num(_held(channels.get("grade", np.zeros(1)))), 0.5)
        measures.append(_held(channels["speed"]) * slope)
    for measure in map(_held, measures):
        known = np.isfinite(measure)
        # Carts leave the load blank while there is none, but blanks between two loads are only missing.
        inside = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
        rows = known | ~inside
        load = np.nan_to_num(measure[rows])
        if len(load) >= 5 and np.ptp(load) > 0:
            dense = np.median(np.diff(recording.time[rows])) < 8
            return recording.time[rows], moving_median(load, 5) if dense else load
    return None


def _protocol_load(recording: Recording) -> tuple[FloatArray, FloatArray] | None:
    """A cart's watts on a treadmill are calculated, and can be zero while the belt is level."""
    if recording.ergometer == "treadmill":
        belt = {name: values for name, values in recording.channels.items() if name != "work_rate"}
        if measured := load_of(replace(recording, channels=belt)):
            return measured
    return load_of(recording)


def _held(values: FloatArray) -> FloatArray:
    """A load that is written only now and then holds until the next."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known) or len(known) >= 0.5 * (known[-1] - known[0] + 1):
        return values
    return values[np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))]


def starts_from_load(recording: Recording) -> dict[PhaseName, float]:
    starts: dict[PhaseName, float] = {}
    measured = _protocol_load(recording)
    if measured is not None and measured[1].max() > 0:
        starts = _starts(*measured)
    elif "grade" in recording.channels:
        # Walking may begin on the level, so the grade alone shows only the end of exercise.
        grade = moving_median(np.nan_to_num(_held(recording.channels["grade"])), 5)
        if grade.max() > 0 and (end := _starts(recording.time, grade).get("recovery")) is not None:
            starts["recovery"] = end
    pedalling = _pedalling(recording)
    if pedalling is not None:
        # Unloaded pedalling shows in the cadence alone.
        if "warmup" not in starts and starts.get("ramp", -np.inf) - pedalling[0] >= _SHORTEST_WARMUP_S:
            starts["warmup"] = pedalling[0]
        if measured is None and pedalling[0] > recording.time[0]:
            starts["warmup"] = pedalling[0]
        if pedalling[1] is not None:
            starts.setdefault("recovery", pedalling[1])
    return starts


def next_bout(recording: Recording, recovery: float) -> float | None:
    """When the load rises again after the start of recovery."""
    measured = _protocol_load(recording)
    if measured is None:
        return None
    time, load = measured
    later = time >= recovery
    again = np.flatnonzero(load[later] - np.minimum.accumulate(load[later]) > 0.5 * load.max())
    return float(time[later][again[0]]) if len(again) else None


def _starts(time: FloatArray, load: FloatArray) -> dict[PhaseName, float]:
    starts: dict[PhaseName, float] = {}
    top = int(np.flatnonzero(load >= 0.98 * load.max())[-1])
    stop = _end_of_exercise(time, load, top)
    if stop is not None:
        starts["recovery"] = float(time[stop])
    first = _start_of_last_rise(time[: top + 1], load[: top + 1])
    time, load = time[first : top + 1], load[first : top + 1]
    rise = _end_of_plateau(time, load)
    starts["ramp"] = float(time[0])
    if rise is not None and _is_warmup(time, load, rise):
        starts["warmup"], starts["ramp"] = float(time[0]), float(time[rise])
    return starts


def _end_of_exercise(time: FloatArray, load: FloatArray, top: int) -> int | None:
    for start, stop in runs(load[top:] < 0.9 * load[top]):
        lasting = top + stop == len(load) or time[top + stop] - time[top + start] > _LONGEST_PAUSE_S
        if lasting and load[top + start : top + stop].min() < 0.8 * load[top]:
            return top + start
    return None


def _start_of_last_rise(time: FloatArray, load: FloatArray) -> int:
    """The first loaded row, or where the load last came down for longer than a pause."""
    first = int(np.argmax(load > 0.02 * load[-1]))
    while True:
        lowered = load[first:] < np.maximum.accumulate(load[first:]) - 0.15 * load[-1]
        long = [(a, b) for a, b in runs(lowered) if time[first + b - 1] - time[first + a] > _LONGEST_PAUSE_S]
        if not long:
            return first
        first += long[0][0]
        lowest = float(np.median(load[first:][time[first:] <= time[first] + _LONGEST_PAUSE_S]))
        first += int(np.argmax(load[first:] <= lowest + 0.02 * load[-1]))
        first += int(np.argmax(load[first:] > 0.02 * load[-1]))


def _end_of_plateau(time: FloatArray, load: FloatArray) -> int | None:
    """The row from which the load stays above its first level."""
    early = (time >= time[0] + _SETTLING_S) & (time <= time[0] + _SHORTEST_WARMUP_S)
    if not early.any():
        return None
    level = float(np.median(load[early]))
    wobble = 3 * float(np.median(np.abs(load[early] - level))) + 0.002 * load[-1]
    rise = int(np.flatnonzero(load <= level + wobble)[-1]) + 1
    if rise == len(load) or load[-1] < 1.15 * level:
        return None
    # Within the wobble a steady ramp looks flat too.
    climb = (load[-1] - level) / max(time[-1] - time[rise], 1.0)
    plateau = slice(int(np.argmax(early)), rise)
    if rise - plateau.start >= 3 and np.ptp(time[plateau]) > 0:
        drift = np.polyfit(time[plateau] - time[0], load[plateau], 1)[0]
        if drift > 0.4 * climb:
            return None
    return rise


def _is_warmup(time: FloatArray, load: FloatArray, rise: int) -> bool:
    """A first level that lasts no longer than the following ones is the first stage of a step test."""
    length = time[rise] - time[0]
    if length < _SHORTEST_WARMUP_S:
        return False
    grid = np.arange(time[rise], time[-1] + 1)
    held = load[np.searchsorted(time, grid, "right") - 1]
    # The last stage ends when the patient does, so a single one says nothing about their length.
    if np.mean(held >= 0.97 * load[-1]) > 0.7:
        return False
    stages = np.searchsorted(np.sort(held), held + 0.015 * load[-1]) - np.searchsorted(
        np.sort(held), held - 0.015 * load[-1]
    )
    return bool(length > 1.3 * np.median(stages))


def _pedalling(recording: Recording) -> tuple[float, float | None] | None:
    """When the longest stretch of pedalling began, and when it ended if the recording goes on."""
    if "cadence" not in recording.channels:
        return None
    stretches = runs(moving_median(np.nan_to_num(recording.channels["cadence"]), 5) >= _PEDALLING_RPM)
    if not stretches:
        return None
    time = recording.time
    start, stop = max(stretches, key=lambda run: time[run[1] - 1] - time[run[0]])
    if stop == len(time):
        return float(time[start]), None
    # Pedalling often goes on into recovery, so its end marks the end of exercise only near peak V̇O₂.
    smooth = moving_median(recording.vo2, 9)
    return float(time[start]), float(time[stop]) if smooth[stop - 1] >= 0.88 * smooth.max() else None
