"""The plots on which a physician reads the two thresholds, each with the same two markers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.ramp.thresholds import Thresholds, signals
from kinetics_core.ramp.thresholds.means import RampMeans, Scale
from kinetics_core.ramp.thresholds.signals import BendVote, Signal
from kinetics_core.recording import CHANNELS
from kinetics_core.report.chart import Axis, Chart, Dash, Layer, Line, Points, Rule
from kinetics_core.report.ramp.charts.whole_test import channel_title, clock_axis
from kinetics_core.report.ramp.threshold_words import SHORT_NAMES

_MARKER_DASHES: dict[str, Dash] = {"vt1": "dashed", "rcp": "dotted"}


@dataclass(frozen=True)
class ThresholdPlot:
    chart: Chart
    scale: Scale  # what its x axis shows


def threshold_marker(id: str, at: float, movable: bool = False) -> Rule:
    return Rule(
        "x", at, SHORT_NAMES[id], "ink", _MARKER_DASHES[id], handle=id if movable else "", label_before=id == "vt1"
    )


def threshold_plots(analysis: Analysis) -> dict[str, ThresholdPlot]:
    """By an id of each plot. A plot whose channels the file lacks is left out."""
    thresholds = analysis.measurements.thresholds
    means = thresholds.means
    if means is None:
        return {}
    channels, plots = means.channels, {}

    def add(id: str, title: str, scale: Scale, y: str, layers: list[Layer], right: Axis | None = None) -> None:
        x = clock_axis(means.time[0], means.time[-1], 5) if scale == "time" else Axis(channel_title(scale))
        marked = [*layers, *_markers(thresholds, means, scale)]
        plots[id] = ThresholdPlot(Chart(title, x, Axis(y), marked, right, analysis.recording.simulated), scale)

    def add_scatter(signal: Signal, id: str) -> None:
        layers = _scatter(means, signal, thresholds, id)
        add(signal.id, signal.label, signal.against, channel_title(signal.needs), layers)

    add_scatter(signals.V_SLOPE, "vt1")
    if "ve" in channels:
        for_o2 = Line(means.time, channels["ve"] / channels["vo2"], "V̇E/V̇O₂", width=1.6)
        for_co2 = Line(means.time, channels["ve"] / channels["vco2"], "V̇E/V̇CO₂", "orange", "dotted", 1.6)
        add("equivalents", "Ventilatory equivalents", "time", "V̇E per gas flow", [for_o2, for_co2])
    if "pet_o2" in channels or "pet_co2" in channels:
        add("end_tidal", "End-tidal pressures", "time", *_end_tidal(means))
    excess = Line(means.time, signals.excess_co2(means), width=1.6)
    add("excess_co2", "Excess CO₂", "time", "V̇CO₂²/V̇O₂ − V̇CO₂ (mL/min)", [excess])
    if "ve" in channels:
        add_scatter(signals.VE_ON_VO2, "vt1")
        add_scatter(signals.VE_ON_VCO2, "rcp")
    return plots


def _markers(thresholds: Thresholds, means: RampMeans, scale: Scale) -> Iterator[Rule]:
    for id, threshold in thresholds.by_id.items():
        if threshold.estimate.value is not None:
            yield threshold_marker(id, means.place_of(threshold.estimate.value, scale), movable=True)


def _scatter(means: RampMeans, signal: Signal, thresholds: Thresholds, id: str) -> list[Layer]:
    """The means, and the two lines that were fitted for the threshold `id` if they bend clearly."""
    shown = CHANNELS[signal.needs].scale
    layers: list[Layer] = [
        Points(means.channels[signal.against], shown * means.channels[signal.needs], "", "blue", "ring")
    ]
    for vote in thresholds.by_id[id].votes:
        if isinstance(vote, BendVote) and vote.signal is signal and vote.clear:
            corners = np.array([vote.span[0], vote.bend.x, vote.span[1]])
            name = "Lines fitted for" if thresholds.by_id[id].estimate.value is not None else "A bend, but no"
            layers.append(Line(corners, shown * vote.bend.line(corners), f"{name} {SHORT_NAMES[id]}", "orange"))
    return layers


def _end_tidal(means: RampMeans) -> tuple[str, list[Layer], Axis | None]:
    """The left axis's title, the lines and the right axis. On one axis, the two pressures would both look flat."""
    first, *others = (name for name in ("pet_o2", "pet_co2") if name in means.channels)
    layers: list[Layer] = [Line(means.time, means.channels[first], CHANNELS[first].label, width=1.6)]
    for name in others:
        layers.append(
            Line(means.time, means.channels[name], CHANNELS[name].label, "orange", "dotted", 1.6, right_axis=True)
        )
    return channel_title(first), layers, Axis(channel_title(others[0])) if others else None
