"""Edit details: all that the staff can enter about a patient and their test, in three short tabs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import views
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.details import ERGOMETERS, SEXES
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.messages import note
from kinetics_core.errors import InputError
from kinetics_core.patient import CHOICES, NYHA_NUMERALS, QUESTIONS, Patient
from kinetics_core.report.wording import capitalised, say

_YES_NO = {True: "Yes", False: "No"}
_LONGEST_TEXT = 500  # characters; the report has a line or two for each
_QUESTIONS = {id: say(f"question.{id}.title") for id in QUESTIONS}
# The field of a list: its label, and the field of the free text beside it.
_LISTS = {
    "ecg": ("ECG findings", "ecg_findings"),
    "symptom_codes": ("Symptoms", "symptoms"),
    "stop_codes": ("Reason for stopping", "stop_reason"),
}


class _Entries:
    """Draws a field for a detail, by its name in `Patient`, and collects what is entered."""

    def __init__(self, details: Patient, key: str) -> None:
        self._details, self._key = details, key
        self._numbers: dict[str, str] = {}
        self._texts: dict[str, tuple[str, str | None]] = {}  # with their labels
        self._chosen: dict[str, Any] = {}

    def number(self, field: str) -> None:
        disabled = field == "training_ceiling_bpm" and not views.may_judge()
        typed = fields.measurement(field, getattr(self._details, field), f"{self._key}-{field}", disabled)
        self._numbers[field] = typed

    def numbers(self, *row: str) -> None:
        for field, cell in zip(row, _cells(len(row)), strict=True):
            with cell:
                self.number(field)

    def text(self, field: str, label: str) -> None:
        typed = fields.text(label, getattr(self._details, field), f"{self._key}-{field}")
        if typed != getattr(self._details, field):  # a longer text from the file may stay
            self._texts[field] = label, typed

    def choice(self, field: str, label: str, words: Mapping[Any, str], unknown: str = "Not known") -> None:
        self._chosen[field] = fields.choice(
            label, words, getattr(self._details, field), f"{self._key}-{field}", unknown
        )

    def several(self, field: str, label: str) -> None:
        def in_words(code: str) -> str:
            return capitalised(say(f"{field}.{code}"))

        held, key = getattr(self._details, field), f"{self._key}-{field}"
        self._chosen[field] = tuple(
            st.multiselect(label, CHOICES[field][1], held, in_words, key, placeholder="Not entered", select_all=False)
        )

    def entered(self) -> Patient:
        """Raises InputError for an entry that can't be right."""
        texts: dict[str, Any] = {field: fields.within(_LONGEST_TEXT, *typed) for field, typed in self._texts.items()}
        return replace(self._details, **fields.measurements_from(**self._numbers), **texts, **self._chosen)


@dialog("Patient and test details")
def details_dialog(key: str, view: View) -> None:
    case, used = view.case, view.report.protocol.ergometer
    entries = _Entries(case.details, key)
    with st.form(key, border=False):
        patient, during, referral = st.tabs(["Patient", "During the test", "Referral"])
        with patient:
            typed = None if view.saved else fields.identity_fields(case.identity, key)
            if view.saved:
                note(
                    "These hold for this test. Name, record number and date of birth are changed on the Patients page."
                )
            day_cell, ergometer_cell = _patient(entries)
            with day_cell:
                typed_day = fields.day_field("Test date", case.tested_on, f"{key}-day")
            with ergometer_cell:
                ergometer = fields.choice("Ergometer", ERGOMETERS, used, f"{key}-ergometer", "As the file says")
        with during:
            _during_the_test(entries)
        with referral:
            _referral(entries)
        if not st.form_submit_button("Apply", type="primary"):
            return
    day, details = fields.day_from(typed_day, "test date"), entries.entered()
    if view.saved and day is None:
        raise InputError("A saved test needs its date, so that follow-up can place it; enter the test date.")
    corrections = case.corrections if ergometer == used else replace(case.corrections, ergometer=ergometer)
    case = replace(case, details=details, tested_on=day, corrections=corrections)
    views.change(view, case.belonging_to(fields.identity_from(typed)) if typed else case)
    st.rerun()


def _patient(entries: _Entries) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Gives the two cells that are left for the test's own entries."""
    (age, sex, day), (mass, height, ergometer) = _cells(3), _cells(3)
    heart_failure, nyha, ejection_fraction, beta_blocker = _cells(4)
    for field, cell in (
        ("age", age),
        ("mass_kg", mass),
        ("height_cm", height),
        ("ejection_fraction", ejection_fraction),
    ):
        with cell:
            entries.number(field)
    with sex:
        entries.choice("sex", "Sex", SEXES)
    with heart_failure:
        entries.choice("heart_failure", "Heart failure", _YES_NO, "Not stated")
    with nyha:
        entries.choice("nyha", "NYHA class", NYHA_NUMERALS, "Not given")
    with beta_blocker:
        entries.choice("beta_blocker", "Beta-blocker", _YES_NO)
    return day, ergometer


def _during_the_test(entries: _Entries) -> None:
    for field, (label, free_text) in _LISTS.items():
        left, right = _cells(2)
        with left:
            entries.several(field, label)
        with right:
            entries.text(free_text, f"{label}, in your words")
    entries.numbers("rest_systolic_mmhg", "rest_diastolic_mmhg", "peak_systolic_mmhg", "peak_diastolic_mmhg")
    entries.numbers("lowest_spo2_percent", "borg_breathlessness", "borg_legs")
    note("Your own words are printed, and never judged. A pressure that is entered here replaces the file's.")


def _referral(entries: _Entries) -> None:
    left, right = _cells(2)
    with left:
        entries.choice("question", "Referral question", _QUESTIONS, "Not chosen")
        entries.text("diagnosis", "Diagnosis")
    with right:
        entries.text("indication", "Indication")
        entries.text("medication", "Medication")
    entries.numbers("fev1_l", "mvv_l_min", "lean_mass_kg", "training_ceiling_bpm")
    note("FEV₁ or MVV gives the breathing reserve. After a safety finding, training ranges need the ceiling.")


def _cells(count: int) -> Sequence[DeltaGenerator]:
    return st.columns(count, vertical_alignment="bottom")
