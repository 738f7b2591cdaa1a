"""How far a value of recovery could lie from its estimate, beyond the noise. A certain verdict holds over all of it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import inf

from kinetics_core.breaths.phases import LARGEST_MISFIT_S
from kinetics_core.estimate import Estimate
from kinetics_core.ramp.bin_timing import Method
from kinetics_core.ramp.peak import Peak, end_exercise_vo2, end_from_a_line
from kinetics_core.ramp.prepared import RampTest, attempt

Range = tuple[float, float]

# A marker is set by hand, and lands on the next breath. Our choice: about one breath either way.
MARKER_DOUBT_S = 3.0
_USUAL_BIN_S = 10.0
_REDUCTIONS = ("off_reduction_60", "off_reduction_120")
_RANGED = (*_REDUCTIONS, "off_slope", "off_time_12_5")


def recovery_ranges(
    test: RampTest, peak: Peak, methods: Mapping[str, Method], estimates: Mapping[str, Estimate]
) -> dict[str, Range]:
    """The 95% intervals with recovery starting a little earlier and later, joined. A lower bound reaches to infinity.

    The falls also take in what an export of means would have made of the end of exercise.
    """
    ranged = [id for id in _RANGED if _ends(test, estimates[id])]
    moved = [_with_recovery_moved(test, by) for by in _doubt_about_the_start(test)] if ranged else []
    ranges = {}
    for id in ranged:
        others = [attempt(partial(methods[id], each, peak)).estimate for each in moved]
        ends = [end for estimate in (estimates[id], *others) for end in _ends(test, estimate)]
        if id in _REDUCTIONS and (fall := estimates[id].value) is not None and not test.breaths.sampling.bin_delay_s:
            higher_end = end_from_a_line(test, _USUAL_BIN_S / 2).value - end_exercise_vo2(test).value
            ends.append(fall + 100 * higher_end / peak.mean.value)
        ranges[id] = min(ends), max(ends)
    return ranges


def _doubt_about_the_start(test: RampTest) -> tuple[float, float]:
    # A belt slows some seconds after its marker. But where the load came down first, the marker may be that late.
    recovery = test.phase("recovery")
    by_load = test.phases.by_load.get("recovery", inf) - recovery.start
    may_be_late = recovery.source == "marker" and -LARGEST_MISFIT_S <= by_load < -MARKER_DOUBT_S
    return by_load if may_be_late else -MARKER_DOUBT_S, MARKER_DOUBT_S


def _ends(test: RampTest, estimate: Estimate) -> tuple[float, ...]:
    if estimate.lower_bound is None:
        return estimate.ci95 or ()
    # An interval allows for where in its bin recovery began, but a bound does not.
    return max(estimate.lower_bound - test.breaths.sampling.bin_delay_s, 0.0), inf


def _with_recovery_moved(test: RampTest, by: float) -> RampTest:
    recovery = test.phase("recovery")
    return replace(test, phases=replace(test.phases, recovery=replace(recovery, start=recovery.start + by)))
