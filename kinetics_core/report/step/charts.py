"""Charts of a constant-load analysis."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.breaths.bouts import combine
from kinetics_core.estimate import Estimate
from kinetics_core.recording import Recording
from kinetics_core.report.chart import SERIES_DASHES, SERIES_TONES, Axis, Chart, Layer, Line, Points, Rule, Span
from kinetics_core.report.step.tables import method_label
from kinetics_core.step.fit import StepFit
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.step.transitions import Transition

_VO2 = Axis("V̇O₂ (mL/min)")
_BASELINE_SHOWN_S = 60.0
_MOST_TRANSITIONS_SHADED = 8  # with more, only the fitted ones are, or their numbers would overlap
_VISIBLE_GAP_S = 5.0  # a fit that starts later than this has left phase I out
_CURVES_FROM_S, _CURVES_TO_S, _CURVES_TO_TAUS = -20.0, 120.0, 3  # the curves are compared up to the later of the two
_LOAD_HEADROOM = 1.6  # keeps the work rate below the breaths


def recording_charts(analysis: StepAnalysis) -> list[Chart]:
    numbered = list(enumerate(analysis.transitions, start=1))
    return [
        recording_chart(
            recording,
            [(number, each) for number, each in numbered if each.recording == index],
            f"File {index + 1}" if len(analysis.recordings) > 1 else "The whole test",
        )
        for index, recording in enumerate(analysis.recordings)
    ]


def recording_chart(recording: Recording, transitions: Sequence[tuple[int, Transition]], title: str) -> Chart:
    """Numbered transitions are shaded, the fitted ones strongly."""
    layers: list[Layer] = [
        Span(each.time, each.time + each.duration, str(number), *(("muted", 0.06) if each.left_out else ("sky", 0.22)))
        for number, each in transitions
        if each.left_out is None or len(transitions) <= _MOST_TRANSITIONS_SHADED
    ]
    layers.append(Points(recording.time, recording.vo2))
    watts, right = recording.channels.get("work_rate"), None
    if watts is not None and np.nanmax(watts) > 0:
        layers.append(Line(recording.time, watts, "Work rate", "orange", "dashed", 1.2, right_axis=True))
        right = Axis("Work rate (W)", (0, _LOAD_HEADROOM * float(np.nanmax(watts))))
    return Chart(title, Axis("Time on the file's clock (s)"), _VO2, layers, right, recording.simulated)


def fit_chart(analysis: StepAnalysis, name: str) -> Chart:
    fit, prepared = analysis.fits[name], analysis.prepared
    layers: list[Layer] = []
    if fit.whole_test or prepared is None:
        layers.append(Points(analysis.recordings[0].time, analysis.recordings[0].vo2, "Breaths"))
    else:
        after = fit.time[fit.time >= 0]
        if len(after) and after[0] > _VISIBLE_GAP_S:
            layers.append(Span(0, float(after[0]), "Phase I", "amber", 0.2))
        layers += [Rule("x", 0.0), Points(prepared.time, prepared.sign * prepared.vo2, "Breaths")]
        if len(prepared.outliers.time):
            layers.append(
                Points(prepared.outliers.time, prepared.sign * prepared.outliers.vo2, "Dropped", "orange", "cross")
            )
        baseline = fit.estimates["baseline"].value
        if baseline is not None and len(fit.time) and fit.time[0] >= 0:
            layers.append(Line([float(prepared.time.min()), 0.0], [baseline, baseline], "Baseline", "blue", "dashed"))
    if fit.estimates["tau"].value is not None:
        layers.append(_curve(fit, "Fit", 0))
    return Chart(method_label(name, fit), _time_axis(analysis, fit), _VO2, layers, simulated=analysis.simulated)


def residual_chart(analysis: StepAnalysis, name: str) -> Chart | None:
    fit = analysis.fits[name]
    if fit.estimates["tau"].value is None:
        return None
    layers: list[Layer] = [Rule("y", 0.0, dash="solid"), Points(fit.time, fit.residuals, tone="blue")]
    return Chart("Residuals", _time_axis(analysis, fit), Axis("mL/min"), layers, simulated=analysis.simulated)


def autocorrelation_chart(analysis: StepAnalysis, name: str) -> Chart | None:
    values = analysis.fits[name].autocorrelation
    if not values:
        return None
    lags = list(range(1, len(values) + 1))
    stems = [min(value, 0.0) for value in values], [max(value, 0.0) for value in values]
    layers: list[Layer] = [
        Rule("y", 0.0, dash="solid"),
        Points(lags, values, tone="blue", symbol="circle", y_range=stems),
    ]
    x = Axis("Points apart", ticks=[(lag, str(lag)) for lag in lags])
    return Chart("Autocorrelation of the errors", x, Axis("Correlation", (-1, 1)), layers, simulated=analysis.simulated)


def curves_chart(analysis: StepAnalysis) -> Chart | None:
    """The first two minutes, where the methods differ."""
    prepared = analysis.prepared
    shown = [
        (method_label(name, fit), fit)
        for name, fit in analysis.fits.items()
        if fit.estimates["tau"].value is not None and not fit.whole_test and name != "select_order"
    ]
    if prepared is None or not shown:
        return None
    (mean,) = combine(prepared.bouts, "bin")
    stop = min(prepared.end, max(_CURVES_TO_S, _CURVES_TO_TAUS * (shown[0][1].estimates["tau"].value or 0)))
    near = (mean.time >= _CURVES_FROM_S) & (mean.time <= stop)
    layers: list[Layer] = [Rule("x", 0.0), Points(mean.time[near], prepared.sign * mean.vo2[near], "Mean of the bouts")]
    layers += [_curve(fit, label, index, 1.5) for index, (label, fit) in enumerate(shown)]
    x = Axis(_time_axis(analysis, shown[0][1]).title, (_CURVES_FROM_S, stop))
    return Chart("The fitted curves", x, _VO2, layers, simulated=analysis.simulated)


def tau_chart(analysis: StepAnalysis, taus: dict[str, Estimate] | None = None) -> Chart | None:
    """Each τ with its interval, against that of the leading method. By default the rows are the methods."""
    if taus is None:
        taus = {method_label(name, fit): fit.estimates["tau"] for name, fit in analysis.fits.items()}
    rows = [(label, each.value, each.ci95) for label, each in taus.items() if each.value is not None and each.ci95]
    if len(rows) < 2:  # nothing to compare
        return None
    labels, values, intervals = zip(*rows, strict=True)
    heights = [float(-place) for place in range(len(rows))]
    leading = analysis.fits[analysis.leading].estimates["tau"].ci95
    layers: list[Layer] = [Span(*leading, tone="sky", opacity=0.22)] if leading else []
    lows, highs = zip(*intervals, strict=True)
    layers.append(Points(values, heights, tone="blue", symbol="circle", x_range=(lows, highs)))
    # One very wide interval would squeeze all the others; it runs off the edge.
    x = Axis("τ (s)", (0, 1.05 * min(max(highs), 2 * max(values))))
    y = Axis("", (heights[-1] - 0.6, 0.6), list(zip(heights, labels, strict=True)))
    return Chart("τ with its 95% interval", x, y, layers, simulated=analysis.simulated)


def _curve(fit: StepFit, label: str, style: int, width: float = 2.2) -> Line:
    # The line breaks where phase I was left out.
    start = int(np.searchsorted(fit.time, 0))
    breaks = [start] if 0 < start < len(fit.time) and fit.time[start] > _VISIBLE_GAP_S else []
    time, vo2 = np.insert(fit.time, breaks, np.nan), np.insert(fit.fitted, breaks, np.nan)
    return Line(
        time, vo2, label, SERIES_TONES[style % len(SERIES_TONES)], SERIES_DASHES[style % len(SERIES_DASHES)], width
    )


def _time_axis(analysis: StepAnalysis, fit: StepFit) -> Axis:
    prepared = analysis.prepared
    if fit.whole_test or prepared is None:
        return Axis("Time on the file's clock (s)")
    title = f"Time from the {'estimated ' if prepared.onsets_estimated else ''}change of load (s)"
    return Axis(title, (max(float(prepared.time.min()), -_BASELINE_SHOWN_S) - 2, prepared.end + 2))
