"""The classes and the score of known heart failure, and the patient among healthy people and the NYHA classes."""

import streamlit as st

from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.charts import show_grid
from dashboard.widgets.details import confirm_diagnosis
from dashboard.widgets.details_dialog import details_dialog
from dashboard.widgets.messages import message, note, prose
from dashboard.widgets.tables import card, explained, show_cards, table
from dashboard.widgets.tabs import show_tabs
from dashboard.widgets.unjudged import judged_page_start
from kinetics_core.clinical.nyha import DELAY_SOURCE, FEWEST_OF_A_CLASS, STUDIES, by_class, patients_mean_z
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import Report
from kinetics_core.report.ramp.charts.heart_failure import clinic_chart, delay_chart, published_chart
from kinetics_core.text import in_sentence, listed, number

_WAGNER_OXYGEN = ("vo2_peak_per_kg", "off_drop_60", "off_drop_120")
_WAGNER_EFFORT = ("work_rate_peak", "rer_peak", "hr_peak")
_RUSSELL = ("vo2_peak_per_kg", "ve_vco2_slope_full")
_OWN = ("vo2_peak_per_kg", "off_reduction_60", "off_slope")
_OSCILLATION = {
    "confirmed": "▲ Oscillatory ventilation is present: the physician has confirmed it.",
    "possible": "Ventilation may be oscillatory; confirm or dismiss it on Test review.",
}


def show() -> None:
    view = judged_page_start("Heart failure")
    if view is None:
        return
    report = view.report
    if view.is_correctable:
        confirm_diagnosis(view)
    _classes_and_score(report)
    _among_groups(view)
    _own_patients(report)


def _classes_and_score(report: Report) -> None:
    findings = report.heart_failure
    if oscillation := _OSCILLATION.get(report.document.get("oscillatory_ventilation", "")):
        message("warning", oscillation)
    if findings.grades:
        show_cards(card(grade.title, grade.value, *grade.notes) for grade in findings.grades)
    elif report.charts:
        message("info", "The Weber and ventilatory classes and Myers' score are given where heart failure is known.")
    else:
        message("info", "This version was saved by an earlier release; a new version shows the classes and the score.")
    if findings.myers.rows:
        table(findings.myers.header, findings.myers.rows)


def _among_groups(view: View) -> None:
    report = view.report
    st.subheader("Beside the NYHA classes", anchor=False)
    prose(*report.heart_failure.nyha)
    if report.heart_failure.overlap:
        st.html(explained("How much do the classes overlap?", report.heart_failure.overlap))
    if report.patient.nyha is None and view.is_correctable:
        wanted = "the NYHA class" if report.heart_failure.known else "heart failure or a NYHA class"
        if st.button(f"Enter {wanted}"):
            details_dialog(view)
    drawers = {"Peak V̇O₂ and recovery": _oxygen, "Load and effort": _effort, "Sicker patients": _sicker}
    show_tabs(drawers, "groups", report)


def _wagner(report: Report, ids: tuple[str, ...]) -> None:
    show_grid([published_chart(report, "wagner_2021", id) for id in ids], f"wagner-{ids[0]}")
    note(
        f"{STUDIES['wagner_2021']}: cycle tests. "
        "The healthy people were matched to the patients, who were about 66 and mostly men."
    )


def _oxygen(report: Report) -> None:
    _wagner(report, _WAGNER_OXYGEN)
    means = [
        f"{number(z, 1, signed=True)} for {in_sentence(PARAMETERS[id].label)}" for id, z in patients_mean_z().items()
    ]
    note(f"On the study's own curves, which are not public, the patients' mean z was {listed(means)}.")


def _effort(report: Report) -> None:
    _wagner(report, _WAGNER_EFFORT)


def _sicker(report: Report) -> None:
    charts = [published_chart(report, "russell_2009", id) for id in _RUSSELL]
    show_grid([*charts, delay_chart(report)], "sicker")
    note(f"The first two: {STUDIES['russell_2009']} (1758 patients). The delay: {DELAY_SOURCE}.")


def _own_patients(report: Report) -> None:
    st.subheader("This clinic's patients", anchor=False)
    tests = [(test.nyha, test.values) for test in store().tests.latest_with_a_class() if test.nyha]
    groups = {id: classes for id in _OWN if (classes := by_class(tests, id))}
    if not groups:
        note(f"They appear here once {FEWEST_OF_A_CLASS} saved patients share a NYHA class.")
        return
    note(f"Each patient's last test. A class is shown from {FEWEST_OF_A_CLASS} patients on.")
    show_grid([clinic_chart(report, id, classes) for id, classes in groups.items()], "clinic")
