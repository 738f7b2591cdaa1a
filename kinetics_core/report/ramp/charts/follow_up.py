"""One patient's tests over time."""

from collections.abc import Sequence
from itertools import cycle

from kinetics_core.analysis import Analysis
from kinetics_core.arrays import moving_mean
from kinetics_core.clinical.follow_up import method_of, shown_figure, step_between
from kinetics_core.fitting.linear import seconds
from kinetics_core.parameters import ONSET_METHODS, PARAMETERS
from kinetics_core.ramp.peak import END_EXERCISE_S
from kinetics_core.report.chart import (
    SERIES_DASHES,
    SERIES_TONES,
    Area,
    Axis,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    Symbol,
    Tone,
)
from kinetics_core.report.ramp.charts.whole_test import unbridged
from kinetics_core.report.wording import say

_MOST_CURVES = 6
_MOST_DATES = 4  # that fit under a small chart
_MARGIN = 0.15  # of the time axis, at each end
_BEFORE_RECOVERY_S, _LONGEST_RECOVERY_S = 30, 240
_SMOOTHING_S = 15  # the window of the falls at 60 and 120 s
_FALLS = {60: "off_reduction_60", 120: "off_reduction_120"}
_SHOWS_RECOVERY = ("off_slope", "off_time_12_5")
_METHOD_STYLES: tuple[tuple[Tone, Symbol], ...] = (("blue", "circle"), ("green", "square"), ("purple", "triangle"))


def trend_chart(analyses: Sequence[Analysis], id: str, earlier: int, later: int) -> Chart | None:
    """One value in each test, oldest first; None if no test has it, or a bound for it.

    The tests at the places `earlier` and `later` are compared. The band and the words are those of their `Change`,
    which the table shows too.
    """
    parameter, (places, ticks) = PARAMETERS[id], _time_axis(analyses)
    estimates = [analysis.estimates[id] for analysis in analyses]
    figures = {at: figure for at, each in enumerate(estimates) if (figure := shown_figure(id, each)) is not None}
    values = {at: figure for at, figure in figures.items() if estimates[at].value is not None}
    if not figures:
        return None
    layers: list[Layer] = []
    margin, title = _MARGIN * (places[-1] - places[0] or 1), parameter.label
    if change := step_between(id, analyses[earlier].report.visit, analyses[later].report.visit):
        title += f": {say(f'change.trend.{change.trend}')}"
        if change.usual:
            ends = [places[earlier], places[later] + margin / 2]
            layers.append(Area.between(ends, [change.usual[0]] * 2, [change.usual[1]] * 2, tone="muted"))
    methods = list(dict.fromkeys(method_of(id, estimates[at]) for at in values))
    for method, (tone, symbol) in zip(methods, cycle(_METHOD_STYLES), strict=False):
        alike = [at for at in values if method_of(id, estimates[at]) == method]
        x, y = [places[at] for at in alike], [values[at] for at in alike]
        name = ONSET_METHODS[method].capitalize() if method else ""
        layers += [Line(x, y, tone=tone, width=1), Points(x, y, name, tone, symbol)]
    if doubtful := [at for at in values if estimates[at].status == "caution"]:
        x, y = [places[at] for at in doubtful], [values[at] for at in doubtful]
        layers.append(Points(x, y, "Uncertain", "orange", "ring"))
    if bounded := [at for at in figures if at not in values]:
        x, y = [places[at] for at in bounded], [figures[at] for at in bounded]
        layers.append(Points(x, y, "Above this", "orange", "triangle"))
    axis = Axis("", (places[0] - margin, places[-1] + margin), ticks)
    return Chart(title, axis, Axis(parameter.unit), layers, None, analyses[0].recording.simulated)


def _time_axis(analyses: Sequence[Analysis]) -> tuple[list[float], list[tuple[float, str]]]:
    """Each test's place, and the ticks. Tests stand at their dates, or evenly where one has none or two share one."""
    days = [analysis.recording.tested_on for analysis in analyses]
    places = [float(day.toordinal()) for day in days if day]
    if len(set(places)) < len(days) or places != sorted(places):
        places = [float(at) for at in range(len(days))]
    least_apart = (places[-1] - places[0]) / (_MOST_DATES - 0.8)
    ticks: list[tuple[float, str]] = []
    for place, day in reversed(list(zip(places, days, strict=True))):
        if not ticks or ticks[-1][0] - place > least_apart:
            ticks.append((place, day.isoformat() if day else "No date"))
    return places, ticks


def recovery_overlay(analyses: Sequence[Analysis]) -> Chart | None:
    """The latest recoveries, measured as the falls at 60 and 120 s are. The marks are those very values."""
    layers: list[Layer] = []
    usable = [each for each in analyses if any(each.estimates[id].value is not None for id in _SHOWS_RECOVERY)]
    for index, analysis in enumerate(reversed(usable[-_MOST_CURVES:])):
        test, day = analysis.test, analysis.recording.tested_on
        recovery = test.phase("recovery")
        end_exercise = test.vo2.mean(recovery.start - END_EXERCISE_S, recovery.start).value
        time = seconds(recovery.start - _BEFORE_RECOVERY_S, min(recovery.stop, recovery.start + _LONGEST_RECOVERY_S))
        smooth = moving_mean(test.vo2.at(time), _SMOOTHING_S)
        change = 100 * (smooth - end_exercise) / analysis.measurements.peak.mean.value
        name = day.isoformat() if day else "No date"
        if recovery.source == "estimated":
            name += " (start estimated)"
        tone, dash = SERIES_TONES[index], SERIES_DASHES[index % len(SERIES_DASHES)]
        layers.append(Line(time - recovery.start, unbridged(analysis, time, change), name, tone, dash))
        falls = {after: fall for after, id in _FALLS.items() if (fall := analysis.estimates[id].value) is not None}
        if falls:
            layers.append(Points(list(falls), [-fall for fall in falls.values()], "", tone, "circle"))
    if not layers:
        return None
    axes = Axis("Time from the end of exercise (s)"), Axis("Change of V̇O₂ (% of peak), 15-s mean")
    title = "Recovery curves, with the falls at 60 and 120 s"
    return Chart(title, *axes, [Rule("x", 0.0), *layers], None, analyses[0].recording.simulated)
