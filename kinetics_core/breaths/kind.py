"""What kind of test a recording holds: by its load where it has one, else by the shape of the response.

Where the evidence is mixed the kind is `unknown`, and the user is asked: ramp norms on the wrong test would mislead.
"""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray, depth_of_dips, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.estimated_start import SMALLEST_STEP_ML_MIN, pauses
from kinetics_core.breaths.load import protocol_load
from kinetics_core.breaths.load_phases import LastRise, last_rise
from kinetics_core.breaths.phases import Phases
from kinetics_core.fitting.linear import seconds
from kinetics_core.recording import Recording, TestKind

KIND_WORDS: dict[TestKind, str] = {
    "incremental": "Incremental test",
    "constant_load": "Constant-load test",
    "intervals": "Interval test",
    "rest": "Recording at rest",
    "unknown": "Kind of test not known",
}

_MEAN_S = 30
_LEAST_RISE = 1.5  # times the lowest V̇O₂; the slowest walk does more
_HIGHEST_REST_ML_MIN = 600.0  # twice a usual resting V̇O₂

# A patient who gives up in the first or second stage did an incremental test too. Those stages are light, and short.
_HIGHEST_EARLY_STAGE_ML_MIN = 2000.0  # about Bruce's second stage at 80 kg
_LONGEST_STAGE_S = 250.0  # stages last up to 4 min
_SHORTEST_CONSTANT_S = 300.0  # a constant load is held for 6 min, or to exhaustion
_LARGEST_STAGE_STEP = 2.2  # the second stage at most doubles the first, as from 25 to 50 W

_BANDS = 10  # the load's range is cut into tenths, and a tenth counts if it is held for a while
_HELD_S = 15
_FEWEST_LEVELS = 3
_TOP_SHARE = 0.92
_BEYOND_EARLIER_BOUTS = 1.1
_HARD_SHARE = 2 / 3  # of the top load; a warm-up is lighter than the gas exchange threshold, at about half
_GETTING_BACK_S = 90.0  # to bring a belt up to speed; a new ramp takes minutes to reach a hard load
_MOSTLY = 0.8
_MANY_PAUSES = 4
_BOUT_DIP_SHARE, _BOUT_DIP_S = 0.15, 10.0

# After a step V̇O₂ does most of its rise within about a minute, and has settled after two.
_STEP_S, _SETTLED_S = 70, 130
_STEP_SHARE = 0.3  # of the whole range; a ramp of five minutes or more rises by less in that time
_AT_THE_END = 0.97
_SHORTEST_RAMP_S = 150
_SHORTEST_JUDGED_S = 240
# The share of the rise that comes in the second half after settling: a ramp keeps rising, and V̇E ever faster.
_RAMP_VO2, _RAMP_VE, _CLEARLY_RAMP_VE = 0.13, 0.25, 0.35
_LEVEL_VO2, _LEVEL_VE = 0.11, 0.2
_STEADY = 0.85  # the correlation of V̇O₂ with time, which must bear out the ramp where there is no V̇E
# A constant load that is heavy enough to drift drives RER past 1 at once. In a ramp it climbs late.
_EARLY_RER, _LATE_RER_RISE = 1.0, 0.15


def find_kind(recording: Recording, breaths: Breaths, phases: Phases) -> TestKind:
    smooth = _smooth(recording, breaths, "vo2", seconds(breaths.start, breaths.end))
    assert smooth is not None
    light = bool(smooth.max() < _HIGHEST_EARLY_STAGE_ML_MIN)
    measured = protocol_load(recording)
    if measured is None or measured[1].max() <= 0:
        at_rest = smooth.max() < min(_HIGHEST_REST_ML_MIN, _LEAST_RISE * smooth.min() + SMALLEST_STEP_ML_MIN)
        marked = phases.ramp is not None and phases.ramp.source != "estimated"
        return "rest" if at_rest and not marked else _by_response(recording, breaths, phases, light)
    kind = _by_load(*measured, light)
    # A file may show the speed and leave out the grade.
    if kind == "constant_load" and _by_response(recording, breaths, phases, light=False) == "incremental":
        return "unknown"
    return kind


def _by_load(time: FloatArray, load: FloatArray, light: bool) -> TestKind:
    rise = last_rise(time, load)
    each_second = np.interp(seconds(rise.time[0], rise.time[-1]), rise.time, rise.load)
    top = float(rise.load[-1])
    bands = np.bincount(np.round(_BANDS * np.maximum(each_second, 0) / top).astype(int))
    levels = np.flatnonzero(bands >= _HELD_S)
    at_top_s = np.count_nonzero(each_second >= _TOP_SHARE * top)
    mostly_at_top = at_top_s >= max(_SHORTEST_CONSTANT_S, len(each_second) / 2)
    if len(levels) >= _FEWEST_LEVELS and not mostly_at_top:
        if _is_switched(rise):
            return "intervals"
        if top > _BEYOND_EARLIER_BOUTS * rise.earlier_top:
            return "unknown" if _is_taken_up_again(rise) else "incremental"
        return "intervals" if len(_dips(time, load)) >= _MANY_PAUSES else "unknown"
    if dips := _dips(time, load):
        if _are_several_constant_loads(time, load):
            return "constant_load"
        # Stages with long pauses between them reach a new top each time, and a patient may need one breather.
        climbing = top > _BEYOND_EARLIER_BOUTS * rise.earlier_top > 0
        return "unknown" if climbing or (light and len(dips) == 1) else "intervals"
    if at_top_s >= _SHORTEST_CONSTANT_S:
        return "constant_load"
    gentle_step = len(levels) == 0 or _LARGEST_STAGE_STEP * levels[0] >= _BANDS
    return "incremental" if light and gentle_step and at_top_s <= _LONGEST_STAGE_S else "unknown"


def _dips(time: FloatArray, load: FloatArray) -> list[tuple[int, int]]:
    found = runs(depth_of_dips(load) > _BOUT_DIP_SHARE * load.max())
    return [(start, stop) for start, stop in found if time[stop] - time[start] >= _BOUT_DIP_S]


def _is_taken_up_again(rise: LastRise) -> bool:
    """Whether hard exercise was broken off, and went on near the load that it had reached, with no new ramp."""
    reached = rise.time[np.argmax(rise.load >= rise.earlier_top / _BEYOND_EARLIER_BOUTS)]
    return bool(rise.earlier_top >= _HARD_SHARE * rise.load[-1] and reached - rise.time[0] <= _GETTING_BACK_S)


def _are_several_constant_loads(time: FloatArray, load: FloatArray) -> bool:
    """Whether loads of different size are each held for long enough to count as constant, with rests between."""
    each_second = np.interp(seconds(time[0], time[-1]), time, load)
    loaded = each_second > each_second.min() + _BOUT_DIP_SHARE * np.ptp(each_second)
    bouts = [each_second[start:stop] for start, stop in runs(loaded)]
    levels = [float(np.median(bout)) for bout in bouts]
    held_s = [np.sum(np.abs(bout / level - 1) <= 1 - _TOP_SHARE) for bout, level in zip(bouts, levels, strict=True)]
    constant = all(held >= max(_LONGEST_STAGE_S, _MOSTLY * len(bout)) for held, bout in zip(held_s, bouts, strict=True))
    return constant and max(levels) > _BEYOND_EARLIER_BOUTS * min(levels)


def _is_switched(rise: LastRise) -> bool:
    """Whether short dips keep coming back to loads that were reached before. A step test's pauses each lead higher."""
    dips = _dips(rise.time, rise.load)
    edges = [0, *(stop for _, stop in dips)]
    tops = np.maximum.reduceat(rise.load, edges)
    repeats = np.count_nonzero(tops[1:] <= np.maximum.accumulate(tops)[:-1] / _AT_THE_END)
    return bool(repeats >= max(2, len(dips) / 2))


@dataclass(frozen=True)
class _AfterTheStep:
    """How the response went on after the last step in V̇O₂. None where the file lacks the channel."""

    seconds: int
    late_vo2: float
    steadiness: float
    late_ve: float | None
    early_rer: float | None
    end_rer: float | None

    @property
    def keeps_rising(self) -> bool:
        if self.seconds < _SHORTEST_JUDGED_S:
            return False
        early, end = self.early_rer, self.end_rer
        if early is not None and end is not None and early < _EARLY_RER < end and end >= early + _LATE_RER_RISE:
            return True
        if self.late_ve is None:
            return self.late_vo2 >= _RAMP_VO2 and self.steadiness >= _STEADY
        return self.late_ve >= (_RAMP_VE if self.late_vo2 >= _RAMP_VO2 else _CLEARLY_RAMP_VE)

    @property
    def levels_off(self) -> bool:
        return self.late_vo2 <= _LEVEL_VO2 and (self.late_ve is None or self.late_ve <= _LEVEL_VE)


def _by_response(recording: Recording, breaths: Breaths, phases: Phases, light: bool) -> TestKind:
    end = phases.recovery.start if phases.recovery else breaths.end
    paused = pauses(breaths)
    start = max([breaths.start, *(time for time in paused if time < end)])
    if end - start < _MEAN_S:
        return "unknown"
    time = seconds(start, end)
    vo2 = _smooth(recording, breaths, "vo2", time)
    assert vo2 is not None
    last = int(np.flatnonzero(vo2 >= _AT_THE_END * vo2.max())[-1])
    whole_rise = vo2[last] - vo2[: last + 1].min()
    if last <= _STEP_S or whole_rise < 2 * SMALLEST_STEP_ML_MIN:
        return "intervals" if paused else "unknown"
    rises = vo2[_STEP_S : last + 1] - vo2[: last + 1 - _STEP_S]
    steps = runs(rises > _STEP_SHARE * whole_rise)
    if not steps:
        return "incremental" if last >= _SHORTEST_RAMP_S else "unknown"
    step = steps[-1][0] + int(np.argmax(rises[slice(*steps[-1])]))
    after = _after_the_step(recording, breaths, time[step : last + 1])
    if after.keeps_rising:
        return "incremental"
    if paused:
        return "intervals" if after.levels_off or len(paused) >= _MANY_PAUSES else "unknown"
    return _short_or_level(after, phases, light, end - time[step])


def _short_or_level(after: _AfterTheStep, phases: Phases, light: bool, exercise_s: float) -> TestKind:
    if light and exercise_s <= _SHORTEST_CONSTANT_S + _LONGEST_STAGE_S / 2:
        # Only the cart's own phases tell a patient who gave up early from someone at a light constant load.
        marked = [phase is not None and phase.source != "estimated" for phase in (phases.ramp, phases.recovery)]
        return "incremental" if all(marked) and exercise_s < _SHORTEST_CONSTANT_S + _MEAN_S else "unknown"
    # In a very limited patient V̇O₂ nearly levels off in gentle stages too. Only V̇E tells that from a constant load.
    could_be_stages = light and after.late_ve is None
    return "constant_load" if after.levels_off and not could_be_stages else "unknown"


def _after_the_step(recording: Recording, breaths: Breaths, time: FloatArray) -> _AfterTheStep:
    vo2, vco2, ve = (_smooth(recording, breaths, name, time) for name in ("vo2", "vco2", "ve"))
    assert vo2 is not None
    settled = min(_SETTLED_S, len(time) - 1)
    halfway = (settled + len(time)) // 2

    def late_share(values: FloatArray) -> float:
        return float((values[-1] - values[halfway]) / max(values[-1] - values[0], 1.0))

    later = vo2[settled:]
    steadiness = float(np.corrcoef(later, time[settled:])[0, 1]) if np.ptp(later) > 0 else 0.0
    rers = (None, None) if vco2 is None else (float(vco2[settled] / vo2[settled]), float(vco2[-1] / vo2[-1]))
    return _AfterTheStep(len(time), late_share(vo2), steadiness, None if ve is None else late_share(ve), *rers)


def _smooth(recording: Recording, breaths: Breaths, name: str, time: FloatArray) -> FloatArray | None:
    channel = breaths.channel(recording, name)
    if channel is None:
        return None
    grid = seconds(breaths.start, breaths.end)
    return np.interp(time, grid, moving_mean(np.interp(grid, *channel), _MEAN_S))
