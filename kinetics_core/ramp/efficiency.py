"""The V̇E/V̇CO₂ slope below the compensation point, and how far each value of ventilatory efficiency could move."""

from collections.abc import Mapping
from functools import partial

from kinetics_core.estimate import Estimate
from kinetics_core.ramp.gas_exchange import BRIEF_EXERCISE, ventilatory_slope
from kinetics_core.ramp.prepared import TOO_COARSE_S, RampTest, attempt
from kinetics_core.ramp.ranges import MARKER_DOUBT_S, Range
from kinetics_core.ramp.thresholds import Thresholds
from kinetics_core.ramp.thresholds.compensation import NOT_REACHED, possible_times
from kinetics_core.reasons import Cause

COMPENSATION_HIDDEN = Cause(
    "compensation_hidden", "One value every {interval:.0f} s may hide respiratory compensation, which steepens this"
)

_SKIPPED_S = 60.0  # ventilation runs ahead of V̇CO₂ as exercise starts
# A deep breath raises V̇E and V̇CO₂ together, which draws a slope through breaths towards their ratio. Means don't.
_LONGEST_USUAL_MEAN_S = 15
# Our choices, from the clinic's tests. Dropped breaths and a cart's means mostly move a slope, and the lowest ratio, by
# less than these shares. A whole test's slope lay within these times that of its first 150 s.
_SLOPE_DOUBT, _RATIO_DOUBT = 0.005, 0.01
_AFTER_BRIEF_EXERCISE = (0.8, 1.4)


def slope_below_rcp(test: RampTest, thresholds: Thresholds) -> Estimate:
    slope, interval = ventilatory_slope(test, _SKIPPED_S, thresholds.slope_end), test.breaths.interval()
    hidden = thresholds.slope_end is None and interval > TOO_COARSE_S and not thresholds.rcp.estimate.has(NOT_REACHED)
    return slope.cautioned(COMPENSATION_HIDDEN(interval=interval) if hidden else None)


def efficiency_ranges(test: RampTest, thresholds: Thresholds, estimates: Mapping[str, Estimate]) -> dict[str, Range]:
    """An RCP that the physician has not confirmed may lie where either of its signals puts it."""
    means = thresholds.means if test.corrections.rcp is None else None
    other_ends = possible_times(means, thresholds.rcp.votes) if means else []
    windows = {"ve_vco2_slope_full": (0.0, None, []), "ve_vco2_slope": (_SKIPPED_S, thresholds.slope_end, other_ends)}
    ranges = {id: _slope_range(test, estimates[id], *window) for id, window in windows.items() if estimates[id].value}
    lowest = estimates["ve_vco2_lowest"]
    if lowest.value and not lowest.has(BRIEF_EXERCISE):  # the ratio may have had further to fall
        ranges["ve_vco2_lowest"] = (1 - _RATIO_DOUBT) * lowest.value, (1 + _RATIO_DOUBT) * lowest.value
    return ranges


def _slope_range(test: RampTest, slope: Estimate, skip: float, until: float | None, other_ends: list[float]) -> Range:
    """With each end of its window a little off, through means, and up to each of the other ends."""
    stop, off = until or test.phase("ramp").stop, max(MARKER_DOUBT_S, test.breaths.sampling.bin_delay_s)
    fits = [
        *((skip + by, stop, 1) for by in (-off, 0, off)),
        *((skip, end, 1) for end in (stop - off, stop + off, *other_ends)),
        (skip, stop, _LONGEST_USUAL_MEAN_S),
    ]
    others = (attempt(partial(ventilatory_slope, test, *fit)).estimate for fit in fits)
    values = [each.value for each in (slope, *others) if each.value is not None]
    low, high = _AFTER_BRIEF_EXERCISE if slope.has(BRIEF_EXERCISE) else (1 - _SLOPE_DOUBT, 1 + _SLOPE_DOUBT)
    return low * min(values), high * max(values)
