"""The stretch at one load that comes before the load climbs: the warm-up, or else the first stage."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.breaths.load import is_on_a_belt
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.prepared import RampTest, Withheld, once_for_each_test
from kinetics_core.reasons import Cause
from kinetics_core.recording import PhaseName

NO_STEADY_STAGE = Cause("no_steady_stage", "The test has no warm-up, and no first stage of 2 min at one load")
NO_END_OF_WARMUP = Cause("no_end_of_warmup", "The end of the warm-up is not known", "enter the start of the ramp")
UNEVEN_WARMUP = Cause(
    "uneven_warmup", "The load was not constant during the warm-up", "check its start and the start of the ramp"
)
NO_GRADE = Cause(
    "no_grade", "The belt keeps its speed and the file has no grade, so the stages are not known", "export the grade"
)

_LONGEST_STAGE_S = 250  # stages last up to 4 min
_LONGEST_WARMUP_S = 1800.0
_SHORTEST_FIRST_STAGE_S = 105.0  # a stage of 2 min, less the time that a belt takes to start
_REACHING_S, _LEAVING_S = 20.0, 10.0  # the load may still be on its way at each end
_SPEEDING_UP_S = 60  # a belt is brought up to speed within this
_NEXT_STAGE_RISE, _NEXT_STAGE_WITHIN_S = 1.12, 10  # a small correction of the speed is no new stage
_LEVEL_S = 30
_WOBBLE = 0.015  # of the load
_LARGEST_SPREAD = 0.25  # of the stage's load, between its 10th and 90th percentiles
_SENSOR_NOISE = 0.03  # of the top load


@dataclass(frozen=True)
class SteadyStage:
    start: float
    stop: float
    method: Literal["warmup", "first_stage"]
    # When a sudden step would have had to come, to ask for as much oxygen as the load did while it built up.
    step: float

    @property
    def phase(self) -> PhaseName:
        """The phase whose start this shares."""
        return "warmup" if self.method == "warmup" else "ramp"


def steady_stage(test: RampTest, shortest_warmup_s: float) -> SteadyStage:
    if test.phases.warmup is None:
        return _first_stage(test)
    warmup = test.lasting("warmup", shortest_warmup_s)
    if test.phases.ramp is None or warmup.duration > _LONGEST_WARMUP_S:
        raise Withheld(NO_END_OF_WARMUP)
    measured = test.load()
    if measured is not None and not _is_constant(measured, warmup.start, warmup.stop):
        raise Withheld(UNEVEN_WARMUP)
    step = warmup.start
    if measured is not None and is_on_a_belt(test.recording):
        step += _seconds_missed(_load_at(test, measured, seconds(warmup.start, warmup.stop - _LEAVING_S)))
    return SteadyStage(warmup.start, warmup.stop, "warmup", step)


def require_known_stages(test: RampTest) -> None:
    """Where an incremental test stays at one speed for longer than a stage, its grade rose, and must be in the file."""
    recording = test.recording
    if "grade" in recording.channels or not is_on_a_belt(recording) or test.kind not in ("incremental", "unknown"):
        return
    ramp = test.phase("ramp")
    speed = test.setting("speed", seconds(ramp.start, ramp.stop))
    if np.count_nonzero(_NEXT_STAGE_RISE * speed > speed.max()) > _LONGEST_STAGE_S:
        raise Withheld(NO_GRADE)


@once_for_each_test
def _first_stage(test: RampTest) -> SteadyStage:
    ramp, measured = test.phase("ramp"), test.load()
    if measured is None:
        raise Withheld(NO_STEADY_STAGE)
    require_known_stages(test)
    time = seconds(ramp.start, ramp.stop)
    load = _load_at(test, measured, time)
    lengths = [_until_the_next_stage(load), _until_a_ramp(load)] if len(load) > _SHORTEST_FIRST_STAGE_S else []
    long_enough = [length for length in lengths if length >= _SHORTEST_FIRST_STAGE_S]
    steady = [length for length in long_enough if _is_constant(measured, ramp.start, time[length], sensor_noise=0)]
    if not steady:
        raise Withheld(NO_STEADY_STAGE)
    length = steady[0]
    if float(np.median(load[length - _LEVEL_S : length])) <= 0:
        raise Withheld(NO_STEADY_STAGE)
    return SteadyStage(ramp.start, float(time[length]), "first_stage", ramp.start + _seconds_missed(load[:length]))


def _load_at(test: RampTest, measured: tuple[FloatArray, FloatArray], time: FloatArray) -> FloatArray:
    return np.interp(time + test.breaths.sampling.bin_delay_s, *measured)


def _seconds_missed(load: FloatArray) -> float:
    """For a stage's load at each second: how many seconds of its final level were spared while it built up."""
    level = float(np.median(load[-_LEVEL_S:]))
    return float(np.sum(1 - load[:-_LEVEL_S] / level)) if level > 0 else 0.0


def _until_the_next_stage(load: FloatArray) -> int:
    now, soon = load[_SPEEDING_UP_S:-_NEXT_STAGE_WITHIN_S], load[_SPEEDING_UP_S + _NEXT_STAGE_WITHIN_S :]
    rises = np.flatnonzero(soon > _NEXT_STAGE_RISE * now)
    return _SPEEDING_UP_S + _NEXT_STAGE_WITHIN_S + int(rises[0]) if len(rises) else len(load) - 1


def _until_a_ramp(load: FloatArray) -> int:
    level = float(np.median(load[_SPEEDING_UP_S : _SPEEDING_UP_S + _LEVEL_S]))
    return int(np.flatnonzero(load[: -int(_LEAVING_S)] <= level + _WOBBLE * abs(level))[-1])


def _is_constant(
    measured: tuple[FloatArray, FloatArray], start: float, stop: float, sensor_noise: float = _SENSOR_NOISE
) -> bool:
    low, high = np.percentile(np.interp(seconds(start + _REACHING_S, stop - _LEAVING_S), *measured), (10, 90)).tolist()
    return bool(high - low <= max(_LARGEST_SPREAD * high, sensor_noise * measured[1].max()))
