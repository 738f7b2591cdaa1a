"""The patient among healthy people."""

import math

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.limits import LIMITS
from kinetics_core.estimate import Estimate
from kinetics_core.norms.centiles import CENTILE_Z
from kinetics_core.norms.context import HealthyGroup, healthy_groups
from kinetics_core.norms.derived import SWISS_PEAK
from kinetics_core.norms.reference import CENTILES, Reference
from kinetics_core.norms.scoring import BORDERLINE_Z, FLAG_Z
from kinetics_core.parameters import ONSET_IDS, PARAMETERS, RECOVERY_IDS
from kinetics_core.patient import SEX_WORDS
from kinetics_core.report.chart import Area, Axis, Chart, Colour, Layer, Line, Points, Rule, Symbol
from kinetics_core.report.wording import say
from kinetics_core.text import number

_AGES_ON_A_CURVE = 36
# Shares of the age axis that are left free: a little at one end, and room for the curves' labels at the other.
_MARGIN, _LABEL_MARGIN = 0.03, 0.13
_ADULT_AGES = (18.0, 90.0)
_GROUP_STYLES: tuple[tuple[Colour, Symbol], ...] = (
    ("muted", "square"),
    ("sky", "square"),
    ("blue", "circle"),
    ("green", "ring"),
)

# The z axis widens to take in a far value, up to where the bands of the others would be squeezed out of sight.
_USUAL_Z_REACH, _WIDEST_Z_REACH = 4, 6
_Z_MARGIN = 0.4
_Z_TITLE = "← worse     Standard deviations from the healthy median, with 95% interval     better →"
_BAND_HALF_HEIGHT = 0.42  # in rows
_Style = tuple[str, Colour, Symbol]  # with its name in the legend
_PLAIN: _Style = ("", "ink", "circle")
_MUTED: _Style = ("", "muted", "ring")
_OFF_SCALE: _Style = ("Off the scale", "ink", "triangle")


def centile_chart(analysis: Analysis, reference: Reference) -> Chart | None:
    """None where the curves need a sex or a body mass that is unknown, or not in the reference."""
    patient, parameter = analysis.patient, PARAMETERS[reference.parameter]
    if patient.sex is None or patient.sex not in reference.sexes or (reference.per_kg and patient.mass_kg is None):
        return None
    ages, scale = np.linspace(*reference.ages, _AGES_ON_A_CURVE), reference.scale_for(patient)
    curves = [[scale * reference.curves.value(z, age, patient.sex) for age in ages] for z in CENTILE_Z]
    lowest, low, _, high, highest = curves
    tone: Colour = "muted" if reference.grade == "group" else "blue"
    layers: list[Layer] = [Area.between(ages, lowest, highest, tone=tone), Area.between(ages, low, high, tone=tone)]
    # The labels stand at the old end, unless the curves lie clearly further apart at the young one.
    way = 1 if highest[-1] - lowest[-1] >= 0.95 * (highest[0] - lowest[0]) else -1
    for centile, curve in zip(CENTILES, curves, strict=True):
        if centile == 50:
            layers.append(Line(ages[::way], curve[::way], tone=tone, end_label="P50"))
        else:
            layers.append(Line(ages[::way], curve[::way], tone=tone, dash="dotted", width=1, end_label=f"P{centile}"))
    shown_ages = list(reference.ages)
    if patient.age is not None:
        layers += _patient_at(patient.age, analysis.estimates[parameter.id])
        shown_ages.append(patient.age)
    youngest, oldest = min(shown_ages), max(shown_ages)
    before, after = (share * (oldest - youngest) for share in (_MARGIN, _LABEL_MARGIN)[::way])
    x = Axis(f"Age (years), {SEX_WORDS[patient.sex]}", (youngest - before, oldest + after))
    is_sound = reference.grade == "measured" and not reference.simulated
    grade = "" if is_sound else f": {reference.grade_word}"
    title = f"{parameter.label}{', Swiss' if reference is SWISS_PEAK else ''}{grade}"
    return Chart(title, x, Axis(parameter.unit), layers, simulated=analysis.recording.simulated)


def group_charts(analysis: Analysis) -> dict[str, Chart]:
    """For each kinetic value that has no curves, but published groups or a published mark."""
    with_curves = [id for id, score in analysis.scores.items() if score.reference.grade != "group"]
    ids = [id for id in (*RECOVERY_IDS, *ONSET_IDS) if id not in with_curves]
    return {id: groups_chart(analysis, id) for id in ids if healthy_groups(id) or id in LIMITS}


def groups_chart(analysis: Analysis, id: str) -> Chart:
    """The published groups at their own ages, any published mark, and the patient."""
    parameter, estimate, age = PARAMETERS[id], analysis.estimates[id], analysis.patient.age
    youngest, oldest = min(_ADULT_AGES[0], age or math.inf), max(_ADULT_AGES[1], age or 0)
    groups = healthy_groups(id)
    names = list(dict.fromkeys(group.name for group in groups))
    layers: list[Layer] = []
    for group in groups:
        style = _GROUP_STYLES[names.index(group.name) % len(_GROUP_STYLES)]
        is_first = group is next(each for each in groups if each.name == group.name)
        layers += _group_layers(group, group.name if is_first else "", *style, (youngest, oldest))
    tops = [end for group in groups for end in (*(group.spread or ()), group.centre or 0)]
    for band in LIMITS[id].bands if id in LIMITS else ():
        layers.append(Rule("y", band.edge, f"{say(f'degree.{band.degree}')} from {parameter.with_unit(band.edge)}"))
        tops.append(band.edge)
    if age is not None:
        layers += _patient_at(age, estimate)
    elif estimate.value is not None:
        layers.append(Rule("y", estimate.value, "patient", "orange", "solid"))
    tops += [estimate.value or 0, estimate.lower_bound or 0, *(estimate.ci95 or ())]
    x, y = Axis("Age (years)", (youngest - 3, oldest + 3)), Axis(parameter.unit, (0, 1.2 * max(tops)))
    return Chart(parameter.label, x, y, layers, simulated=analysis.recording.simulated)


def _group_layers(
    group: HealthyGroup, name: str, tone: Colour, symbol: Symbol, every_age: tuple[float, float]
) -> list[Layer]:
    if group.ages is None:
        return [Line(every_age, [group.centre or math.nan] * 2, name, tone, "dotted", 1.5)]
    if group.centre is None and group.spread:
        return [Area.between(group.ages, [group.spread[0]] * 2, [group.spread[1]] * 2, name, tone)]
    across = None if group.ages[0] == group.ages[1] else ([group.ages[0]], [group.ages[1]])
    upright = group.spread and ([group.spread[0]], [group.spread[1]])
    return [Points([sum(group.ages) / 2], [group.centre or math.nan], name, tone, symbol, across, upright)]


def _patient_at(age: float, estimate: Estimate) -> list[Layer]:
    if estimate.value is not None:
        interval = estimate.ci95 and ([estimate.ci95[0]], [estimate.ci95[1]])
        return [Points([age], [estimate.value], "", "orange", "diamond", y_range=interval)]
    if estimate.lower_bound is not None:
        return [Points([age], [estimate.lower_bound], "Patient: above this", "orange", "triangle")]
    return []


def z_overview(analysis: Analysis) -> Chart | None:
    """All z-scores on one axis, with worse to the left. Each row's label has the z with its own sign.

    Rows that look alike share a layer, since a browser's time to draw goes by the number of layers.
    """
    scored = [(id, score, score.z) for id, score in reversed(list(analysis.scores.items())) if score.z is not None]
    if not scored:
        return None
    furthest = max(abs(z) for _, _, z in scored)
    reach = min(max(math.ceil(furthest), _USUAL_Z_REACH), _WIDEST_Z_REACH)
    edge = reach + _Z_MARGIN
    ticks: list[tuple[float, str]] = []
    marks: dict[_Style, list[tuple[float, ...]]] = {}
    for row, (id, score, z) in enumerate(scored):
        label = f"{PARAMETERS[id].label}  {number(z, 1, signed=True)} ({score.reference.grade_beside_z})"
        way = -1 if score.worse_sign > 0 else 1
        if abs(z) > reach:
            at = math.copysign(reach + _Z_MARGIN / 2, way * z)
            marks.setdefault(_OFF_SCALE, []).append((at, row, at, at))
            label += ", off the scale"
        else:
            # An interval that runs on beyond the axis is drawn up to its very edge.
            interval = np.sort(way * np.clip(score.z_ci95 or (z, z), -edge, edge))
            style = _MUTED if score.reference.grade == "group" else _PLAIN
            marks.setdefault(style, []).append((way * z, row, *interval))
        ticks.append((float(row), label))
    judged = [row for row, (_, score, _) in enumerate(scored) if score.gives_verdict]
    layers: list[Layer] = [Rule("x", 0.0, dash="solid"), *(_worse_side(judged, edge) if judged else ())]
    for style, alike in marks.items():
        z_scores, heights, lows, highs = zip(*alike, strict=True)
        layers.append(Points(z_scores, heights, *style, (lows, highs)))
    x = Axis(_Z_TITLE, (-edge, edge), [(float(at), str(abs(at))) for at in range(-reach, reach + 1)])
    y = Axis("", (-0.6, len(scored) - 0.4), ticks)
    return Chart("All z-scores", x, y, layers, simulated=analysis.recording.simulated)


def _worse_side(rows: list[int], edge: float) -> list[Layer]:
    """Each band is one outline, shaped like a comb with a tooth in each of the rows."""
    heights = [row + way * _BAND_HALF_HEIGHT for row in rows for way in (-1, -1, 1, 1)]
    bands = (("Worse than 85% of healthy people", BORDERLINE_Z, FLAG_Z, 0.12), ("Worse than 97%", FLAG_Z, edge, 0.32))
    return [
        Area(-np.tile([start, stop, stop, start], len(rows)), heights, name, "orange", opacity)
        for name, start, stop, opacity in bands
    ]
