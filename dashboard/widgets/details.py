"""Patient and test details, corrected in place."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import views
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.messages import guarded_callback, message, note
from kinetics_core.clinical.diagnosis import mentions_heart_failure
from kinetics_core.errors import InputError
from kinetics_core.patient import NYHA_NUMERALS, SEX_WORDS, Patient
from kinetics_core.recording import Ergometer

_SEXES = {sex: word.capitalize() for sex, word in SEX_WORDS.items()}
_ERGOMETERS: dict[Ergometer, str] = {"cycle": "Cycle", "treadmill": "Treadmill"}
_YES_NO = {True: "Yes", False: "No"}
_LONGEST_TEXT = 500  # characters; the report has a line or two for each
_HISTORY = {
    "indication": "Indication",
    "diagnosis": "Diagnosis",
    "medication": "Medication",
    "symptoms": "Symptoms",
    "ecg_findings": "ECG findings",
}
_MEASURED = (
    "rest_systolic_mmhg",
    "rest_diastolic_mmhg",
    "peak_systolic_mmhg",
    "peak_diastolic_mmhg",
    "fev1_l",
    "mvv_l_min",
    "borg_breathlessness",
    "borg_legs",
)


def ask_for_missing(view: View) -> None:
    """Asks, once and in place, for what scoring needs and the file lacks."""
    patient, ergometer = view.analysis.patient, view.analysis.recording.ergometer
    request = next((each.sentence for each in view.report.warnings if each.code == "details_wanted"), None)
    if view.analysis.recording.beyond_norms or (request is None and ergometer is not None):
        return
    key = view.key("missing")
    with st.form(key):
        message("info", request or "Say which ergometer was used: peak V̇O₂ is scored as a cycle test until then.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if patient.age is None:
                fields.measurement("age", None, f"{key}-age")
            if patient.sex is None:
                fields.choice("Sex", _SEXES, None, f"{key}-sex")
            if patient.mass_kg is None:
                fields.measurement("mass_kg", None, f"{key}-mass_kg")
            if patient.height_cm is None:
                fields.measurement("height_cm", None, f"{key}-height_cm")
            if ergometer is None:
                fields.choice("Ergometer", _ERGOMETERS, None, f"{key}-ergometer")
            st.form_submit_button("Use these", type="primary", on_click=_take_missing, args=(view, key))


def _take_missing(view: View, key: str) -> None:
    def entered(field: str) -> str:
        return str(st.session_state.get(f"{key}-{field}", ""))

    with guarded_callback():
        sex = next((sex for sex, word in _SEXES.items() if word == entered("sex")), None)
        ergometer = next((name for name, word in _ERGOMETERS.items() if word == entered("ergometer")), None)
        typed = {field: entered(field) for field in ("age", "mass_kg", "height_cm")}
        given = Patient(**fields.measurements_from(**typed), sex=sex)
        case = view.case
        corrections = replace(case.corrections, ergometer=ergometer or case.corrections.ergometer)
        views.change(view, replace(case, details=case.details.overridden_by(given), corrections=corrections))


def confirm_diagnosis(view: View) -> None:
    """Shows a diagnosis that names heart failure, until the physician has answered yes or no."""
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


@dialog("Patient and test details")
def details_dialog(key: str, view: View) -> None:
    case, details = view.case, view.case.details
    numbers: dict[str, str] = {}  # as typed, by the field of `Patient`
    texts: dict[str, tuple[str, str | None]] = {}  # those that were changed, with their labels
    entries: dict[str, Any] = {}

    def number(field: str) -> None:
        with next(cells):
            numbers[field] = fields.measurement(field, getattr(details, field), f"{key}-{field}")

    def choice(field: str, label: str, words: Mapping[Any, str], unknown: str = "Not known") -> None:
        with next(cells):
            entries[field] = fields.choice(label, words, getattr(details, field), f"{key}-{field}", unknown)

    def text(field: str, label: str) -> None:
        typed = fields.text(label, getattr(details, field), f"{key}-{field}")
        if typed != getattr(details, field):  # a longer text from the file may stay
            texts[field] = label, typed

    with st.form(key, border=False):
        typed = None if view.saved else fields.identity_fields(case.identity, key)
        if view.saved:
            note("These hold for this test. Name, record number and date of birth are changed on the Patients page.")
        cells = _cells(rows=2, columns=3)
        number("age")
        choice("sex", "Sex", _SEXES)
        with next(cells):
            typed_day = fields.day_field("Test date", case.tested_on, f"{key}-day")
        number("mass_kg")
        number("height_cm")
        with next(cells):
            used = view.analysis.recording.ergometer
            ergometer = fields.choice("Ergometer", _ERGOMETERS, used, f"{key}-ergometer", "As the file says")
        cells = _cells(rows=1, columns=4)
        choice("heart_failure", "Heart failure", _YES_NO, "Not stated")
        choice("nyha", "NYHA class", NYHA_NUMERALS, "Not given")
        number("ejection_fraction")
        choice("beta_blocker", "Beta-blocker", _YES_NO)
        text("stop_reason", "Reason for stopping")
        with st.expander("Indication, diagnosis, medication, symptoms and ECG"):
            for field, label in _HISTORY.items():
                text(field, label)
        with st.expander("Blood pressure, spirometry and Borg ratings"):
            cells = _cells(rows=len(_MEASURED) // 2, columns=2)
            for field in _MEASURED:
                number(field)
            note("A pressure entered here replaces the file's. FEV₁ or MVV gives the breathing reserve.")
        if st.form_submit_button("Apply", type="primary"):
            day = fields.day_from(typed_day, "test date")
            if view.saved and day is None:
                raise InputError("A saved test needs its date, so that follow-up can place it; enter the test date.")
            entries |= {field: fields.within(_LONGEST_TEXT, *typed) for field, typed in texts.items()}
            entered = replace(details, **fields.measurements_from(**numbers), **entries)
            corrections = case.corrections if ergometer == used else replace(case.corrections, ergometer=ergometer)
            case = replace(case, details=entered, tested_on=day, corrections=corrections)
            views.change(view, case.belonging_to(fields.identity_from(typed)) if typed else case)
            st.rerun()


def _cells(rows: int, columns: int) -> Iterator[DeltaGenerator]:
    return iter([cell for _ in range(rows) for cell in st.columns(columns, vertical_alignment="bottom")])
