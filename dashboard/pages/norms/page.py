"""The patient on the percentile curves of healthy people, and beside published groups."""

import streamlit as st

from dashboard import navigation
from dashboard.pages.norms.pictures import picture_tabs
from dashboard.state import made_from
from dashboard.widgets.charts import show_chart
from dashboard.widgets.details import ask_for_missing
from dashboard.widgets.messages import message, note
from dashboard.widgets.patient_bar import page_start
from dashboard.widgets.tables import table
from dashboard.widgets.unjudged import explain_unjudged
from kinetics_core.analysis import Analysis
from kinetics_core.norms.derived import PROVISIONAL_LIMIT
from kinetics_core.norms.reference import GRADE_MEANINGS, GRADE_WORDS, Reference
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.ramp.charts.norms import z_overview
from kinetics_core.report.ramp.sources import described
from kinetics_core.text import listed

_OVERVIEW_FRAME_PX, _OVERVIEW_ROW_PX = 130, 27


def show() -> None:
    view = page_start("Healthy norms")
    if view is None:
        return
    analysis = view.analysis
    if analysis.unjudged:
        explain_unjudged(analysis)
        return
    ask_for_missing(view)
    if overview := made_from(analysis, z_overview):
        show_chart(overview, "z-scores", _OVERVIEW_FRAME_PX + _OVERVIEW_ROW_PX * len(overview.y.ticks or ()))
    picture_tabs(analysis)
    st.subheader("What the scores rest on", anchor=False)
    if any(score.reference.built_in and score.reference.grade == "derived" for score in analysis.scores.values()):
        message("warning", f"{PROVISIONAL_LIMIT} Check them against your own healthy controls.")
        navigation.link("reference-builder", "Check the norms in the Reference builder")
    note(*_caveats(analysis))
    table(["Reference", "Grade", "For", "Population, protocol and source"], _references(analysis))
    note(*(f"{word.capitalize()}: {GRADE_MEANINGS[grade]}." for grade, word in GRADE_WORDS.items()))


def _caveats(analysis: Analysis) -> list[str]:
    """Each once, with the values that it bears on."""
    labels: dict[str, list[str]] = {}
    for id, score in analysis.scores.items():
        if analysis.estimates[id].value is None:
            continue
        own = score.reference.caveat if score.reference.grade != "derived" or not score.reference.built_in else None
        for caveat in [score.reason] if score.z is None else [*score.caveats, own]:
            if caveat:
                labels.setdefault(caveat, []).append(PARAMETERS[id].label)
    return [f"{listed(names)}: {caveat}" for caveat, names in labels.items()]


def _references(analysis: Analysis) -> list[list[str]]:
    used: dict[tuple[str, str], tuple[Reference, list[str]]] = {}
    for id, score in analysis.scores.items():
        key = score.reference.name, score.reference.population
        used.setdefault(key, (score.reference, []))[1].append(PARAMETERS[id].label)
    return [[each.name, each.grade_word, listed(labels), described(each)] for each, labels in used.values()]
