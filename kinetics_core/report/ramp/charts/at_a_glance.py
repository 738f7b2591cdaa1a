"""The kinetics at first sight: recovery among healthy people, large, and onset and ramp response, small."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.arrays import FloatArray
from kinetics_core.clinical.readings.recovery import FALL_60, FALLS, T12_5, says_nothing
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.scoring import BORDERLINE_Z, FLAG_Z
from kinetics_core.parameters import ONSET_FIT_IDS, RAMP_FIT_IDS
from kinetics_core.patient import SEX_WORDS
from kinetics_core.ramp.peak import end_exercise_vo2
from kinetics_core.report.chart import Area, Axis, Chart, Layer, Line, Points, Rule
from kinetics_core.report.ramp.charts import fits
from kinetics_core.report.ramp.charts.recovery_curve import BEFORE_RECOVERY_S, recovery_curve
from kinetics_core.report.ramp.charts.whole_test import excluded_breaths
from kinetics_core.report.ramp.shown_values import plain_value
from kinetics_core.report.wording import say
from kinetics_core.text import listed, number

_Z_SCORES = (-FLAG_Z, -BORDERLINE_Z, 0.0, BORDERLINE_Z, FLAG_Z)
# The axes always take in a healthy recovery, so that a short or flat one looks short or flat. In s and % of peak.
_SHORTEST_AXIS_S, _LONGEST_AXIS_S = 130.0, 185.0
_LEAST_DEPTH, _ROOM_BELOW, _ROOM_ABOVE = 70.0, 4.0, 16.0
_TICK_S = 30
_GUIDE_STEP_S = 5.0
_LEAST_BEND = 0.01


def recovery_chart(analysis: Analysis) -> Chart | None:
    """V̇O₂ from the end of exercise, as the falls are defined. None where recovery could not be measured."""
    curve, recovery = recovery_curve(analysis), analysis.phases.recovery
    if curve is None or recovery is None:
        return None
    stop = float(np.clip(curve.x[-1], _SHORTEST_AXIS_S, _LONGEST_AXIS_S))
    references = _references(analysis)
    healthy = {
        after: -np.array([reference.value_at(z, analysis.patient) for z in _Z_SCORES])
        for after, reference in references.items()
    }
    layers: list[Layer] = [
        Rule("x", 0.0, dash="solid"),
        *_healthy_layers(analysis, healthy),
        *_breaths(analysis, recovery.start, stop),
        replace(curve, name=say("chart.this_test"), width=3),
        *_falls(analysis),
        *_early_recovery(analysis),
    ]
    depths = np.concatenate([np.asarray(curve.y)[np.asarray(curve.x) <= stop], *healthy.values(), [0, -_LEAST_DEPTH]])
    ticks = [(float(at), str(at)) for at in range(0, int(stop) + 1, _TICK_S)]
    return Chart(
        say("chart.recovery"),
        Axis(say("chart.since_exercise"), (-BEFORE_RECOVERY_S / 2, stop), ticks),
        Axis(say("chart.change"), (float(np.nanmin(depths)) - _ROOM_BELOW, float(np.nanmax(depths)) + _ROOM_ABOVE)),
        layers,
        simulated=analysis.recording.simulated,
        caption=" ".join([_norm_words(analysis, references), *_recovery_words(analysis)]),
    )


def _references(analysis: Analysis) -> dict[int, Reference]:
    """Those that cover this patient, by the second of recovery that they hold for."""
    scores = {after: analysis.scores[id] for after, id in FALLS.items()}
    return {after: score.reference for after, score in scores.items() if not score.refusal}


def _healthy_layers(analysis: Analysis, healthy: Mapping[int, FloatArray]) -> list[Layer]:
    """The reference's percentiles at its own times, and a pale guide through them."""
    if not healthy:
        return []
    time = np.arange(0, max(healthy) + 1, _GUIDE_STEP_S)
    at_times = np.array(list(healthy.values())).T
    slowest, slow, median, fast, fastest = (_guide(time, list(healthy), changes) for changes in at_times)
    patient = analysis.patient
    who = say("chart.healthy")
    if patient.sex and patient.age:
        who = say("chart.healthy_peers", people=SEX_WORDS[patient.sex], age=int(patient.age))
    return [
        Area.between(time, slowest, fastest, tone="green"),
        Area.between(time, slow, fast, say("chart.guide"), "green"),
        Line(time, median, tone="green", dash="dotted", width=1.2),
        Points(
            list(healthy), at_times[2], who, "green", "square", y_range=(at_times[-1].tolist(), at_times[0].tolist())
        ),
    ]


def _guide(time: FloatArray, times: list[int], changes: FloatArray) -> FloatArray:
    """The exponential from zero through the points at 60 and 120 s; or straight lines, where none levels off."""
    if len(times) == len(FALLS) and changes[0] < 0:
        remaining = changes[1] / changes[0] - 1  # of the fall, after each minute
        if 0 < remaining < 1 - _LEAST_BEND:
            return changes[0] * (1 - remaining ** (time / times[0])) / (1 - remaining)
    return np.interp(time, [0, *times], [0, *changes])


def _breaths(analysis: Analysis, start: float, longest: float) -> list[Layer]:
    breaths, level = analysis.test.breaths, end_exercise_vo2(analysis.test).value
    layers: list[Layer] = []
    for points in (Points(breaths.time, breaths.vo2), excluded_breaths(breaths)):
        time = np.asarray(points.x) - start
        change = 100 * (np.asarray(points.y) - level) / analysis.measurements.peak.mean.value
        if (shown := (time >= -BEFORE_RECOVERY_S) & (time <= longest)).any():
            layers.append(replace(points, x=time[shown], y=change[shown]))
    return layers


def _falls(analysis: Analysis) -> list[Layer]:
    falls = {after: fall for after, id in FALLS.items() if (fall := analysis.estimates[id].value) is not None}
    if not falls:
        return []
    words = listed([f"{number(fall, 1)}%" for fall in falls.values()])
    return [Points(list(falls), [-fall for fall in falls.values()], say("chart.falls", falls=words), "blue", "diamond")]


def _early_recovery(analysis: Analysis) -> list[Layer]:
    # T12.5 counts from the peak and not from the end of exercise, so it is a time here, and no point of the curve.
    estimate = analysis.estimates[T12_5]
    at = estimate.lower_bound if estimate.value is None else estimate.value
    if at is None or says_nothing(T12_5, estimate):
        return []
    label = say("chart.early_recovery", result=plain_value(T12_5, estimate).result)
    return [Rule("x", at, label, "blue", label_before=at > min(FALLS))]  # past the middle it has more room there


def _norm_words(analysis: Analysis, references: Mapping[int, Reference]) -> str:
    if not references:
        refusal = analysis.scores[FALL_60].refusal
        return f"{say('chart.no_norm')} {refusal.fact if refusal else ''}".strip()
    grades = listed(list(dict.fromkeys(reference.grade_word for reference in references.values())))
    kinds = {reference.active_recovery for reference in references.values()}
    after = say(f"chart.reference_recovery_{kinds.pop() if len(kinds) == 1 else None}")
    return say("chart.norm", grade=grades, after=after)


def _recovery_words(analysis: Analysis) -> list[str]:
    protocol, recovery = analysis.protocol, analysis.test.phase("recovery")
    words = [say("chart.cool_down", load=protocol.cool_down.words) if protocol.cool_down else say("chart.no_cool_down")]
    if analysis.estimates[FALL_60].value is None and recovery.duration < min(FALLS):
        words.append(say("chart.short_recovery", recorded=recovery.duration))
        if analysis.estimates["hr_recovery_60"].value is not None:
            words.append(say("chart.heart_rate_outlasts"))
    if recovery.source == "estimated":
        words.append(say("chart.start_estimated"))
    return words


def onset_chart(analysis: Analysis) -> Chart | None:
    return _small(analysis, fits.onset_fit(analysis), "onset", ONSET_FIT_IDS)


def ramp_chart(analysis: Analysis) -> Chart | None:
    return _small(analysis, fits.ramp_fit(analysis), "ramp", RAMP_FIT_IDS)


def _small(analysis: Analysis, charts: fits.FitCharts | None, name: str, ids: tuple[str, ...]) -> Chart | None:
    """The breaths and the fit alone. The title has the first of these values that there is, or the caption why not."""
    if charts is None:
        return None
    values = [plain_value(id, analysis.estimates[id]) for id in ids]
    value = next((each for each in values if each.result), values[0])
    result = say(f"chart.value.{value.id}", result=value.result) if value.result else say("chart.not_measured")
    if value.cautions:
        result = say("verdict.uncertain", verdict=result)
    layers: list[Layer] = [
        replace(layer, name="")
        for layer in charts.fit.layers
        if isinstance(layer, Line) or (isinstance(layer, Points) and layer.symbol == "dot")
    ]
    method = value.estimate.method and say("chart.method", method=say(f"value.method.{value.estimate.method}"))
    return replace(
        charts.fit,
        title=say(f"chart.{name}", result=result),
        x=replace(charts.fit.x, title=say("chart.seconds")),
        layers=[Rule("x", 0.0), *layers],
        caption=value.missing.fact if value.missing else method or "",
    )
