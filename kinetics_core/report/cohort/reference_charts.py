"""Charts for judging a reference: its curves among the people, its residuals, and its level in a laboratory."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.cohort.members import parameter_of
from kinetics_core.norms.centiles import centile_rows, ignores_sex
from kinetics_core.norms.checking import TOLERATED_SHIFT, ReferenceCheck
from kinetics_core.norms.gamlss.diagnostics import Bands, worm
from kinetics_core.norms.gamlss.sample import Sample
from kinetics_core.norms.reference import CENTILES, Reference
from kinetics_core.norms.scoring import FLAG_Z
from kinetics_core.patient import SEX_WORDS, Sex
from kinetics_core.report.chart import Area, Axis, Chart, Layer, Line, Points, Rule, Span

_CURVE_POINTS = 41
_MOST_CIRCLES = 100  # more people are drawn as dots
_LABEL_ROOM = (0.02, 0.12)  # of the ages: at the end without labels, and at that with them


def curve_ages(reference: Reference) -> FloatArray:
    return np.linspace(*reference.ages, _CURVE_POINTS)


def centile_charts(
    reference: Reference, simulated: bool, sample: Sample | None = None, bands: Bands | None = None
) -> list[Chart]:
    """One for each sex, on the same scale; or one alone where neither the curves nor the people tell them apart."""
    parameter, ages = parameter_of(reference.parameter), curve_ages(reference)
    by_sex = not ignores_sex(reference) or (sample is not None and sample.sexes is not None)
    sexes: Sequence[Sex | None] = reference.sexes if by_sex else [None]
    curves = {sex: np.array(centile_rows(reference, ages, sex)).T for sex in sexes}
    shown = np.concatenate([np.ravel(list(curves.values())), [] if sample is None else sample.values])
    shown = np.append(shown, list(bands.limits.values())) if bands else shown
    y = Axis(parameter.unit, _padded(shown, 0.06, 0.06))
    # The labels stand at the end where the curves lie further apart.
    young, old = np.ptp(next(iter(curves.values()))[:, [0, -1]], axis=0)
    way = 1 if old >= 0.95 * young else -1
    span = _padded(ages if sample is None else np.concatenate([ages, sample.ages]), *_LABEL_ROOM[::way])
    charts = []
    for sex, lines in curves.items():
        layers: list[Layer] = []
        if bands:
            layers += [Area.between(bands.ages, low, high) for low, high in zip(*bands.limits[sex], strict=True)]
        if sample is not None and sex in sample.by_sex():
            own = sample.rows(sample.by_sex()[sex])
            layers.append(Points(own.ages, own.values, symbol="dot" if len(sample) > _MOST_CIRCLES else "circle"))
        for centile, line in zip(CENTILES, lines, strict=True):
            curve = Line(ages[::way], line[::way], "", "blue", "dotted", 1.5, f"P{centile}")
            layers.append(replace(curve, dash="solid", width=2.2) if centile == 50 else curve)
        title = f"{parameter.label}, {SEX_WORDS[sex]}" if sex else parameter.label
        charts.append(Chart(title, Axis("Age (years)", span), y, layers, simulated=simulated))
    return charts


def worm_chart(residuals: FloatArray, simulated: bool) -> Chart:
    plot = worm(residuals)
    reach = 1.15 * max(float(np.abs(plot.deviation).max()), float(plot.limit.max()))
    layers: list[Layer] = [
        Area.between(plot.expected, -plot.limit, plot.limit, "95% of points should lie here", "muted"),
        Rule("y", 0.0, dash="solid"),
        Points(plot.expected, plot.deviation, tone="blue"),
    ]
    y = Axis("Observed minus expected z", (-reach, reach))
    return Chart("Worm plot", Axis("Expected z"), y, layers, simulated=simulated)


def z_by_age_chart(sample: Sample, z: FloatArray, simulated: bool) -> Chart:
    layers: list[Layer] = [Rule("y", 0.0, dash="solid"), Rule("y", -FLAG_Z, "P3"), Rule("y", FLAG_Z, "P97")]
    for sex, rows in sample.by_sex().items():
        name = SEX_WORDS[sex].capitalize() if sex else ""
        points = Points(sample.ages[rows], z[rows], name, "blue", "ring")
        layers.append(replace(points, tone="orange", symbol="cross") if sex == "f" else points)
    y = Axis("z", _padded(np.append(z, [-3, 3]), 0.04, 0.04))
    return Chart("Each person's z, by age", Axis("Age (years)"), y, layers, simulated=simulated)


def level_chart(checks: Sequence[ReferenceCheck], simulated: bool) -> Chart:
    rows = list(range(len(checks)))[::-1]
    lows, highs = np.array([check.mean_ci95 for check in checks]).T
    layers: list[Layer] = [
        Span(-TOLERATED_SHIFT, TOLERATED_SHIFT, "close enough", "green"),
        Line([0, 0], [-0.6, len(checks) - 0.6], tone="muted", width=1),
        Points([check.mean for check in checks], rows, "", "ink", "circle", (lows, highs)),
    ]
    ticks = [(row, parameter_of(check.parameter).label) for row, check in zip(rows, checks, strict=True)]
    x = Axis("Mean z, with 95% interval", _padded(np.concatenate([lows, highs, [-1.5, 1.5]]), 0.05, 0.05))
    return Chart("Your controls' level", x, Axis("", (-0.6, len(checks) + 0.3), ticks), layers, simulated=simulated)


def _padded(values: FloatArray, below: float, above: float) -> tuple[float, float]:
    span = float(np.ptp(values))
    return float(values.min()) - below * span, float(values.max()) + above * span
