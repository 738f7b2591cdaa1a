"""The patient on the percentile curves of healthy people, and beside published groups."""

import streamlit as st

from dashboard import navigation
from dashboard.pages.norms.pictures import picture_tabs
from dashboard.widgets.charts import NO_CHARTS, show_chart
from dashboard.widgets.details import ask_for_missing
from dashboard.widgets.messages import message, note
from dashboard.widgets.own_patients import among_own_patients
from dashboard.widgets.tables import table, values_table
from dashboard.widgets.unjudged import judged_page_start
from kinetics_core.norms.derived import PROVISIONAL_LIMIT
from kinetics_core.norms.reference import GRADE_MEANINGS, GRADE_WORDS
from kinetics_core.report.model import Report
from kinetics_core.text import listed

_OVERVIEW_FRAME_PX, _OVERVIEW_ROW_PX = 130, 27


def show() -> None:
    view = judged_page_start("Healthy norms")
    if view is None:
        return
    report = view.report
    if view.is_correctable:
        ask_for_missing(view)
    if overview := report.charts.get("z.overview"):
        show_chart(overview, "z-scores", _OVERVIEW_FRAME_PX + _OVERVIEW_ROW_PX * len(overview.y.ticks or ()))
    if report.charts:
        picture_tabs(report)
    else:
        message("info", NO_CHARTS)
        values_table(report, [id for id, value in report.values.items() if value.z])
    among_own_patients(view)
    _basis(report)


def _basis(report: Report) -> None:
    st.subheader("What the scores rest on", anchor=False)
    caveats = _caveats(report)
    if caveats.pop(PROVISIONAL_LIMIT, None):
        message("warning", f"{PROVISIONAL_LIMIT} Check them against your own healthy controls.")
        navigation.link("reference-builder", "Check the norms in the Reference builder")
    note(*(f"{listed(labels)}: {caveat}" for caveat, labels in caveats.items()))
    rows = [
        (each.name, each.grade, listed([report.values[id].label for id in each.ids]), each.full)
        for each in report.sources
        if each.name or not report.charts  # an earlier release kept only the norms' sources, with no names
    ]
    if rows:
        table(["Reference", "Grade", "For", "Population, protocol and source"], rows)
        note(*(f"{word.capitalize()}: {GRADE_MEANINGS[grade]}." for grade, word in GRADE_WORDS.items()))


def _caveats(report: Report) -> dict[str, list[str]]:
    """Each once, with the values that it bears on. A value that has a norm and no z has its reason."""
    labels: dict[str, list[str]] = {}
    for id, value in report.values.items():
        entry = report.document["parameters"][id]
        if entry["reference"] and entry["value"] is not None:
            said = [each.sentence for each in (*value.caveats, *value.fine_print)]
            for caveat in filter(None, said if value.z else [entry.get("no_z_reason")]):
                labels.setdefault(caveat, []).append(value.label)
    return labels
