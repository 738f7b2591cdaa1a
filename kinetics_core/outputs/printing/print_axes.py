"""The range and the ticks of a printed chart's axis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from kinetics_core.arrays import FloatArray
from kinetics_core.report.chart import Area, Axis, Layer, Line, Numbers, Points, Rule, Span
from kinetics_core.text import number

_MARGIN = 0.05  # of the data's range, on each side
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class AxisScale:
    """Maps an axis' `limits` onto the stretch of the page between `ends`."""

    limits: tuple[float, float]
    ends: tuple[float, float]

    def __call__(self, values: Numbers) -> FloatArray:
        shares = (np.asarray(values, float) - self.limits[0]) / (self.limits[1] - self.limits[0])
        return self.ends[0] + shares * (self.ends[1] - self.ends[0])

    def at(self, value: float) -> float:
        return float(self([value])[0])


def limits_of(axis: Axis, direction: str, layers: Sequence[Layer]) -> tuple[float, float]:
    """The axis' own, or else a little more than what the layers cover along "x" or "y"."""
    if axis.limits is not None and axis.limits[0] != axis.limits[1]:
        return float(axis.limits[0]), float(axis.limits[1])
    covered = [np.asarray(each, float).ravel() for layer in layers for each in _covered(layer, direction)]
    values = np.concatenate([np.empty(0), *covered])
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    margin = _MARGIN * ((high - low) or abs(high) or 1.0)
    return low - margin, high + margin


def ticks_of(axis: Axis, limits: tuple[float, float], most: int) -> list[tuple[float, str]]:
    low, high = sorted(limits)
    if axis.ticks is not None:
        return [(at, label) for at, label in axis.ticks if low <= at <= high]
    places = np.asarray(MaxNLocator(max(most, 2), steps=[1, 2, 5, 10]).tick_values(low, high))
    decimals = int(np.clip(-np.floor(np.log10(places[1] - places[0]) + 1e-9), 0, _MOST_DECIMALS))
    rounding = 1e-9 * (high - low)
    return [(float(at), number(at, decimals)) for at in places if low - rounding <= at <= high + rounding]


def _covered(layer: Layer, direction: str) -> Iterator[Numbers]:
    if isinstance(layer, Line | Points | Area):
        yield layer.x if direction == "x" else layer.y
    if isinstance(layer, Points):
        yield from (layer.x_range if direction == "x" else layer.y_range) or ()
    if isinstance(layer, Span) and direction == "x":
        yield [layer.start, layer.stop]
    if isinstance(layer, Rule) and layer.axis == direction:
        yield [layer.at]
