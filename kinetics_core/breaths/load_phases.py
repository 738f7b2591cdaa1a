"""Phase boundaries read from work rate, treadmill speed and grade, or cadence."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray, depth_of_dips, moving_median, runs
from kinetics_core.breaths.load import GLITCH_ROWS, NO_LOAD_SHARE, Load, held
from kinetics_core.fitting.linear import straight_line
from kinetics_core.recording import PhaseName, Recording

PEDALLING_RPM = 20.0
_SHORTEST_WARMUP_S = 50.0
_LONGEST_PAUSE_S = 45.0  # step tests pause for up to half a minute to draw blood
_SETTLING_S = 12.0  # an ergometer needs this long to reach its first load

# Shares of the top load.
_AT_THE_TOP = 0.98
_EASED, _ENDED = 0.9, 0.8  # exercise ends where the load eases, if it then goes on down
_LOWERED = 0.15
_NEXT_BOUT = _STILL_EXERCISE = 0.5
_SAME_STAGE = 0.015
_LAST_STAGE = 0.97
_LEAST_WOBBLE = 0.002

_LOWERED_FROM_BEFORE = 0.2  # of the load before: a light bout comes down by little of a runner's top load
_WOBBLE_DEVIATIONS = 3.0
_LEAST_CLIMB = 1.15  # times the first level
_STEEPEST_DRIFT = 0.4  # of the ramp's climb
_MOSTLY = 0.7
_LONGER_THAN_A_STAGE = 1.3
_NEAR_PEAK_SHARE = 0.88
_SMOOTH_BREATHS = 9


@dataclass(frozen=True, eq=False)
class LastRise:
    """The load from where it last came down, or began, to the end of exercise."""

    time: FloatArray
    load: FloatArray
    recovery: float | None
    earlier_top: float  # of any bout before it; zero if this is the first


def last_rise(time: FloatArray, load: FloatArray) -> LastRise:
    """The rise that reaches the highest load, or the last of several that do."""
    top = int(np.flatnonzero(load >= _AT_THE_TOP * load.max())[-1])
    stop = _end_of_exercise(time, load, top)
    first, earlier_top = _start_of_last_rise(time[: top + 1], load[: top + 1])
    first = _from_zero(time, load, first)
    recovery = None if stop is None else float(time[stop])
    return LastRise(time[first : top + 1], load[first : top + 1], recovery, earlier_top)


@dataclass(frozen=True)
class LoadPhases:
    starts: dict[PhaseName, float]
    after_bouts: bool  # the rise that these belong to is not the first exercise of the recording


def phases_from_load(recording: Recording, measured: Load | None) -> LoadPhases:
    """`measured` is the recording's `protocol_load`, here and below."""
    starts: dict[PhaseName, float] = {}
    after_bouts = False
    if measured is not None and measured[1].max() > 0:
        rise = last_rise(*measured)
        starts, after_bouts = _starts(rise), rise.earlier_top > 0
    elif "grade" in recording.channels:
        # Walking may begin on the level, so the grade alone shows only the end of exercise.
        grade = moving_median(np.nan_to_num(held(recording.channels["grade"])), GLITCH_ROWS)
        if grade.max() > 0 and (end := last_rise(recording.time, grade).recovery) is not None:
            starts["recovery"] = end
    pedalling = _pedalling(recording)
    if pedalling is not None:
        began, ended = pedalling
        # Unloaded pedalling shows in the cadence alone.
        if "warmup" not in starts and starts.get("ramp", -np.inf) - began >= _SHORTEST_WARMUP_S:
            starts["warmup"] = began
        if measured is None and began > recording.time[0]:
            starts["warmup"] = began
        if ended is not None:
            starts.setdefault("recovery", ended)
    return LoadPhases(starts, after_bouts)


def next_bout(measured: Load | None, recovery: float) -> float | None:
    """When the load rises again after the start of recovery."""
    if measured is None:
        return None
    time, load = measured
    later = time >= recovery
    again = np.flatnonzero(load[later] - np.minimum.accumulate(load[later]) > _NEXT_BOUT * load.max())
    return float(time[later][again[0]]) if len(again) else None


def is_only_eased(measured: Load | None, start: float, stop: float) -> bool:
    """Whether the load stays above half of its top for most of this stretch."""
    if measured is None:
        return False
    time, load = measured
    return float(np.median(np.interp(np.arange(start, stop), time, load))) > _STILL_EXERCISE * float(load.max())


def end_within_bin(measured: Load | None, stamp: float) -> float | None:
    """When exercise ended, if the bin with this stamp holds a mean of the loads before and after."""
    if measured is None:
        return None
    time, load = measured
    row = int(np.searchsorted(time, stamp))
    if not 0 < row < len(time) - 1 or load[row + 1] >= _ENDED * load[row - 1]:
        return None
    loaded_share = (load[row] - load[row + 1]) / (load[row - 1] - load[row + 1])
    # A row with the later load alone may hold a last reading, and not a mean.
    if loaded_share <= NO_LOAD_SHARE:
        return None
    bin_s = min(time[row] - time[row - 1], time[row + 1] - time[row])  # bins without a breath have no row
    return float(time[row] - (1 - min(loaded_share, 1.0)) * bin_s)


def _starts(rise: LastRise) -> dict[PhaseName, float]:
    time, load = rise.time, _without_pauses(rise.load)
    starts: dict[PhaseName, float] = {"ramp": float(time[0])}
    climb = _end_of_plateau(time, load)
    if climb is not None and _is_warmup(time, load, climb):
        starts["warmup"], starts["ramp"] = float(time[0]), float(time[climb])
    if rise.recovery is not None:
        starts["recovery"] = rise.recovery
    return starts


def _without_pauses(load: FloatArray) -> FloatArray:
    """A rise's short falls to under half the load are filled in, since it goes on where it left off."""
    depth = depth_of_dips(load)
    return np.where(depth > load, load + depth, load)


def _from_zero(time: FloatArray, load: FloatArray, first: int) -> int:
    """The first row of a rise from no load at all, whose first watts look like the wandering of a sensor's zero."""
    zeros = np.flatnonzero(load[:first] <= 0)
    if not len(zeros):
        return first
    start = int(zeros[-1]) + 1
    rises = np.all(np.diff(load[start : first + 1]) >= 0) and time[first] - time[start] < _SHORTEST_WARMUP_S
    return start if rises else first


def _end_of_exercise(time: FloatArray, load: FloatArray, top: int) -> int | None:
    for start, stop in runs(load[top:] < _EASED * load[top]):
        lasting = top + stop == len(load) or time[top + stop] - time[top + start] > _LONGEST_PAUSE_S
        if lasting and load[top + start : top + stop].min() < _ENDED * load[top]:
            return top + start
    return None


def _start_of_last_rise(time: FloatArray, load: FloatArray) -> tuple[int, float]:
    """The first loaded row, or where the load last came down for longer than a pause; and the top load before that."""
    least = NO_LOAD_SHARE * load[-1]
    first, earlier_top = int(np.argmax(load > least)), 0.0
    while True:
        so_far = np.maximum.accumulate(load[first:])
        enough = np.clip(_LOWERED_FROM_BEFORE * so_far, _LOWERED / 2 * load[-1], _LOWERED * load[-1])
        dips = runs(load[first:] < so_far - enough)
        long = [start for start, stop in dips if time[first + stop - 1] - time[first + start] > _LONGEST_PAUSE_S]
        if not long:
            return first, earlier_top
        earlier_top = max(earlier_top, float(so_far[long[0]]))
        first += long[0]
        lowest = float(np.median(load[first:][time[first:] <= time[first] + _LONGEST_PAUSE_S]))
        first += int(np.argmax(load[first:] <= lowest + least))
        bottom = first + int(np.argmax(np.diff(load[first:], append=np.inf) >= 0))
        if load[bottom] <= least:  # the rows on the way down to a standstill belong to the bout before
            first = bottom
        first += int(np.argmax(load[first:] > least))


def _end_of_plateau(time: FloatArray, load: FloatArray) -> int | None:
    """The row from which the load stays above its first level."""
    early = (time >= time[0] + _SETTLING_S) & (time <= time[0] + _SHORTEST_WARMUP_S)
    if not early.any():
        return None
    level = float(np.median(load[early]))
    wobble = _WOBBLE_DEVIATIONS * float(np.median(np.abs(load[early] - level))) + _LEAST_WOBBLE * load[-1]
    rise = int(np.flatnonzero(load <= level + wobble)[-1]) + 1
    if rise == len(load) or load[-1] < _LEAST_CLIMB * level:
        return None
    # Within the wobble a steady ramp looks flat too.
    climb = (load[-1] - level) / max(time[-1] - time[rise], 1.0)
    plateau = slice(int(np.argmax(early)), rise)
    if rise - plateau.start >= 3 and np.ptp(time[plateau]) > 0:
        drift = straight_line(time[plateau], load[plateau])[0]
        if drift > _STEEPEST_DRIFT * climb:
            return None
    return rise


def _is_warmup(time: FloatArray, load: FloatArray, rise: int) -> bool:
    # A first level that lasts no longer than the following ones is the first stage of a step test.
    length = time[rise] - time[0]
    if length < _SHORTEST_WARMUP_S:
        return False
    grid = np.arange(time[rise], time[-1] + 1)
    each_second = load[np.searchsorted(time, grid, "right") - 1]
    # The last stage ends when the patient does, so a single one says nothing about their length.
    if np.mean(each_second >= _LAST_STAGE * load[-1]) > _MOSTLY:
        return False
    ordered, reach = np.sort(each_second), _SAME_STAGE * load[-1]
    stage_lengths = np.searchsorted(ordered, each_second + reach) - np.searchsorted(ordered, each_second - reach)
    return bool(length > _LONGER_THAN_A_STAGE * float(np.median(stage_lengths)))


def _pedalling(recording: Recording) -> tuple[float, float | None] | None:
    """When the longest stretch of pedalling began, and when it ended if the recording goes on."""
    if "cadence" not in recording.channels:
        return None
    stretches = runs(moving_median(np.nan_to_num(recording.channels["cadence"]), GLITCH_ROWS) >= PEDALLING_RPM)
    if not stretches:
        return None
    time = recording.time
    start, stop = max(stretches, key=lambda run: time[run[1] - 1] - time[run[0]])
    if stop == len(time):
        return float(time[start]), None
    # Pedalling often goes on into recovery, so its end marks the end of exercise only near peak V̇O₂.
    smooth = moving_median(recording.vo2, _SMOOTH_BREATHS)
    at_peak = smooth[stop - 1] >= _NEAR_PEAK_SHARE * smooth.max()
    return float(time[start]), float(time[stop]) if at_peak else None
