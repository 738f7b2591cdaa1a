"""The response to the rising load: how late V̇O₂ is, and how much of it each watt costs."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray, moving_median
from kinetics_core.breaths.load import is_on_a_belt
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.lagged_response import lagged
from kinetics_core.fitting.linear import ratio_interval, seconds, straight_line
from kinetics_core.ramp.onset import SMALLEST_RISE_ERRORS, STEADY_S
from kinetics_core.ramp.oxygen_cost import RUNNING_M_S, belt_cost, highest_held
from kinetics_core.ramp.prepared import SHORT_PHASE, TOO_COARSE_S, Measured, RampTest, Withheld
from kinetics_core.ramp.steady_stage import SteadyStage, steady_stage
from kinetics_core.ramp.time_constants import positive_time
from kinetics_core.reasons import Cause, Reason

NO_WATTS_ON_TREADMILL = Cause("no_watts", "A treadmill gives no load in watts")
NO_WATTS = Cause("no_watts", "The file has no work rate", "enter the warm-up load and the ramp rate")
LEVEL_LOAD = Cause(
    "no_ramp", "The load does not rise during the ramp", "use the constant-load analysis for such a test"
)
UNEVEN_RAMP = Cause("uneven_ramp", "The load does not rise evenly during the ramp")
CALCULATED_WATTS = Cause("calculated_watts", "The watts of a treadmill are calculated, not measured")
CALCULATED_COST = Cause("calculated_load", "The load is worked out from speed and grade, not measured")
CHANGE_OF_GAIT = Cause("change_of_gait", "The change from walking to running hides how late V̇O₂ is")
STAGES_HIDE_THE_LAG = Cause(
    "stages_hide_lag", "The treadmill's stages are too few or too uneven to show how late V̇O₂ is"
)
RAMP_START_UNKNOWN = Cause(
    "ramp_estimated", "A ramp start estimated from V̇O₂ can't show how late V̇O₂ is", "enter the start of the ramp"
)
CLIMB_IN_NOISE = Cause("rise_in_noise", "The rise of V̇O₂ during the ramp is lost in the breath noise")
NO_LAG = Cause("no_lag", "No lag of V̇O₂ behind the load can be told from the breath noise")
SHORT_WARMUP = Cause("no_steady_state", "The first load was too short for V̇O₂ to level off")
POOR_LINE = Cause("poor_line", "V̇O₂ stays level well into the stretch that the line rests on, so the line fits poorly")
BRIEF_TOP = Cause("brief_top_load", "The load jumped to {highest:.0f} W only for a moment, which is not counted")
MEAN_LOAD = Cause("coarse", "One value every {interval:.0f} s may hide the last load")
GUESSED_WATTS = Cause("entered_protocol", "Worked out from the entered protocol and an estimated boundary")

_SKIPPED_FIRST_S, _SKIPPED_LAST_S = 60.0, 120.0  # Wagner et al. 2021
_SHORTEST_RAMP_S = 240.0  # our choice: it leaves the line a minute
# Our choice: V̇O₂ is still rising after one minute, and nearly level after two.
_SHORTEST_WARMUP_S, _STEADY_WARMUP_S = 60.0, 120.0
_LARGEST_LAST_STEP = 1.25  # times the load before; late in a test, a stage adds less
_LEAST_RISE = 0.05  # of the load, over the stretch
_LARGEST_UNEVENNESS_S = 60.0  # even steps of 3 min stay within 52 s of their line

_CERTAINLY_WALKING_M_S = 7 / 3.6  # our choice: 1 km/h short of where the running equation starts
# A protocol serves if it would show a usual lag to within a quarter.
_TRIAL_LAG_S, _LARGEST_TRIAL_ERROR_S = 40.0, 10.0
_WIDEST_ON_A_BELT_S = 100.0  # a wider interval reaches from the fastest people to the slowest


@dataclass(frozen=True)
class _Line:
    """The straight line through the load against time."""

    at_zero: float
    per_second: float

    def reaches(self, load: float) -> float:
        return (load - self.at_zero) / self.per_second


def mrt_ramp(test: RampTest) -> Measured:
    ramp, stage = test.phase("ramp"), steady_stage(test, _SHORTEST_WARMUP_S)
    start, stop = _linear_window(stage.stop, ramp.stop, "exercise after the first load")
    time, steady = seconds(start, stop), (stage.stop - STEADY_S, stage.stop)
    on_a_belt = is_on_a_belt(test.recording)
    whole = seconds(stage.start, stop)
    load = _oxygen_cost(test, whole) if on_a_belt else _watts(test, whole, (steady[0], stop))
    line = _rising_line(test, time, np.interp(time, whole, load))
    if ramp.source == "estimated":
        raise Withheld(RAMP_START_UNKNOWN)
    doubts = test.kinetic_doubts("ramp", (start, stop), steady)
    # Time is counted from where the load's line leaves the steady load.
    origin = line.reaches(float(np.median(np.interp(seconds(*steady), whole, load))))
    if on_a_belt:
        _require_a_protocol_that_shows_lag(test, stage, whole, load, origin)
    level, climb = test.vo2.line(start, stop, origin)
    shortfall = test.vo2.mean(*steady) - level
    interval = ratio_interval(shortfall, climb)
    if interval is None or climb.value < SMALLEST_RISE_ERRORS * climb.error:
        raise Withheld(CLIMB_IN_NOISE)
    if on_a_belt and interval[1] - interval[0] > _WIDEST_ON_A_BELT_S:
        raise Withheld(STAGES_HIDE_THE_LAG)
    lag = shortfall.value / climb.value
    estimate = positive_time(lag, interval, NO_LAG).cautioned(
        *doubts,
        SHORT_WARMUP if stage.stop - stage.start < _STEADY_WARMUP_S else None,
        POOR_LINE if origin + lag > start + _SKIPPED_FIRST_S else None,
        CALCULATED_COST if on_a_belt else _treadmill_watts(test),
    )
    return Measured(estimate, (time, level.value + climb.value * (time - origin)))


def vo2_work_slope(test: RampTest) -> Measured:
    ramp, rate = test.phase("ramp"), watts_per_second(test)
    start, stop = _linear_window(ramp.start, ramp.stop)
    doubts = test.faults(start, stop)
    level, climb = test.vo2.line(start, stop, start)
    time = seconds(start, stop)
    estimate = Estimate.of(climb.value, climb.ci95).scaled(1 / rate).cautioned(*doubts, _treadmill_watts(test))
    return Measured(estimate, (time, level.value + climb.value * (time - start)))


def watts_per_second(test: RampTest) -> float:
    ramp = test.phase("ramp")
    window = _linear_window(ramp.start, ramp.stop)
    time = seconds(*window)
    return _rising_line(test, time, _watts(test, time, window)).per_second


def work_rate_peak(test: RampTest) -> Estimate:
    ramp = test.phase("ramp")
    time, watts = _recorded_watts(test, ramp.start, ramp.stop)
    during = watts[(time >= ramp.start) & (time <= ramp.stop)]
    if len(during) == 0:
        raise Withheld(NO_WATTS)
    estimated = any(phase and phase.source == "estimated" for phase in (ramp, test.phases.recovery))
    guessed = estimated and test.corrections.ramp_watts_per_min is not None
    doubts: list[Reason | Cause | None] = [_treadmill_watts(test), GUESSED_WATTS if guessed else None]
    highest, bin_s = float(moving_median(during, 3).max()), test.breaths.sampling.bin_s
    held = highest_held(test.setting("work_rate", seconds(ramp.start, ramp.stop)))
    if test.breaths.sampling.bin_delay_s:  # a bin has averaged its glitches away
        highest, held = float(during.max()), min(highest, held)
        doubts.append(MEAN_LOAD(interval=bin_s) if bin_s > TOO_COARSE_S else None)
    if highest > _LARGEST_LAST_STEP * held > 0:
        return Estimate.of(held).cautioned(*doubts, BRIEF_TOP(highest=highest))
    return Estimate.of(highest).cautioned(*doubts)


def _linear_window(start: float, stop: float, name: str = "rising load") -> tuple[float, float]:
    """The rise without its first minute and its last two."""
    if stop - start < _SHORTEST_RAMP_S:
        raise Withheld(SHORT_PHASE(recorded=stop - start, phase=name, needed=_SHORTEST_RAMP_S))
    return start + _SKIPPED_FIRST_S, stop - _SKIPPED_LAST_S


def _recorded_watts(test: RampTest, start: float, stop: float) -> tuple[FloatArray, FloatArray]:
    if "work_rate" not in test.recording.channels:
        raise Withheld(NO_WATTS_ON_TREADMILL if test.recording.ergometer == "treadmill" else NO_WATTS)
    return test.channel_over("work_rate", "work rate", start, stop)


def _watts(test: RampTest, time: FloatArray, needed: tuple[float, float]) -> FloatArray:
    _recorded_watts(test, *needed)
    return test.setting("work_rate", time)


def _oxygen_cost(test: RampTest, time: FloatArray) -> FloatArray:
    """Of walking or of running. Its scale cancels in the lag, but a change from one to the other does not."""
    speed = test.setting("speed", time)
    slowest, fastest = np.percentile(speed[int(STEADY_S) :], (5, 95)).tolist()
    if slowest < _CERTAINLY_WALKING_M_S and fastest > RUNNING_M_S:
        raise Withheld(CHANGE_OF_GAIT)
    return belt_cost(speed, test.setting("grade", time), running=fastest > RUNNING_M_S)


def _rising_line(test: RampTest, time: FloatArray, load: FloatArray) -> _Line:
    per_second, at_zero = straight_line(time - time[0], load)
    if test.kind not in ("incremental", "unknown"):
        raise Withheld(LEVEL_LOAD)
    if per_second * np.ptp(time) <= _LEAST_RISE * abs(load.mean()):
        raise Withheld(STAGES_HIDE_THE_LAG if is_on_a_belt(test.recording) else LEVEL_LOAD)
    if np.std(load - at_zero - per_second * (time - time[0])) / per_second > _LARGEST_UNEVENNESS_S:
        raise Withheld(UNEVEN_RAMP)
    return _Line(float(at_zero - per_second * time[0]), float(per_second))


def _require_a_protocol_that_shows_lag(
    test: RampTest, stage: SteadyStage, time: FloatArray, load: FloatArray, origin: float
) -> None:
    # Long stages, or a belt that is still being adjusted, bias the lag. A known response shows by how much.
    before = 0.0 if test.phases.rest else load[0]
    response = lagged(load[None] - before, np.array([_TRIAL_LAG_S]))[0, 0]
    steady = response[(time >= stage.stop - STEADY_S) & (time <= stage.stop)].mean()
    rising = time >= stage.stop + _SKIPPED_FIRST_S
    climb, level = straight_line(time[rising] - origin, response[rising])
    if climb <= 0 or abs((steady - level) / climb - _TRIAL_LAG_S) > _LARGEST_TRIAL_ERROR_S:
        raise Withheld(STAGES_HIDE_THE_LAG)


def _treadmill_watts(test: RampTest) -> Cause | None:
    return CALCULATED_WATTS if test.recording.ergometer == "treadmill" else None
