"""A picture for each value, a few to a tab, since a browser needs about 0.1 s to draw each."""

import streamlit as st

from dashboard.state import made_from
from dashboard.widgets.charts import show_grid
from dashboard.widgets.messages import note, prose
from dashboard.widgets.tables import table
from kinetics_core.analysis import Analysis
from kinetics_core.clinical.limits import LIMITS
from kinetics_core.norms.context import HealthyGroup, healthy_groups
from kinetics_core.parameters import ONSET, PARAMETERS, RECOVERY
from kinetics_core.reasons import facts
from kinetics_core.report.chart import Chart
from kinetics_core.report.ramp.charts.norms import centile_chart, groups_chart
from kinetics_core.report.ramp.shown_values import limit_words
from kinetics_core.text import listed, number

_PEAK_TAB, _OTHER_TAB = "Peak V̇O₂ and VT1", "Other values"
_RECOVERY_FALLS = ("off_reduction_60", "off_slope", "off_reduction_120")
_TABS = {
    "Recovery": _RECOVERY_FALLS,
    "Recovery times": tuple(parameter.id for parameter in RECOVERY if parameter.unit == "s"),
    "Onset and ramp": tuple(parameter.id for parameter in ONSET),
    _PEAK_TAB: ("vo2_peak_per_kg", "vt1"),
}
_CURVES = "◆ is the patient, with the 95% interval. P3 to P97 are percentiles of healthy people."
_GROUPS = (
    "◆ is the patient, with the 95% interval. Each group stands at its own age, as mean ± SD; a dotted line is a group "
    "whose age is not known. The groups are small and differ in method, so they are context and never raise a flag."
)
_PROTOCOL_TAU = (
    "This onset τ was fitted to the protocol's load, since the test had no warm-up. It includes work above the "
    "threshold and has no norm of its own; the groups were measured by other methods."
)


def picture_tabs(analysis: Analysis) -> None:
    tabs = dict(_TABS)
    # A laboratory may have its own reference for any value.
    if others := tuple(id for id in analysis.scores if not any(id in ids for ids in _TABS.values())):
        tabs[_OTHER_TAB] = others
    for tab, name in zip(st.tabs(list(tabs), key="pictures", on_change="rerun"), tabs, strict=True):
        if tab.open:
            with tab:
                _show(analysis, name, tabs[name])


def _show(analysis: Analysis, name: str, ids: tuple[str, ...]) -> None:
    charts = [made_from(analysis, _picture, id) for id in ids]
    if name == _PEAK_TAB:
        charts.insert(1, made_from(analysis, _swiss_picture))
        prose(_percent_of_predicted(analysis))
    if not any(charts):
        note("The curves need the patient's sex.")
    in_two_rows = len(charts) == 4
    show_grid(charts, f"picture-{ids[0]}", 2 if in_two_rows else 3, 340)
    among_groups = [id for id in ids if not _has_curves(analysis, id)]
    by_protocol = "tau_on" in ids and analysis.estimates["tau_on"].method == "protocol"
    by_protocol = by_protocol and not analysis.scores["tau_on"].reference.suits("protocol")
    note(_GROUPS if among_groups else _CURVES, _PROTOCOL_TAU if by_protocol else None, *_reasons(analysis, ids))
    if name == _PEAK_TAB:
        note("Wagner's Swiss volunteers were much fitter than the FRIEND registry's people, and give no verdict.")
    rows = [row for id in among_groups for row in _source_rows(id)]
    if rows:
        table(["Measure", "Group", "Figure", "Source"], rows)


def _has_curves(analysis: Analysis, id: str) -> bool:
    return id in analysis.scores and analysis.scores[id].reference.grade != "group"


def _picture(analysis: Analysis, id: str) -> Chart | None:
    if _has_curves(analysis, id):
        return centile_chart(analysis, analysis.scores[id].reference)
    if healthy_groups(id) or id in LIMITS:
        return groups_chart(analysis, id)
    return centile_chart(analysis, analysis.scores[id].reference) if id in analysis.scores else None


def _swiss_picture(analysis: Analysis) -> Chart | None:
    return centile_chart(analysis, analysis.swiss_peak.reference)


def _percent_of_predicted(analysis: Analysis) -> str:
    judgement, prediction = analysis.readings["vo2_peak"], analysis.predictions["vo2_peak"]
    percent = judgement.percent_of_predicted
    opening = "" if percent is None else f"Peak V̇O₂ is {number(percent)}% of predicted ({prediction.name})."
    return f"{opening} {facts(judgement.reasons)}".strip()


def _reasons(analysis: Analysis, ids: tuple[str, ...]) -> list[str]:
    """Why a value is missing or uncertain, each reason once."""
    labels: dict[str, list[str]] = {}
    for id in ids:
        estimate = analysis.estimates[id]
        doubt = " (uncertain)" if estimate.status == "caution" else ""
        for reason in estimate.reasons:
            labels.setdefault(reason.sentence, []).append(PARAMETERS[id].label + doubt)
    return [f"{listed(names)}: {reason}" for reason, names in labels.items()]


def _source_rows(id: str) -> list[list[str]]:
    parameter = PARAMETERS[id]
    rows = [
        [parameter.label, group.population, f"{_figure(group)} {parameter.unit}", group.source]
        for group in healthy_groups(id)
    ]
    if id in LIMITS:
        rows.append(
            [parameter.label, "One study's mark, not a healthy group", limit_words(id, LIMITS[id]), LIMITS[id].source]
        )
    return rows


def _figure(group: HealthyGroup) -> str:
    if group.sd is not None:
        return f"{group.centre:g} ± {group.sd:g}"
    spread = "–".join(f"{end:g}" for end in group.spread or ())
    if group.centre is None:
        return spread
    return f"{group.centre:g} ({spread})" if spread else f"{group.centre:g}"
