"""Printing, exporting and saving a constant-load result."""

import json
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import cast

import streamlit as st

from dashboard.pages.constant_load.work import Result, StepWork
from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import rerun_saying
from dashboard.widgets.saving import choose_owner, confirmed_same
from kinetics_core.clinical.same_person import Seen, misfits
from kinetics_core.errors import InputError
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.step.pdf import step_pdf
from kinetics_core.outputs.step.plain_text import step_csv
from kinetics_core.report.step.build import make_step_report
from kinetics_core.report.step.model import StepReport
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.store.database import StoreError
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.people.same_person import against_patient
from kinetics_core.text import csv_bytes, file_name

# Holds for the tab, whatever its files. Streamlit forgets a widget's own value in any run that doesn't draw it.
_ANONYMOUS, _SWITCH = "step-anonymous", "step-anonymous-switch"


def keeping_buttons(work: StepWork, result: Result) -> None:
    analysis, anonymous = result.analysis, st.session_state.get(_ANONYMOUS, False)
    owner = work.owner or Identity.of(analysis.recordings[0].patient)

    def offer(label: str, write: Callable[[StepReport], bytes], extension: str, mime: str) -> None:
        person, first = "" if anonymous else owner.name or "", extension == "pdf"
        download(
            label,
            lambda: write(_report(analysis, owner, work.tested_on, anonymous)),
            file_name("Constant load", "simulated" * analysis.simulated, person, extension=extension),
            mime,
            what=f"constant-load {extension.upper()}",
            patient_id=work.patient_id,
            type="primary" if first else "secondary",
            icon=":material/download:" if first else None,
        )

    with st.container(horizontal=True, vertical_alignment="center"):
        offer("Download PDF", _pdf, "pdf", "application/pdf")
        offer("CSV", lambda report: csv_bytes(step_csv(report)), "csv", "text/csv")
        offer("JSON", lambda report: json.dumps(report.document, allow_nan=False).encode(), "json", "application/json")
        if st.button("Saved" if result.saved else "Save to a patient", disabled=result.saved):
            _save_dialog(work, result)
        st.toggle(
            "Leave out identifying details",
            anonymous,
            key=_SWITCH,
            on_change=lambda: st.session_state.update({_ANONYMOUS: st.session_state[_SWITCH]}),
            help="No names, numbers, dates, logo or file names.",
        )


def _report(analysis: StepAnalysis, owner: Identity, day: date | None, anonymous: bool = False) -> StepReport:
    return make_step_report(analysis, replace(analysis.recordings[0].patient, **vars(owner)), day, anonymous=anonymous)


def _pdf(report: StepReport) -> bytes:
    try:
        return step_pdf(report, Letterhead.from_settings(store().settings.all()))
    except StoreError:
        return step_pdf(report)


@dialog("Save this result")
def _save_dialog(key: str, work: StepWork, result: Result) -> None:
    analysis = result.analysis
    first, *further = (Seen(each.patient, each.tested_on) for each in analysis.recordings)
    typed_day = fields.day_field("Test date", work.tested_on or first.day, f"{key}-day")
    first = replace(first, day=fields.day_if_readable(typed_day))
    choice = choose_owner(first, analysis.simulated, key, meant=work.patient_id)
    differing = [each for seen in further for each in misfits(seen, [first])]
    if choice.patient and not differing:
        differing = [each for seen in further for each in against_patient(store(), seen, choice.patient.id)]
    one_person = confirmed_same(differing, f"{key}-further", "A further file")
    if not st.button("Save the result", type="primary"):
        return
    owner, day = choice(), fields.day_from(typed_day, "test date")
    if not one_person:
        raise InputError("The files differ in their details; confirm that they are of one person, or remove a file.")
    if day is None:
        raise InputError("A saved result needs its date, so that follow-up can place it; enter the test date.")
    identity = choice.patient.identity if choice.patient else cast(Identity, owner)
    with st.spinner("Saving"):
        report = _report(analysis, identity, day)
        work.patient_id = store().step_results.add(
            owner,
            files=[(source.file_name, source.content) for source in work.sources],
            result=report.document,
            summary=report.findings[0].fact,
            tested_on=day,
            simulated=analysis.simulated,
            pdf=_pdf(report),
            sex=first.details.sex,
        )
    work.owner, work.tested_on, result.saved = identity, day, True
    rerun_saying(f"Saved to {identity.label}. It is listed in that patient's record on the Patients page.")
