"""The references against the laboratory's controls, and the offer to move them."""

import streamlit as st

from dashboard.pages.reference_builder.choosing import pick_parameter, pick_parameters
from dashboard.pages.reference_builder.saved_references import save_form
from dashboard.widgets.charts import show_chart, show_grid
from dashboard.widgets.cohort_state import OpenCohort, references_on
from dashboard.widgets.messages import message, note, prose
from dashboard.widgets.tables import titled_table
from kinetics_core.cohort.controls import Controls, each_parameter
from kinetics_core.cohort.members import mixed_methods
from kinetics_core.cohort.result_tables import check_table
from kinetics_core.norms.checking import ReferenceCheck
from kinetics_core.report.cohort.reference_charts import centile_charts, level_chart, z_by_age_chart
from kinetics_core.store.reference_files import references_in


def check_and_recalibrate(opened: OpenCohort, controls: Controls) -> None:
    own = references_on()
    in_use = controls.in_use(references_in(own))
    if not (ids := controls.having(in_use)):
        message("info", "The controls have no value that has a reference. Fit new curves to them instead.")
        return
    found, failures = opened.kept(
        ("checks", controls, own), lambda: each_parameter(ids, lambda id: controls.check(in_use[id]))
    )
    if failures:
        message("warning", "\n".join(failures))
    if not found:
        return
    checks = {check.parameter: check for check in found}
    titled_table(check_table(found, controls.simulated))
    if not all(check.original.built_in for check in found):
        note("A reference made from these same people is bound to fit them; only other controls can test it.")
    level, words = st.columns(2, gap="large")
    with level:
        show_chart(
            opened.kept(("level", *found), lambda: level_chart(found, controls.simulated)),
            "level",
            130 + 28 * len(found),
        )
    with words:
        shown = checks[pick_parameter("In words", checks, "check-in-words", width=300)]
        prose(*shown.sentences, *controls.doubts(shown.parameter))
    closer = st.expander("See your controls on the curves", key="closer", on_change="rerun")
    if closer.open:
        with closer:
            _closer_look(opened, shown, controls.simulated)
    st.subheader("Move the norms to your laboratory's level", anchor=False)
    note("Each keeps its spread and its shape by age and sex, and says on how many people its level rests.")
    usual = [id for id, check in checks.items() if check.worth_moving]
    chosen = pick_parameters("Parameters to move", checks, usual, f"move-{opened.key}")
    note(*(mixed_methods(controls.members, id) for id in chosen if id != shown.parameter))
    save_form(controls, [checks[id] for id in chosen], f"recalibrated-{opened.key}")


def _closer_look(opened: OpenCohort, check: ReferenceCheck, simulated: bool) -> None:
    charts = opened.kept(
        ("closer", check),
        lambda: [
            *centile_charts(check.original, simulated, check.sample),
            z_by_age_chart(check.sample, check.z, simulated),
        ],
    )
    show_grid(charts, "closer", len(charts), 330)
