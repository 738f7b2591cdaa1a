"""Many tests at once: a row for each, and the group statistics."""

import streamlit as st

from dashboard.pages.cohort.tests_table import csv_button, tests_table
from dashboard.widgets.charts import show_grid
from dashboard.widgets.cohort_source import cohort_or_choice
from dashboard.widgets.cohort_state import OpenCohort, references_on
from dashboard.widgets.messages import message, note
from dashboard.widgets.picker import pick_several
from dashboard.widgets.progress import progress_bar
from dashboard.widgets.tables import titled_table
from dashboard.widgets.tabs import show_tabs
from kinetics_core.cohort.members import parameter_of
from kinetics_core.cohort.statistics.study import Statistics, cohort_statistics, usual_parameters
from kinetics_core.cohort.statistics.study_tables import comparison_tables, group_table, severity_table, study_tables
from kinetics_core.report.cohort.group_charts import FEWEST_FOR_A_VIOLIN, violin_chart
from kinetics_core.store.reference_files import references_in
from kinetics_core.tables import tables_csv


def show() -> None:
    st.title("Cohort", anchor=False)
    opened = cohort_or_choice(
        "Analyse many tests at once, and compare healthy people with patients by NYHA class.", assuming=False
    )
    if opened is None:
        return
    drawers = {
        "Tests": tests_table,
        "Groups": _groups,
        "Violin plots": _violins,
        "Differences": _differences,
        "NYHA class": _severity,
    }
    show_tabs(drawers, "cohort-tab", opened)


def _statistics(opened: OpenCohort) -> Statistics:
    cohort, own = opened.labelled, references_on()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.popover("Parameters to compare"):
            labels = {id: parameter_of(id).label for id in cohort.columns}
            usual = opened.remember("usual", opened.setting("usual", usual_parameters(cohort)))
            chosen = pick_several("Parameters", labels, key=f"compared-{opened.key}", default=usual, width=520)
        download = st.container(width="content")

    def compute() -> Statistics:
        with progress_bar("Fitting the models") as progress:
            return cohort_statistics(cohort, chosen, references=references_in(own), progress=progress)

    with st.container():
        statistics = opened.kept(("statistics", *chosen, own), compute)
        if statistics.notes:
            message("warning", "\n".join(statistics.notes))
    with download:
        warnings = [*cohort.notes, *statistics.notes]
        csv_button("Download the tables", lambda: tables_csv(study_tables(statistics), warnings), "statistics", cohort)
    return statistics


def _groups(opened: OpenCohort) -> None:
    titled_table(group_table(_statistics(opened)))


def _violins(opened: OpenCohort) -> None:
    statistics = _statistics(opened)
    # As in the study, two established markers stand beside the kinetics.
    beside = [id for id in ("oues", "ve_vco2_slope") if id in opened.cohort.columns]
    ids = dict.fromkeys([*(each.parameter for each in statistics.comparisons), *beside])
    note(
        f"◆ is the median, with the quartiles. A group of under {FEWEST_FOR_A_VIOLIN} shows only its people.",
        statistics.matching.words if statistics.columns.patient.any() else None,
    )
    show_grid(opened.kept(("violins", statistics), lambda: [violin_chart(statistics, id) for id in ids]), "violins")


def _differences(opened: OpenCohort) -> None:
    for each in comparison_tables(_statistics(opened)):
        titled_table(each)


def _severity(opened: OpenCohort) -> None:
    titled_table(severity_table(_statistics(opened)))
