"""V̇O₂, heart rate and V̇E against the load, so that two visits can be compared even where the efforts differed."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.breaths.load import is_on_a_belt
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.oxygen_cost import belt_cost
from kinetics_core.ramp.peak import load_rises
from kinetics_core.ramp.prepared import RampTest, Withheld
from kinetics_core.ramp.stage_values import WINDOW_S, values_over
from kinetics_core.ramp.steady_stage import require_known_stages

_SHORTEST_STAGE_S = 50  # a stage of a minute, less the time that the load takes to change
_WOBBLE = 0.015  # of the top load; a smooth ramp of usual length climbs further within half a stage
_SAME_STAGE = 0.03  # of the load


@dataclass(frozen=True, kw_only=True)
class LoadPoint:
    """Means of 30 s, in the units used inside. `load` is in W, or on a belt the ACSM's net O₂ cost in mL/kg/min.

    `held_s` is how long a stage had lasted by then, and None on a smooth ramp.
    """

    load: float
    vo2: float
    heart_rate: float | None = None
    ve: float | None = None
    speed: float | None = None
    grade: float | None = None
    held_s: float | None = None


def by_load(test: RampTest) -> tuple[LoadPoint, ...]:
    """By rising load: the end of each stage, or each 30 s of a smooth ramp. Empty where the load is not known."""
    ramp, on_a_belt = test.phases.ramp, is_on_a_belt(test.recording)
    if ramp is None or not load_rises(test) or (test.recording.ergometer == "treadmill" and not on_a_belt):
        return ()
    try:
        require_known_stages(test)
    except Withheld:
        return ()
    time = seconds(ramp.start, ramp.stop)
    speed, grade = test.setting("speed", time), test.setting("grade", time)
    load = belt_cost(speed, grade) if on_a_belt else test.setting("work_rate", time)
    points: list[LoadPoint] = []
    for stop, held_s in _ends(load):
        window = slice(stop - WINDOW_S, stop)
        values, level = values_over(test, time[window][0], time[window][-1]), float(np.median(load[window]))
        if values and level > (points[-1].load if points else 0):
            belt = {"speed": float(np.median(speed[window])), "grade": float(np.median(grade[window]))}
            measured = {name: values[name] for name in ("vo2", "heart_rate", "ve") if name in values}
            points.append(LoadPoint(load=level, held_s=held_s, **measured, **(belt if on_a_belt else {})))
    return tuple(points)


def _ends(load: FloatArray) -> list[tuple[int, float | None]]:
    """The seconds at which the windows end, each with the length of its stage."""
    edges, top = [0], load.max()
    for second in range(1, len(load)):
        # Against the middle of the stage so far, since a belt is still speeding up as it begins.
        if abs(load[second] - load[(edges[-1] + second) // 2]) > _WOBBLE * top:
            edges.append(second)
    stages = [(first, stop) for first, stop in pairwise([*edges, len(load)]) if stop - first >= _SHORTEST_STAGE_S]
    if 2 * sum(stop - first for first, stop in stages) > len(load):
        return [(stop, float(stop - first)) for first, stop in stages]
    return [(stop, None) for stop in reversed(range(len(load) - 1, 2 * WINDOW_S, -WINDOW_S))]


def at_highest_shared_load(
    before: Sequence[LoadPoint], after: Sequence[LoadPoint]
) -> tuple[LoadPoint, LoadPoint] | None:
    """Both visits at the highest load that both reached. None for different ergometers, or loads that don't meet."""
    if not before or not after or (before[0].speed is None) != (after[0].speed is None):
        return None
    top = min(before[-1], after[-1], key=lambda point: point.load)
    first, second = _at(before, top), _at(after, top)
    return (first, second) if first and second else None


def _at(points: Sequence[LoadPoint], wanted: LoadPoint) -> LoadPoint | None:
    """The stage with that load, or else a straight line between the points on both sides."""
    nearest = min(points, key=lambda point: abs(point.load - wanted.load))
    is_same_stage = nearest.held_s is not None and abs(nearest.load - wanted.load) <= _SAME_STAGE * wanted.load
    if nearest.load == wanted.load or is_same_stage:
        return nearest
    for low, high in pairwise(points):
        if low.load < wanted.load < high.load:
            share = (wanted.load - low.load) / (high.load - low.load)
            ends = {name: (getattr(low, name), getattr(high, name)) for name in ("vo2", "heart_rate", "ve")}
            between = {name: a + share * (b - a) for name, (a, b) in ends.items() if a and b}
            return LoadPoint(load=wanted.load, speed=wanted.speed, grade=wanted.grade, **between)
    return None
