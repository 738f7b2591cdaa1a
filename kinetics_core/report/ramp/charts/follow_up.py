"""One patient's tests over time."""

from collections.abc import Sequence
from itertools import cycle

from kinetics_core.clinical.follow_up import method_of, shown_figure, step_between
from kinetics_core.clinical.readings.recovery import FALLS
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import ONSET_METHODS, PARAMETERS
from kinetics_core.report.chart import (
    SERIES_DASHES,
    SERIES_TONES,
    Area,
    Axis,
    Chart,
    Colour,
    Layer,
    Line,
    Points,
    Rule,
    Symbol,
)
from kinetics_core.report.model import Report
from kinetics_core.report.wording import say

_MOST_CURVES = 6
_MOST_DATES = 4  # that fit under a small chart
_MARGIN = 0.15  # of the time axis, at each end
_METHOD_STYLES: tuple[tuple[Colour, Symbol], ...] = (("blue", "circle"), ("green", "square"), ("purple", "triangle"))


def trend_chart(reports: Sequence[Report], id: str, earlier: int, later: int) -> Chart | None:
    """One value in each test, oldest first; None unless two tests have it, or a bound for it.

    The tests at the places `earlier` and `later` are compared. The band and the words are those of their `Step`,
    which the table shows too.
    """
    parameter, (places, ticks) = PARAMETERS[id], _time_axis(reports)
    estimates = [_estimate(report, id) for report in reports]
    figures = {at: figure for at, each in enumerate(estimates) if (figure := shown_figure(id, each)) is not None}
    values = {at: figure for at, figure in figures.items() if estimates[at].value is not None}
    if len(figures) < 2:
        return None
    layers: list[Layer] = []
    margin, title = _MARGIN * (places[-1] - places[0] or 1), parameter.label
    in_both = earlier in figures and later in figures
    if in_both and (change := step_between(id, reports[earlier].visit, reports[later].visit)):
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
    return Chart(title, axis, Axis(parameter.unit), layers, None, reports[0].simulated)


def _time_axis(reports: Sequence[Report]) -> tuple[list[float], list[tuple[float, str]]]:
    """Each test's place, and the ticks. Tests stand at their dates, or evenly where one has none or two share one."""
    days = [report.tested_on for report in reports]
    places = [float(day.toordinal()) for day in days if day]
    if len(set(places)) < len(days) or places != sorted(places):
        places = [float(at) for at in range(len(days))]
    least_apart = (places[-1] - places[0]) / (_MOST_DATES - 0.8)
    ticks: list[tuple[float, str]] = []
    for place, name in reversed(list(zip(places, visit_names(reports), strict=True))):
        if not ticks or ticks[-1][0] - place > least_apart:
            ticks.append((place, name))
    return places, ticks


def recovery_overlay(reports: Sequence[Report]) -> Chart | None:
    """The latest recoveries, measured as the falls at 60 and 120 s are. The marks are those very values."""
    layers: list[Layer] = []
    named = zip(reports, visit_names(reports), strict=True)
    curves = [(report, name, report.recovery_curve) for report, name in named if report.recovery_curve]
    for index, (report, name, curve) in enumerate(reversed(curves[-_MOST_CURVES:])):
        if report.document["phases"]["recovery"]["source"] == "estimated":
            name += " (start estimated)"
        tone, dash = SERIES_TONES[index], SERIES_DASHES[index % len(SERIES_DASHES)]
        layers.append(Line(curve.x, curve.y, name, tone, dash))
        falls = {after: fall for after, id in FALLS.items() if (fall := _estimate(report, id).value) is not None}
        if falls:
            layers.append(Points(list(falls), [-fall for fall in falls.values()], "", tone, "circle"))
    if not layers:
        return None
    axes = Axis("Time from the end of exercise (s)"), Axis("Change of V̇O₂ (% of peak), 15-s mean")
    title = "Recovery curves, with the falls at 60 and 120 s"
    return Chart(title, *axes, [Rule("x", 0.0), *layers], None, reports[0].simulated)


def visit_names(reports: Sequence[Report]) -> list[str]:
    """Each test's date. Tests of one day are numbered in their order."""
    days = [report.tested_on for report in reports]
    names = []
    for at, day in enumerate(days):
        which = f" ({days[: at + 1].count(day)} of {days.count(day)})" if days.count(day) > 1 else ""
        names.append(f"{day or 'No date'}{which}")
    return names


def _estimate(report: Report, id: str) -> Estimate:
    # A report of an earlier release lacks the values that came later.
    return report.values[id].estimate if id in report.values else Estimate(None, status="unavailable")
