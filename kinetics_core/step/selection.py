"""Which transitions are fitted together. Only repeats of the same step may be averaged."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.errors import InputError
from kinetics_core.step.options import SHORTEST_BOUT_S, StepOptions
from kinetics_core.step.transitions import Transition
from kinetics_core.text import counted

_FEWEST_BREATHS = 6
_RAMP_SHARE = 0.7  # of the first minutes' rise; a slow component adds less


def select(found: Sequence[Transition], breaths: Sequence[Breaths], options: StepOptions) -> list[Transition]:
    """The transitions of one direction, each with the reason if it is left out."""
    direction = options.direction or ("off" if found and _only_falls(found) else "on")
    listed = [
        replace(each, left_out=_unusable(each, breaths[each.recording]))
        for each in found
        if each.direction == direction
    ]
    listed = _chosen(listed, options)
    if options.watts is not None:
        low, high = sorted(options.watts)
        load = (low, high) if direction == "on" else (high, low)
        listed = [replace(each, load=load, in_watts=True) for each in listed]
    return listed


def _chosen(listed: list[Transition], options: StepOptions) -> list[Transition]:
    """The user's choice, or else the largest set of like steps; between two sets, the larger step."""
    if options.bouts is not None:
        if not options.bouts or not set(options.bouts) <= set(range(1, len(listed) + 1)):
            raise InputError(f"There are {counted(len(listed), 'transition')}; choose among them, counting from 1.")
        return [
            each if number in options.bouts else replace(each, left_out=each.left_out or "Not chosen.")
            for number, each in enumerate(listed, start=1)
        ]
    usable = [each for each in listed if each.left_out is None]
    if not usable or all(each.source == "user" for each in usable):
        return listed
    model = max(usable, key=lambda one: (sum(alike(one, other) for other in usable), abs(one.vo2[1] - one.vo2[0])))
    usual = float(np.median([each.duration for each in usable if alike(model, each)]))
    return [replace(each, left_out=each.left_out or _misfit(each, model, usual)) for each in listed]


def alike(one: Transition, other: Transition) -> bool:
    if one.load is not None and other.load is not None and one.in_watts == other.in_watts:
        tolerance = max(5.0 * one.in_watts, 0.1 * abs(one.load[1] - one.load[0]))
        return bool(np.allclose(one.load, other.load, rtol=0, atol=tolerance))
    return bool(np.allclose(one.vo2, other.vo2, rtol=0, atol=max(100.0, 0.25 * abs(one.vo2[1] - one.vo2[0]))))


def _only_falls(found: Sequence[Transition]) -> bool:
    """Whether the test is plainly one of recovery: not the end of a ramp, and no mere guess."""
    typed = [each for each in found if each.source == "user"]
    plain = bool(typed) or (found[0].steady_for == np.inf and found[0].source != "estimated")
    return plain and all(each.direction == "off" for each in typed or found)


def _misfit(transition: Transition, model: Transition, usual_duration: float) -> str | None:
    if not alike(model, transition):
        return "A different step from the one fitted."
    if transition.duration < 0.7 * usual_duration:
        return "Much shorter than the other bouts."
    return None


def _unusable(transition: Transition, breaths: Breaths) -> str | None:
    start = transition.time
    if transition.duration < SHORTEST_BOUT_S:
        return f"The load is held for less than {SHORTEST_BOUT_S:.0f} s."
    if transition.steady_for < 55 and transition.source != "user":
        return "The load before it was held for less than a minute."
    if any(min(stop, start + 60) - max(first, start + 10) > 15 for first, stop in breaths.gaps):
        return "Breaths are missing in its first minute."
    if np.sum((breaths.time > start + 20) & (breaths.time <= start + transition.duration)) < _FEWEST_BREATHS:
        return "It has too few breaths."
    if transition.source != "user" and transition.load is None and transition.direction == "on":
        before, after = transition.vo2
        last = breaths.vo2[
            (breaths.time > start + transition.duration - 45) & (breaths.time <= start + transition.duration)
        ]
        if len(last) and np.median(last) - after > max(_RAMP_SHARE * (after - before), 200):
            return "Oxygen uptake keeps rising, as in an incremental test."
    return None
