"""A picture for each value, a few to a tab, since a browser needs about 0.1 s to draw each."""

from functools import partial

from dashboard.widgets.charts import charts_of, show_grid
from dashboard.widgets.messages import note, prose
from dashboard.widgets.tables import table
from dashboard.widgets.tabs import show_tabs
from kinetics_core.parameters import ONSET_IDS, RECOVERY
from kinetics_core.report.model import Report
from kinetics_core.report.ramp.published_groups import published_groups_table
from kinetics_core.text import listed

_PEAK_TAB, _OTHER_TAB = "Peak V̇O₂ and VT1", "Other values"
_RECOVERY_FALLS = ("off_reduction_60", "off_slope", "off_reduction_120")
_TABS = {
    "Recovery": _RECOVERY_FALLS,
    "Recovery times": tuple(parameter.id for parameter in RECOVERY if parameter.unit == "s"),
    "Onset and ramp": ONSET_IDS,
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


def picture_tabs(report: Report) -> None:
    tabs = dict(_TABS)
    # A laboratory may have its own reference for any value.
    curves = [id for id in charts_of(report, "centile") if id in report.values]
    if others := tuple(id for id in curves if not any(id in ids for ids in _TABS.values())):
        tabs[_OTHER_TAB] = others
    show_tabs({name: partial(_show, report, name, ids) for name, ids in tabs.items()}, "pictures")


def _show(report: Report, name: str, ids: tuple[str, ...]) -> None:
    among_groups = [id for id in ids if f"groups.{id}" in report.charts]
    charts = [report.charts.get(f"groups.{id}" if id in among_groups else f"centile.{id}") for id in ids]
    if name == _PEAK_TAB:
        charts.insert(1, report.charts.get("centile.swiss"))
        prose(_percent_of_predicted(report))
    if not any(charts):
        note("The curves need the patient's sex.")
    in_two_rows = len(charts) == 4
    show_grid(charts, f"picture-{ids[0]}", 2 if in_two_rows else 3, 340)
    by_protocol = "tau_on" in among_groups and report.values["tau_on"].estimate.method == "protocol"
    note(_GROUPS if among_groups else _CURVES, _PROTOCOL_TAU if by_protocol else None, *_reasons(report, ids))
    if name == _PEAK_TAB:
        note("Wagner's Swiss volunteers were much fitter than the FRIEND registry's people, and give no verdict.")
    groups = published_groups_table(among_groups)
    if groups.rows:
        table(groups.header, groups.rows)


def _percent_of_predicted(report: Report) -> str:
    value, equation = report.values["vo2_peak"], report.document["parameters"]["vo2_peak"]["predicted_by"]
    opening = value.percent and f"Peak V̇O₂ is {value.percent} ({equation})."
    return " ".join([opening, *(reason.fact for reason in value.caveats)]).strip()


def _reasons(report: Report, ids: tuple[str, ...]) -> list[str]:
    """Why a value is missing or uncertain, each reason once."""
    labels: dict[str, list[str]] = {}
    for value in (report.values[id] for id in ids):
        doubt = " (uncertain)" if value.estimate.status == "caution" else ""
        for reason in value.estimate.reasons:
            labels.setdefault(reason.sentence, []).append(value.label + doubt)
    return [f"{listed(names)}: {reason}" for reason, names in labels.items()]
