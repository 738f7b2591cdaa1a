"""The whole test on the file's own clock."""

from dataclasses import replace

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.arrays import FloatArray, moving_mean
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.phases import PHASE_WORDS, Phase
from kinetics_core.fitting.linear import seconds
from kinetics_core.recording import CHANNELS, PhaseName
from kinetics_core.report.chart import Axis, Chart, Colour, Dash, Layer, Line, Points, Rule, Span
from kinetics_core.report.wording import say
from kinetics_core.text import clock

VO2_TITLE = "V̇O₂ (mL/min)"
_MEAN_S = 15
_LONGEST_TAIL_S = 45.0
_MARGIN_S = 5.0
_HEADROOM = 1.2  # leaves room above the breaths for the phases' names
_LOAD_HEADROOM = 1.5  # keeps the load below the breaths
_LETTER_SHARE = 0.007  # of the chart's width, for each letter of a phase's name
_PHASE_SHADE = 0.12
_LOAD_STYLES: dict[str, tuple[Colour, Dash]] = {
    "work_rate": ("green", "dashed"),
    "speed": ("green", "dashed"),
    "grade": ("purple", "dashdot"),
}


def clock_axis(start: float, stop: float, most_ticks: int = 10) -> Axis:
    step = next((each for each in (30, 60, 120, 180, 300, 600, 1200) if (stop - start) / each <= most_ticks), 3600)
    ticks = np.arange(np.ceil(start / step) * step, stop + 1, step)
    return Axis("Time (min:s)", (start, stop), [(float(tick), clock(tick)) for tick in ticks])


def channel_title(name: str) -> str:
    return f"{CHANNELS[name].label} ({CHANNELS[name].shown_unit})"


def phase_layers(analysis: Analysis, labelled: bool = True) -> list[Layer]:
    """A span for each phase, and a dotted line at each start that is only estimated."""
    layers: list[Layer] = []
    length = analysis.test.breaths.end - analysis.test.breaths.start
    for name, phase in analysis.phases.present().items():
        label = _phase_label(name, phase)
        fits = labelled and phase.duration > _LETTER_SHARE * len(label) * length
        shade = _PHASE_SHADE if name in ("warmup", "recovery") else 0.0
        layers.append(Span(phase.start, phase.stop, label if fits else "", "muted", shade))
        if phase.source == "estimated" and name != "rest":
            layers.append(Rule("x", phase.start, dash="dotted"))
    return layers


def _phase_label(name: PhaseName, phase: Phase) -> str:
    if phase.source != "estimated":
        return PHASE_WORDS[name].capitalize()
    if name == "rest":
        return "Baseline"  # V̇O₂ alone can't tell rest from a light load
    return f"{PHASE_WORDS[name].capitalize()} (est.)"


def unbridged(analysis: Analysis, time: FloatArray, values: FloatArray) -> FloatArray:
    """The values, broken where no breaths were recorded."""
    broken = values.copy()
    for start, stop in analysis.test.breaths.gaps:
        broken[(time > start) & (time < stop)] = np.nan
    return broken


def load_layers(analysis: Analysis) -> tuple[list[Layer], Axis | None]:
    """The work rate, or a treadmill's speed and grade, with the right-hand axis that they share."""
    recorded = {name: analysis.test.channel(name) for name in _LOAD_STYLES}
    loads = {name: load for name, load in recorded.items() if load is not None and load[1].max() > 0}
    # Watts on a treadmill are the cart's own arithmetic. Speed and grade are what the patient did.
    names = [name for name in loads if (name == "work_rate") != ("speed" in loads)]
    layers: list[Layer] = []
    for name in names:
        time, values = loads[name]
        tone, dash = _LOAD_STYLES[name]
        layers.append(Line(time, values * CHANNELS[name].scale, channel_title(name), tone, dash, 1.3, right_axis=True))
    if not layers:
        return [], None
    highest = max(float(loads[name][1].max()) * CHANNELS[name].scale for name in names)
    return layers, Axis(", ".join(map(channel_title, names)), (0, _LOAD_HEADROOM * highest))


def excluded_breaths(breaths: Breaths) -> Points:
    return Points(breaths.excluded_time, breaths.excluded_vo2, say("chart.excluded"), "purple", "cross")


def whole_test(analysis: Analysis) -> Chart:
    test, breaths, peak = analysis.test, analysis.test.breaths, analysis.measurements.peak
    grid = seconds(breaths.start, breaths.end)
    smooth = unbridged(analysis, grid, moving_mean(test.vo2.at(grid), _MEAN_S))
    top = _HEADROOM * float(np.percentile(breaths.vo2, 99.5))
    layers: list[Layer] = [
        *phase_layers(analysis),
        *(Span(start, stop, tone="amber", opacity=0.25) for start, stop in (*breaths.gaps, *test.leaks)),
        Points(breaths.time, breaths.vo2, "Breaths"),
        Line(grid, smooth, f"{_MEAN_S}-s mean", width=1.6),
    ]
    if len(breaths.dropped_time):
        in_view = np.minimum(breaths.dropped_vo2, 0.99 * top)
        layers.append(Points(breaths.dropped_time, in_view, "Dropped", "orange", "cross"))
    if len(breaths.excluded_time):
        layers += [Span(start, stop, tone="purple", opacity=0.18) for start, stop in breaths.excluded]
        layers.append(replace(excluded_breaths(breaths), y=np.minimum(breaths.excluded_vo2, 0.99 * top)))
    # A stray row long after the end is drawn at the edge, so that it does not squeeze the test.
    trimmed_time = np.minimum(breaths.trimmed_time, breaths.end + _LONGEST_TAIL_S)
    if len(trimmed_time):
        in_view = np.minimum(breaths.trimmed_vo2, 0.99 * top)
        layers.append(Points(trimmed_time, in_view, "Trimmed", "amber", "ring"))
    if analysis.estimates["vo2_peak"].value is not None:
        layers.append(Line([peak.start, peak.stop], [peak.mean.value] * 2, "Peak", "ink", width=4))
    loads, right = load_layers(analysis)
    # The margin keeps the last trimmed breath inside the frame.
    time_axis = clock_axis(breaths.start, np.max(trimmed_time + _MARGIN_S, initial=breaths.end))
    simulated = analysis.recording.simulated
    return Chart("The whole test", time_axis, Axis(VO2_TITLE, (0, top)), [*layers, *loads], right, simulated)


def whole_test_with_handles(analysis: Analysis) -> Chart:
    """For the screen, with a line to drag at the start of each phase."""
    chart = whole_test(analysis)
    layers = [layer for layer in chart.layers if not isinstance(layer, Rule)]
    handles = [
        Rule("x", phase.start, dash="dotted" if phase.source == "estimated" else "solid", handle=name)
        for name, phase in analysis.phases.present().items()
        if name != "rest"
    ]
    return replace(chart, layers=[*layers, *handles])
