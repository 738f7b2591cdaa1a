"""The load in the first minute of recovery. V̇O₂ falls towards its cost, so it shrinks every fall."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.breaths.load import held, is_on_a_belt
from kinetics_core.breaths.load_phases import PEDALLING_RPM
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.oxygen_cost import COST_PER_WATT, PEDALLING_COST, belt_cost, highest_held
from kinetics_core.ramp.prepared import RampTest, Withheld, once_for_each_test
from kinetics_core.ramp.recovery import MOVING
from kinetics_core.ramp.steady_stage import require_known_stages
from kinetics_core.recording import CHANNELS

FIRST_MINUTE_S = 60.0  # the minute that the recovery slope and the first fall rest on
_SHORTEST_S = 20.0  # in less, a belt is still slowing down
_LEAST_RECORDED_SHARE = 0.5  # of the rows
# Nobody cools down this hard, but some carts go on showing the last load.
_HIGHEST_BELIEVED_SHARE = 0.9


@dataclass(frozen=True)
class CoolDown:
    """`share` is the O₂ cost above rest of the load in recovery, over that of the peak load.

    It lies between `lowest` and `highest` where the file leaves it open: 0 W may mean stopped, or unloaded pedalling.
    The rest are the mean load, in W or in m/s and per cent.
    """

    share: float
    lowest: float
    highest: float
    watts: float | None = None
    speed: float | None = None
    grade: float | None = None

    @property
    def words(self) -> str:
        """As in "50 W" or "2.5 km/h at 2%"."""
        if self.speed is None:
            return f"{self.watts:.0f} W"
        uphill = f" at {self.grade:.0f}%" if self.grade and round(self.grade) else ""
        return f"{CHANNELS['speed'].scale * self.speed:.1f} km/h{uphill}"


def cool_down_of(test: RampTest) -> CoolDown | None:
    """None where the file has no load for exercise and recovery both, or none that can be believed."""
    return None if load_stays_up(test) else _as_recorded(test)


def load_stays_up(test: RampTest) -> bool:
    recorded = _as_recorded(test)
    return recorded is not None and recorded.share > _HIGHEST_BELIEVED_SHARE


@once_for_each_test
def _as_recorded(test: RampTest) -> CoolDown | None:
    ramp, recovery = test.phases.ramp, test.phases.recovery
    if ramp is None or recovery is None or recovery.duration < _SHORTEST_S:
        return None
    exercise = seconds(ramp.start, ramp.stop)
    minute = seconds(recovery.start, min(recovery.start + FIRST_MINUTE_S, recovery.stop))
    if is_on_a_belt(test.recording):
        return _on_a_belt(test, exercise, minute) if _is_recorded(test, "speed", minute) else None
    return _on_a_cycle(test, exercise, minute) if _is_recorded(test, "work_rate", minute) else None


def _is_recorded(test: RampTest, name: str, times: FloatArray) -> bool:
    recording = test.recording
    if name not in recording.channels:
        return False
    known = np.isfinite(held(recording.channels[name]))
    return bool(np.interp(times, recording.time, known).mean() >= _LEAST_RECORDED_SHARE)


def _on_a_cycle(test: RampTest, exercise: FloatArray, minute: FloatArray) -> CoolDown | None:
    top, watts = highest_held(test.setting("work_rate", exercise)), np.maximum(test.setting("work_rate", minute), 0)
    if top < MOVING["work_rate"]:
        return None
    surely, perhaps = watts >= MOVING["work_rate"], np.ones(len(minute), bool)
    if _is_recorded(test, "cadence", minute) and test.setting("cadence", exercise).max() >= PEDALLING_RPM:
        # An ergometer may go on showing a load that nobody is pedalling against.
        surely = perhaps = test.setting("cadence", minute) >= PEDALLING_RPM
    cost = (PEDALLING_COST + COST_PER_WATT * watts) / (PEDALLING_COST + COST_PER_WATT * top)
    share, highest = (float(np.mean(cost * pedalling)) for pedalling in (surely, perhaps))
    return CoolDown(share, share, highest, watts=float(np.mean(watts * perhaps)))


def _on_a_belt(test: RampTest, exercise: FloatArray, minute: FloatArray) -> CoolDown | None:
    top = highest_held(belt_cost(test.setting("speed", exercise), test.setting("grade", exercise)))
    if top <= 0:
        return None
    speed, grade = test.setting("speed", minute), test.setting("grade", minute)
    share = lowest = max(float(belt_cost(speed, grade).mean() / top), 0.0)
    try:
        require_known_stages(test)
    except Withheld:  # the peak load had a grade that the file doesn't show
        lowest = 0.0
    shown_grade = float(grade.mean()) if "grade" in test.recording.channels else None
    return CoolDown(share, lowest, share, speed=float(speed.mean()), grade=shown_grade)
