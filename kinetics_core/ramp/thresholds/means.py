"""The ramp as short means, and the steady rise of V̇O₂ that ties a time to a value."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import scipy

from kinetics_core.arrays import FloatArray, moving_median
from kinetics_core.ramp.gas_exchange import NO_RISING_LOAD
from kinetics_core.ramp.peak import load_rises
from kinetics_core.ramp.prepared import RampTest, Withheld
from kinetics_core.reasons import Cause

Scale = Literal["time", "vo2", "vco2"]

_SKIPPED_S = 60.0  # early hyperventilation, and the lag of V̇CO₂ behind V̇O₂, make a false bend here
_BIN_S = 10
FEWEST_MEANS = 12  # two lines and a bend need three means for each thing that is fitted
_MOST_MEANS = 150  # a very long test gets wider bins, which keeps the search quick
_SMOOTHING_S = 25.0  # SD of the smoothing kernel: it evens out the breaths and still follows a 2-min stage
_LEAST_RISE = 0.2  # mL/min/s. On a plateau too, each V̇O₂ must belong to one time
_SPIKE_WINDOW = 5  # means
_SPIKE_LIMIT = 6.0  # usual steps between means. A mean further from its neighbours is a cough or a bad sample
_LEAST_COVERAGE = 0.8  # of the ramp's breaths, for a channel to be used
ACIDOSIS_RER = 1.0  # burning fuel gives no more, so a higher RER shows that acid is being buffered

TOO_SHORT = Cause("ramp_too_short_for_threshold", "The ramp is too short, or sampled too coarsely, to show a threshold")
FLAT_OXYGEN = Cause("vo2_flat_in_ramp", "V̇O₂ hardly rises during the ramp", "check its boundaries")
NO_CARBON_DIOXIDE = Cause("no_vco2", "The file has no V̇CO₂ for the ramp")


@dataclass(frozen=True, eq=False)
class RampMeans:
    """Means of about 10 s, from a minute into the ramp to its end. `channels` always has "vo2" and "vco2"."""

    time: FloatArray
    channels: Mapping[str, FloatArray]
    steady_vo2: FloatArray  # smooth and strictly rising, as is the next
    steady_vco2: FloatArray
    rer: FloatArray  # smooth

    # A large breath raises all flows together, so their ratios are far steadier than the flows themselves.
    @cached_property
    def exchange_ratio(self) -> FloatArray:
        return despiked(self.channels["vco2"] / self.channels["vo2"])

    @cached_property
    def o2_equivalent(self) -> FloatArray:
        return despiked(self.channels["ve"] / self.channels["vo2"])

    @cached_property
    def co2_equivalent(self) -> FloatArray:
        return despiked(self.channels["ve"] / self.channels["vco2"])

    def time_of(self, vo2: float) -> float:
        return self.place_of(vo2, "time")

    def steady(self, scale: Scale) -> FloatArray:
        return {"time": self.time, "vo2": self.steady_vo2, "vco2": self.steady_vco2}[scale]

    def place_of(self, vo2: float, scale: Scale) -> float:
        """Where this V̇O₂ lies on a plot's x axis."""
        return vo2 if scale == "vo2" else float(np.interp(vo2, self.steady_vo2, self.steady(scale)))

    def vo2_at(self, place: float, scale: Scale) -> float:
        """The V̇O₂ at a place on a plot's x axis. A place beyond the ramp gives the ramp's nearer end."""
        return float(np.interp(place, self.steady(scale), self.steady_vo2))

    def rer_of(self, vo2: float) -> float:
        return float(np.interp(vo2, self.steady_vo2, self.rer))

    def first_at_rer(self, rer: float) -> int | None:
        """The first mean with this RER after its lowest point, which passes over early hyperventilation."""
        lowest = int(np.argmin(self.rer))
        reached = np.flatnonzero(self.rer[lowest:] >= rer)
        return lowest + int(reached[0]) if len(reached) else None

    def smoothed(self, values: FloatArray) -> FloatArray:
        """A weighted mean around each point. A line would overshoot at the ends, and make a false lowest value."""
        weights = np.exp(-0.5 * ((self.time - self.time[:, None]) / _SMOOTHING_S) ** 2)
        return weights @ values / weights.sum(axis=1)


def despiked(values: FloatArray) -> FloatArray:
    usual = moving_median(values, _SPIKE_WINDOW)
    limit = _SPIKE_LIMIT * float(np.median(np.abs(np.diff(values))))
    return values.clip(usual - limit, usual + limit)


def ramp_means(test: RampTest) -> RampMeans:
    """Raises `Withheld` where the test has no ramp that could show a threshold."""
    ramp = test.phase("ramp")
    if not load_rises(test):
        raise Withheld(NO_RISING_LOAD)
    start = ramp.start + _SKIPPED_S
    duration = int(ramp.stop - start)
    width = max(_BIN_S, round(test.breaths.interval(start, ramp.stop)), duration // _MOST_MEANS)
    if duration // width < FEWEST_MEANS:
        raise Withheld(TOO_SHORT)
    grid = start + np.arange(duration // width * width, dtype=float).reshape(-1, width)
    channels = _binned(test, grid)
    if "vco2" not in channels:
        raise Withheld(NO_CARBON_DIOXIDE)
    time = grid.mean(axis=1)
    smoother = _local_lines(time, max(_SMOOTHING_S, width))
    # A line through wild values can end below zero.
    vo2, vco2 = (np.maximum(smoother @ channels[name], 1.0) for name in ("vo2", "vco2"))
    if vo2.max() - vo2[0] < _LEAST_RISE * duration:
        raise Withheld(FLAT_OXYGEN)
    return RampMeans(time, channels, _rising(time, vo2), _rising(time, vco2), vco2 / vo2)


def _binned(test: RampTest, grid: FloatArray) -> dict[str, FloatArray]:
    """The mean over each row of `grid`. A value of zero or less is a cart's way to say that it has none."""

    def count_inside(time: FloatArray) -> int:
        return int(np.count_nonzero((time >= grid[0, 0]) & (time <= grid[-1, -1])))

    needed = max(_LEAST_COVERAGE * count_inside(test.breaths.time), 1)
    means = {"vo2": np.interp(grid, test.breaths.time, test.breaths.vo2).mean(axis=1)}
    for name in ("vco2", "ve", "pet_o2", "pet_co2"):
        channel = test.channel(name)
        if channel is None:
            continue
        time, values = channel
        measured = values > 0
        if count_inside(time[measured]) >= needed:
            means[name] = np.interp(grid, time[measured], values[measured]).mean(axis=1)
    return means


def _local_lines(time: FloatArray, width: float) -> FloatArray:
    """The matrix that smooths by a weighted line around each point. Unlike a moving mean, it is true at both ends."""
    offsets = time - time[:, None]
    weights = np.exp(-0.5 * (offsets / width) ** 2)
    first_moment = np.sum(weights * offsets, axis=1, keepdims=True)
    second_moment = np.sum(weights * offsets**2, axis=1, keepdims=True)
    weights *= second_moment - offsets * first_moment
    return weights / weights.sum(axis=1, keepdims=True)


def _rising(time: FloatArray, values: FloatArray) -> FloatArray:
    least = _LEAST_RISE * (time - time[0])
    return scipy.optimize.isotonic_regression(values - least).x + least
