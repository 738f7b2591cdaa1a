"""The patient's tests over time."""

from dataclasses import replace

import streamlit as st

from dashboard import navigation, views
from dashboard.views import View
from dashboard.widgets.charts import show_chart, show_grid
from dashboard.widgets.messages import guarded, guarded_callback, message, note, prose
from dashboard.widgets.new_version import bring_up_to_date, why_it_stays
from dashboard.widgets.patient_bar import page_start
from dashboard.widgets.picker import pick
from dashboard.widgets.step_results import step_results
from dashboard.widgets.tables import noted_table, table
from dashboard.widgets.unjudged import explain_unjudged
from kinetics_core.clinical.follow_up import HEADLINE
from kinetics_core.parameters import GROUPS, PEAK
from kinetics_core.report.compare import other_basis
from kinetics_core.report.model import Report
from kinetics_core.report.ramp.charts.follow_up import recovery_overlay, trend_chart, visit_names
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
    if not view.report.is_judged:
        explain_unjudged(view.report)
        return
    tests = _judged_tests(view, labels)
    if len(tests) < 2:
        message("info", "The patient has no other incremental test that can be judged.")
        return
    order, reports = list(tests), tuple(each.report for each in tests.values())
    chosen = _chosen(view, {id: labels[id] for id in order})
    earlier, later = sorted(order.index(id) for id in (chosen, view.id))
    names = visit_names(reports)
    st.subheader(f"From {names[earlier]} to {names[later]}", anchor=False)
    _worked_out_differently({names[at]: tests[order[at]] for at in (earlier, later)})
    _changes(reports[earlier], reports[later])
    _charts(reports, earlier, later)
    st.subheader("How the tests were run", anchor=False)
    rows = [
        (labels[id], each.report.protocol_words, each.report.effort.level.capitalize()) for id, each in tests.items()
    ]
    table(["Test", "Protocol", "Effort"], rows)
    if left_out := [label for id, label in labels.items() if id not in tests]:
        note(f"Left out, as no incremental test that can be judged: {listed(left_out)}.")


def _judged_tests(view: View, labels: dict[str, str]) -> dict[str, View]:
    tests = {}
    for id in labels:
        with guarded():
            other = view if id == view.id else views.view_of(id)
            if other and other.report.is_judged:
                tests[id] = other
    return tests


def _chosen(view: View, labels: dict[str, str]) -> str:
    """The id of the test to compare with. A choice of an earlier one is kept, and goes into the report."""
    order = list(labels)
    earlier, others = order[: order.index(view.id)], {id: labels[id] for id in order if id != view.id}
    previous = views.previous_of(view)
    kept = previous.id if previous and previous.id in earlier else next(iter(others))

    def keep(id: str) -> None:
        if id in earlier and not view.is_closed:
            with guarded_callback():
                views.change(view, replace(view.case, compared_with=id))

    label = "Compare the test in view with"
    chosen = pick(label, others, key=view.key("with"), default=kept, on_change=keep, width=460) or kept
    if chosen not in earlier:
        note("A report compares only with an earlier test, so this comparison is not in this test's report.")
    elif view.is_closed and chosen != kept:
        note("The report is signed, and keeps the comparison that it was signed with.")
    return chosen


def _worked_out_differently(pair: dict[str, View]) -> None:
    """Says where two visits, given by their names, were worked out differently, and offers to bring them up to date."""
    stale = {name: each for name, each in pair.items() if each.outdated is None or each.outdated.rows}
    first, second = pair.values()
    rows = other_basis(first.report, second.report)
    if not stale or (len(stale) == len(pair) and not rows):
        return
    message("warning", "These two visits were worked out differently, which may explain a change.")
    if rows:
        table(["What", *pair], rows)
    for name, each in stale.items():
        if why := why_it_stays(each):
            note(f"The test of {name} stays as it is. {why}")
    renewable = {name: each for name, each in stale.items() if not why_it_stays(each)}
    if renewable:
        which = "both" if len(renewable) == len(pair) else f"the test of {next(iter(renewable))}"
        st.button(f"Bring {which} up to date", on_click=bring_up_to_date, args=tuple(renewable.values()))


def _changes(before: Report, after: Report) -> None:
    change = change_since(before, after)
    prose(change.summary)
    if change.warning:
        message("warning", change.warning)
    for each in (change.main, change.same_load):
        if each.rows:
            if each.title:
                st.subheader(each.title, anchor=False)
            noted_table(each)
    with st.expander("All other values"):
        table(change.others.header, change.others.rows)
        note(
            "A value with no interval and no published limit is not judged. "
            "Among many values, one in twenty passes its usual variation by chance."
        )


def _charts(reports: tuple[Report, ...], earlier: int, later: int) -> None:
    st.subheader("Over time", anchor=False)
    first = next(iter(_SETS))
    name = st.segmented_control("Values", list(_SETS), default=first, required=True, label_visibility="collapsed")
    trends = {id: chart for id in _SETS[name or first] if (chart := trend_chart(reports, id, earlier, later))}
    if "vo2_peak_per_kg" in trends:
        trends.pop("vo2_peak", None)  # one picture of the peak is enough
    if trends:
        note("The band is the usual variation around the earlier of the two tests that are compared.")
    else:
        note("None of these values could be measured in more than one test.")
    show_grid(trends.values(), "trend", 3, 240)
    if overlay := recovery_overlay(reports):
        show_chart(overlay, "recoveries", 360)
