"""Ventilation through the test, with the cycles of any oscillation drawn on it."""

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.arrays import moving_mean
from kinetics_core.fitting.linear import seconds
from kinetics_core.recording import CHANNELS
from kinetics_core.report.chart import Axis, Chart, Layer, Line, Points, Span
from kinetics_core.report.ramp.charts.whole_test import channel_title, clock_axis, phase_layers, unbridged
from kinetics_core.report.ramp.threshold_words import oscillation_line

_MEAN_S = 15  # hides the single breaths, and keeps most of even the shortest cycle


def ventilation_chart(analysis: Analysis) -> Chart | None:
    """None where the file has no ventilation."""
    channel = analysis.test.channel("ve")
    if channel is None:
        return None
    time, ve = channel[0], channel[1] * CHANNELS["ve"].scale
    grid = seconds(time[0], time[-1])
    smooth = moving_mean(np.interp(grid, time, ve), _MEAN_S)
    layers: list[Layer] = [
        *phase_layers(analysis),
        Points(time, ve, "Breaths"),
        Line(grid, unbridged(analysis, grid, smooth), f"{_MEAN_S}-s mean", width=1.6),
    ]
    found = analysis.ventilation.oscillation
    if found is not None:
        troughs = [found.start, *(cycle.stop for cycle in found.cycles)]
        layers.append(Span(found.start, found.stop, tone="amber", opacity=0.15))
        layers.append(Points(troughs, np.interp(troughs, grid, smooth), "Troughs of the cycles", "orange", "triangle"))
    axes = clock_axis(float(time[0]), float(time[-1])), Axis(channel_title("ve"))
    caption = f"The search found {oscillation_line(found)}." if found else ""
    return Chart("Ventilation", *axes, layers, None, analysis.recording.simulated, caption)
