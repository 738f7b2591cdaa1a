"""Printing, exporting and saving a constant-load result."""

import json
from collections.abc import Callable
from dataclasses import replace
from datetime import date

import streamlit as st

from dashboard.pages.constant_load.work import StepWork
from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.messages import after_rerun
from dashboard.widgets.saving import choose_owner
from kinetics_core.clinical.same_person import Seen
from kinetics_core.errors import InputError
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.step.interpretation import summary
from kinetics_core.step.json_and_csv import as_csv, as_json
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.store.database import StoreError
from kinetics_core.store.patients import Identity
from kinetics_core.text import file_name


def keeping_buttons(work: StepWork, analysis: StepAnalysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        buttons = st.container(horizontal=True, width="content")
        work.anonymous = st.toggle(
            "Leave out identifying details",
            work.anonymous,
            key=f"step-anonymous-{work.token}",
            help="No names, numbers, dates, logo or file names.",
        )
    owner, day, anonymous = work.owner or _identity(analysis), work.tested_on, work.anonymous

    def download(label: str, make: Callable[[], bytes], extension: str, mime: str, primary: bool = False) -> None:
        person = "" if anonymous else owner.name or ""
        st.download_button(
            label,
            make,
            file_name("Constant load", "simulated" * analysis.simulated, person, extension=extension),
            mime,
            type="primary" if primary else "secondary",
            icon=":material/download:" if primary else None,
            on_click="ignore",
        )

    with buttons:
        download("Download PDF", lambda: _pdf(analysis, owner, day, anonymous), "pdf", "application/pdf", primary=True)
        download("CSV", lambda: as_csv(analysis).encode("utf-8-sig"), "csv", "text/csv")
        download("JSON", lambda: _json(analysis, anonymous), "json", "application/json")
        saved = work.saved is analysis
        if st.button("Saved" if saved else "Save to a patient", disabled=saved):
            _save_dialog(work, analysis)


def _identity(analysis: StepAnalysis) -> Identity:
    patient = analysis.recordings[0].patient
    return Identity(patient.name, patient.record_number, patient.birth_date)


def _json(analysis: StepAnalysis, anonymous: bool) -> bytes:
    return json.dumps(as_json(analysis, anonymous), allow_nan=False).encode()


def _pdf(analysis: StepAnalysis, owner: Identity, day: date | None, anonymous: bool = False) -> bytes:
    from kinetics_core.outputs.step.pdf import step_pdf  # matplotlib and Typst are slow to import

    try:
        letterhead = Letterhead.from_settings(store().settings.all())
    except StoreError:
        letterhead = Letterhead()
    patient = replace(analysis.recordings[0].patient, **vars(owner))
    return step_pdf(analysis, patient=patient, tested_on=day, letterhead=letterhead, anonymous=anonymous)


@dialog("Save this result")
def _save_dialog(key: str, work: StepWork, analysis: StepAnalysis) -> None:
    typed_day = fields.day_field("Test date", work.tested_on or analysis.recordings[0].tested_on, f"{key}-day")
    details = replace(analysis.recordings[0].patient, **vars(work.owner or _identity(analysis)))
    owner_of = choose_owner(Seen(details, fields.day_if_readable(typed_day)), analysis.simulated, key)
    if not st.button("Save the result", type="primary"):
        return
    owner, day = owner_of(), fields.day_from(typed_day, "test date")
    if day is None:
        raise InputError("A saved result needs its date, so that follow-up can place it; enter the test date.")
    identity = _identity_of(owner) or _identity(analysis)
    with st.spinner("Saving"):
        store().step_results.add(
            owner,
            files=[(source.file_name, source.content) for source in work.sources],
            result=as_json(analysis),
            summary=summary(analysis, printed=True),
            tested_on=day,
            simulated=analysis.simulated,
            pdf=_pdf(analysis, identity, day),
            sex=details.sex,
        )
    work.owner, work.tested_on, work.saved = identity, day, analysis
    after_rerun("done", f"Saved to {identity.label}. It is listed in that patient's record on the Patients page.")
    st.rerun()


def _identity_of(owner: str | Identity) -> Identity | None:
    """Of a new patient, or of the saved one with this id."""
    if isinstance(owner, Identity):
        return owner
    patient = store().patients.get(owner)
    return patient.identity if patient else None
