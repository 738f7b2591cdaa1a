"""The patient's tests over time."""

from functools import lru_cache

import streamlit as st

from dashboard import navigation, views
from dashboard.views import View
from dashboard.widgets.charts import show_chart, show_grid
from dashboard.widgets.messages import guarded, message, note, prose
from dashboard.widgets.patient_bar import page_start
from dashboard.widgets.picker import pick
from dashboard.widgets.step_results import step_results
from dashboard.widgets.tables import table
from dashboard.widgets.unjudged import explain_unjudged
from kinetics_core.analysis import Analysis
from kinetics_core.clinical.follow_up import HEADLINE
from kinetics_core.parameters import GROUPS, PEAK
from kinetics_core.report.ramp.charts.follow_up import recovery_overlay, trend_chart
from kinetics_core.report.ramp.since_last_test import change_since
from kinetics_core.text import listed

_SETS = {"Main values": HEADLINE} | {
    name: tuple(parameter.id for parameter in group) for name, group in GROUPS.items() if group is not PEAK
}


def show() -> None:
    view = page_start("Follow-up")
    if view is None:
        return
    labels = views.history(view)
    if len(labels) > 1:
        _over_time(view, labels)
    elif view.demo:
        message("info", "This demo patient has one test. The NYHA II demo patient has three.")
        navigation.link("follow-up", "Open that follow-up", views.demo_id("nyha2"))
    elif view.saved:
        message("info", "This is the patient's only test. Drop in another, and save it to the same patient.")
        navigation.link("patients", "Go to Patients")
    else:
        message("info", "Save this test to a patient, to see it beside their other tests.")
    if view.saved:
        heading = st.empty()
        if step_results(view.saved.patient):
            heading.subheader("Constant-load results", anchor=False)


def _over_time(view: View, labels: dict[str, str]) -> None:
    analyses = _incremental_tests(labels)
    order = list(analyses)
    others = {id: labels[id] for id in order if id != view.id}
    if view.id not in analyses:
        explain_unjudged(view.analysis)
        return
    if not others:
        message("info", "The patient has no other incremental test that can be judged.")
        return
    nearest = list(others)[max(order.index(view.id) - 1, 0)]
    chosen = pick("Compare the test in view with", others, key=view.key("with"), default=nearest, width=460) or nearest
    earlier, later = sorted(order.index(id) for id in (chosen, view.id))
    tests = tuple(analyses.values())
    _changes(tests[earlier], tests[later])
    _charts(tests, earlier, later)
    st.subheader("How the tests were run", anchor=False)
    rows = [(labels[id], each.report.protocol_words, each.effort.level.capitalize()) for id, each in analyses.items()]
    table(["Test", "Protocol", "Effort"], rows)
    if left_out := [label for id, label in labels.items() if id not in analyses]:
        note(f"Left out, as no incremental test that can be judged: {listed(left_out)}.")


def _incremental_tests(labels: dict[str, str]) -> dict[str, Analysis]:
    analyses = {}
    for id in labels:
        with guarded():
            other = views.view_of(id)
            if other and other.report.is_judged:
                analyses[id] = other.analysis
    return analyses


def _changes(before: Analysis, after: Analysis) -> None:
    comparison = change_since(before.report, after.report)
    first, second = (each.recording.tested_on or "a test without a date" for each in (before, after))
    st.subheader(f"From {first} to {second}", anchor=False)
    prose(comparison.summary)
    if comparison.warning:
        message("warning", comparison.warning)
    if comparison.main.rows:
        table(comparison.main.header, comparison.main.rows)
        note(*comparison.main.notes)
    with st.expander("All other values"):
        table(comparison.others.header, comparison.others.rows)
        note(
            "A value with no interval and no published limit is not judged. "
            "Among many values, one in twenty passes its usual variation by chance."
        )


_trend, _overlay = lru_cache(maxsize=24)(trend_chart), lru_cache(maxsize=1)(recovery_overlay)


def _charts(analyses: tuple[Analysis, ...], earlier: int, later: int) -> None:
    st.subheader("Over time", anchor=False)
    first = next(iter(_SETS))
    name = st.segmented_control("Values", list(_SETS), default=first, required=True, label_visibility="collapsed")
    ids = _SETS[name or first]
    if any(each.estimates["vo2_peak_per_kg"].value for each in analyses):
        ids = tuple(id for id in ids if id != "vo2_peak")  # one picture of the peak is enough
    trends = [_trend(analyses, id, earlier, later) for id in ids]
    if any(trends):
        note("The band is the usual variation around the earlier of the two tests that are compared.")
    else:
        note("These values could not be measured in any of the tests.")
    show_grid(trends, "trend", 3, 240)
    if overlay := _overlay(analyses):
        show_chart(overlay, "recoveries", 360)
