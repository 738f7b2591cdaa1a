"""One measure of the load, from work rate or from a treadmill's speed and grade."""

from collections.abc import Mapping

import numpy as np

from kinetics_core.arrays import FloatArray, moving_median, runs
from kinetics_core.recording import Recording

Load = tuple[FloatArray, FloatArray]  # times, and the load at each

GLITCH_ROWS = 5  # a median of five rows removes what a cart garbles in one or two
NO_LOAD_SHARE = 0.02  # of the top load; a sensor's zero wanders by less
_DENSE_S = 8.0  # rows further apart are means, and a median of them would wipe out a stage
_SPARSE_SHARE = 0.5
# A pause to draw blood lasts half a minute, and the short rests of interval training come many times.
_LONGEST_DROPOUT_S, _MOST_DROPOUTS, _SAME_LOAD = 20.0, 3, 1.5
# The grade weighs enough for a level belt to count as recovery after a patient's first few per cent.
_WEIGHT_OF_GRADE = 0.1
_LIGHTEST_DOWNHILL = 0.5


def load_of(recording: Recording) -> Load | None:
    """Times and a measure that rises with the load, free of single-row glitches."""
    return _load_among(recording.channels, recording.time)


def _load_among(channels: Mapping[str, FloatArray], every_time: FloatArray) -> Load | None:
    measures = [channels["work_rate"]] if "work_rate" in channels else []
    if "speed" in channels:
        grade = np.nan_to_num(held(channels.get("grade", np.zeros(1))))
        measures.append(held(channels["speed"]) * np.maximum(1 + _WEIGHT_OF_GRADE * grade, _LIGHTEST_DOWNHILL))
    for measure in measures:
        time, load = _filled(every_time, measure)
        if len(load) >= GLITCH_ROWS and load.max() > load.min():
            return time, _without_glitches(time, load)
    return None


def protocol_load(recording: Recording) -> Load | None:
    """The load that was set. A cart's watts on a treadmill are calculated, and can be zero while the belt is level."""
    if recording.ergometer == "treadmill":
        belt = {name: values for name, values in recording.channels.items() if name != "work_rate"}
        if measured := _load_among(belt, recording.time):
            return measured
    return load_of(recording)


def is_on_a_belt(recording: Recording) -> bool:
    """Whether the file shows when a treadmill ran. Pedals can turn with no load, but nobody walks on a still belt."""
    speed = recording.channels.get("speed")
    return recording.ergometer == "treadmill" and speed is not None and bool(np.any(speed > 0))


def setting_of(recording: Recording, name: str) -> Load:
    """Times and values of work rate, speed or grade, free of single-row glitches; zero where the file has none."""
    if name not in recording.channels:
        return recording.time, np.zeros(len(recording.time))
    time, values = _filled(recording.time, recording.channels[name])
    return time, _without_glitches(time, values)


def held(values: FloatArray) -> FloatArray:
    """A load that is written only now and then holds until the next."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known) or len(known) >= _SPARSE_SHARE * (known[-1] - known[0] + 1):
        return values
    return values[np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))]


def _filled(time: FloatArray, values: FloatArray) -> Load:
    # Carts leave the load blank while there is none, but blanks between two loads are only missing.
    if np.isfinite(values).all():
        return time, values
    values = held(values)
    known = np.isfinite(values)
    inside = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
    rows = known | ~inside
    return time[rows], np.nan_to_num(values[rows])


def _without_glitches(time: FloatArray, load: FloatArray) -> FloatArray:
    dense = len(time) >= GLITCH_ROWS and float(np.median(np.diff(time))) < _DENSE_S
    return _without_dropouts(time, moving_median(load, GLITCH_ROWS) if dense else load)


def _without_dropouts(time: FloatArray, load: FloatArray) -> FloatArray:
    """Bridges the few moments in which the load reads zero, and then goes on much as before."""
    dropouts = [
        (start, stop)
        for start, stop in runs(load == 0)
        if start > 0
        and stop < len(load)
        and time[stop] - time[start] <= _LONGEST_DROPOUT_S
        and 0 < max(load[start - 1], load[stop]) <= _SAME_LOAD * min(load[start - 1], load[stop])
    ]
    if not dropouts or len(dropouts) > _MOST_DROPOUTS:
        return load
    bridged = load.copy()
    for start, stop in dropouts:
        bridged[start:stop] = np.interp(time[start:stop], time[[start - 1, stop]], load[[start - 1, stop]])
    return bridged
