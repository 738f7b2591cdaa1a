"""Each fit on its breaths, with the windows used, the dropped breaths and the residuals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.ramp.onset import STEADY_S, rest_window, start_of_load
from kinetics_core.ramp.prepared import Withheld
from kinetics_core.ramp.recovery import fall_windows
from kinetics_core.ramp.recovery_times import EARLY_SHARE
from kinetics_core.ramp.steady_stage import steady_stage
from kinetics_core.report.chart import Axis, Chart, Layer, Line, Points, Rule, Span
from kinetics_core.report.ramp.charts.whole_test import VO2_TITLE, excluded_breaths

# How much is shown around each boundary, in s.
_BEFORE_ONSET_S, _BEFORE_RAMP_S, _BEFORE_RECOVERY_S, _OF_RECOVERY_S = 65.0, 60.0, 45.0, 200.0
_OF_EXERCISE_S = 360.0
_MARGIN_S = 2.0
_ROOM_FOR_LEFT_OUT = 0.15  # of the range of the breaths that were kept

Window = tuple[str, float, float]


@dataclass(frozen=True)
class FitCharts:
    fit: Chart
    residuals: Chart | None


def onset_fit(analysis: Analysis) -> FitCharts | None:
    test, first = analysis.test, analysis.phases.warmup or analysis.phases.ramp
    if first is None:
        return None
    curves, tau = analysis.measurements.curves, analysis.estimates["tau_on"]
    windows: list[Window] = []
    if analysis.estimates["tau_on_deficit"].value is not None or (tau.method == "warmup" and "tau_on" in curves):
        stage = steady_stage(test, 0)
        windows = [("Rest", *rest_window(test, stage.start)), ("Last 30 s", stage.stop - STEADY_S, stage.stop)]
    if tau.method == "warmup":
        view = _View("On-kinetics", "start of the warm-up", first.start, first.start - _BEFORE_ONSET_S, first.stop)
        return _charts(analysis, view, {"tau_on": "Exponential"}, windows)
    try:
        start = start_of_load(test)
    except Withheld:
        start = first.start
    stop = min(start + _OF_EXERCISE_S, (analysis.phases.ramp or first).stop)
    view = _View("On-kinetics", "start of exercise", start, start - _BEFORE_ONSET_S, stop)
    return _charts(analysis, view, {"tau_on": "Response to the load"}, windows)


def ramp_fit(analysis: Analysis) -> FitCharts | None:
    ramp, curves = analysis.phases.ramp, analysis.measurements.curves
    if ramp is None:
        return None
    view = _View("Ramp kinetics", "start of the ramp", ramp.start, ramp.start - _BEFORE_RAMP_S, ramp.stop)
    if "mrt_ramp" not in curves:
        return _charts(analysis, view, {"vo2_work_slope": "Line"}, [])
    stop = steady_stage(analysis.test, 0).stop
    time, line = curves["mrt_ramp"]
    level = analysis.test.vo2.mean(stop - STEADY_S, stop).value
    meets = time[0] + (level - line[0]) * (time[-1] - time[0]) / (line[-1] - line[0])
    path = np.array([stop - STEADY_S, meets, time[0]]) - ramp.start
    lag = Line(path, [level, level, line[0]], "Lag behind the load", "orange", "dashed")
    return _charts(analysis, view, {"mrt_ramp": "Line"}, [("", stop - STEADY_S, stop)], [lag])


def recovery_fit(analysis: Analysis) -> FitCharts | None:
    recovery = analysis.phases.recovery
    if recovery is None:
        return None
    labels = {
        window: label
        for after in (60, 120)
        if analysis.estimates[f"off_reduction_{after}"].value is not None
        for label, window in zip(("End", f"{after} s"), fall_windows(recovery, after), strict=True)
    }
    start, stop = recovery.start - _BEFORE_RECOVERY_S, min(recovery.stop, recovery.start + _OF_RECOVERY_S)
    # Breaths that were trimmed just after the end are shown, so that the reader can judge the cut.
    trimmed = analysis.test.breaths.trimmed_time
    stop = max([stop, *trimmed[trimmed <= stop + _BEFORE_RECOVERY_S]])
    view = _View("Off-kinetics", "end of exercise", recovery.start, start, stop)
    curves = {"tau_off": "Exponential", "off_slope": "Slope"}
    if not curves.keys() & analysis.measurements.curves.keys():
        curves = {"off_time_12_5": "Smooth curve"}
    windows = [(label, *window) for window, label in labels.items()]
    return _charts(analysis, view, curves, windows, _early_recovery(analysis))


def _early_recovery(analysis: Analysis) -> list[Layer]:
    """The level 12.5% under the peak, up to the time at which it is reached."""
    reached = analysis.estimates["off_time_12_5"].value
    if reached is None:
        return []
    level = EARLY_SHARE * analysis.measurements.peak.mean.value
    return [Line([0.0, reached], [level, level], "T12.5", "green")]


@dataclass(frozen=True)
class _View:
    """The stretch that a chart shows, with time counted from an event at `origin`."""

    title: str
    event: str
    origin: float
    start: float
    stop: float


def _charts(
    analysis: Analysis, view: _View, names: dict[str, str], windows: Sequence[Window], extra: Sequence[Layer] = ()
) -> FitCharts:
    """The fit with the curves in `names`, by parameter, and the residuals of the first that is there."""
    breaths, simulated, origin = analysis.test.breaths, analysis.recording.simulated, view.origin
    curves = {id: analysis.measurements.curves[id] for id in names if id in analysis.measurements.curves}
    layers: list[Layer] = [Span(start - origin, stop - origin, label, "sky", 0.2) for label, start, stop in windows]
    layers += [Rule("x", 0.0), *_breath_layers(breaths, view)]
    for id, (time, vo2) in curves.items():
        line = Line(time - origin, vo2, names[id])
        layers.append(replace(line, tone="orange", dash="dashed") if id == "off_slope" else line)
    phases = analysis.phases.present().values()
    estimated = any(phase.start == origin and phase.source == "estimated" for phase in phases)
    event = f"estimated {view.event}" if estimated else view.event
    limits = max(view.start, breaths.start) - origin - _MARGIN_S, view.stop - origin + _MARGIN_S
    x = Axis(f"Time from the {event} (s)", limits)
    fit = Chart(view.title, x, Axis(VO2_TITLE), [*layers, *extra], simulated=simulated)
    if not curves:
        return FitCharts(fit, None)
    id, (time, vo2) = next(iter(curves.items()))
    inside = (breaths.time >= time[0]) & (breaths.time <= time[-1])
    residuals = breaths.vo2[inside] - np.interp(breaths.time[inside], time, vo2)
    points: list[Layer] = [Rule("y", 0.0, dash="solid"), Points(breaths.time[inside] - origin, residuals)]
    return FitCharts(fit, Chart(f"Residuals: {names[id].lower()}", x, Axis("mL/min"), points, simulated=simulated))


def _breath_layers(breaths: Breaths, view: _View) -> list[Layer]:
    # Breaths that were left out stand at the edge if they lie far off, since zeros would flatten the rest.
    kept = breaths.vo2[(breaths.time >= view.start) & (breaths.time <= view.stop)]
    room = _ROOM_FOR_LEFT_OUT * np.ptp(kept) if len(kept) else 0.0
    edges = (kept.min() - room, kept.max() + room) if len(kept) else (-np.inf, np.inf)
    kinds = (
        Points(breaths.time, breaths.vo2, "Breaths"),
        Points(breaths.dropped_time, breaths.dropped_vo2, "Dropped", "orange", "cross"),
        Points(breaths.trimmed_time, breaths.trimmed_vo2, "Trimmed", "muted", "cross"),
        excluded_breaths(breaths),
    )
    layers: list[Layer] = []
    for points in kinds:
        time, vo2 = np.asarray(points.x), np.asarray(points.y)
        shown = (time >= view.start) & (time <= view.stop)
        if shown.any():
            layers.append(replace(points, x=time[shown] - view.origin, y=np.clip(vo2[shown], *edges)))
    return layers
