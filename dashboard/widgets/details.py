"""Details that a page asks for in place, because the reading of the test waits for them."""

from dataclasses import replace

import streamlit as st

from dashboard import views
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded_callback, message, note
from kinetics_core.clinical.diagnosis import mentions_heart_failure
from kinetics_core.patient import SEX_WORDS, Patient
from kinetics_core.recording import Ergometer

SEXES = {sex: word.capitalize() for sex, word in SEX_WORDS.items()}
ERGOMETERS: dict[Ergometer, str] = {"cycle": "Cycle", "treadmill": "Treadmill"}


def ask_for_missing(view: View) -> None:
    """Asks, once and in place, for what scoring needs and the file lacks."""
    patient, protocol = view.report.patient, view.report.protocol
    ergometer = protocol.ergometer
    request = next((each.sentence for each in view.report.warnings if each.code == "details_wanted"), None)
    if view.is_closed or protocol.other_ergometer or (request is None and ergometer is not None):
        return
    key = view.key("missing")
    with st.form(key):
        message("info", request or "Say which ergometer was used: peak V̇O₂ is scored as a cycle test until then.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if patient.age is None:
                fields.measurement("age", None, f"{key}-age")
            if patient.sex is None:
                fields.choice("Sex", SEXES, None, f"{key}-sex")
            if patient.mass_kg is None:
                fields.measurement("mass_kg", None, f"{key}-mass_kg")
            if patient.height_cm is None:
                fields.measurement("height_cm", None, f"{key}-height_cm")
            if ergometer is None:
                fields.choice("Ergometer", ERGOMETERS, None, f"{key}-ergometer")
            st.form_submit_button("Use these", type="primary", on_click=_take_missing, args=(view, key))


def _take_missing(view: View, key: str) -> None:
    def entered(field: str) -> str:
        return str(st.session_state.get(f"{key}-{field}", ""))

    with guarded_callback():
        sex = next((sex for sex, word in SEXES.items() if word == entered("sex")), None)
        ergometer = next((name for name, word in ERGOMETERS.items() if word == entered("ergometer")), None)
        typed = {field: entered(field) for field in ("age", "mass_kg", "height_cm")}
        given = Patient(**fields.measurements_from(**typed), sex=sex)
        case = view.case
        corrections = replace(case.corrections, ergometer=ergometer or case.corrections.ergometer)
        views.change(view, replace(case, details=case.details.overridden_by(given), corrections=corrections))


def confirm_diagnosis(view: View) -> None:
    """Shows a diagnosis that names heart failure, until the physician has answered yes or no."""
    if not view.is_correctable:
        return
    patient, heart_failure = view.analysis.patient, view.analysis.heart_failure
    if heart_failure.basis in ("confirmed", "nyha") or not mentions_heart_failure(patient.diagnosis):
        return
    taken = "is taken as known heart failure" if heart_failure.known else "is not taken as known heart failure"
    with st.container(horizontal=True, vertical_alignment="center"):
        note(f"The diagnosis “{patient.diagnosis}” {taken}. That decides the criterion for effort, and the classes.")
        for label, known in (("Confirm heart failure", True), ("No heart failure", False)):
            st.button(label, view.key(f"heart-failure-{known}"), on_click=_take_diagnosis, args=(view, known))


def _take_diagnosis(view: View, known: bool) -> None:
    with guarded_callback():
        views.change(view, replace(view.case, details=replace(view.case.details, heart_failure=known)))
