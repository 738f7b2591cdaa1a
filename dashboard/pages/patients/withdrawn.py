"""Signed reports whose test is deleted or moved: the reason is asked for, and the report stays with the patient."""

import streamlit as st

from dashboard.state import store
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import message, prose
from kinetics_core.store.people.patients import SavedPatient
from kinetics_core.store.reports.saved_tests import SavedTest
from kinetics_core.text import file_name


def reason_to_withdraw(test: SavedTest, key: str) -> str:
    """Asks nothing for a test that was never signed."""
    if not test.was_signed:
        return ""
    message(
        "warning",
        "Its report is signed. That report stays here as withdrawn, with your reason. "
        "If it has gone into the hospital's record, have it withdrawn there too.",
    )
    return st.text_input("Reason", key=f"{key}-reason", autocomplete="off")


def withdrawn_reports(patient: SavedPatient, key: str) -> None:
    for each in store().signing.withdrawn(patient.id):
        deed = "A backup was restored" if each.deed == "restored" else f"The test was {each.deed}"
        prose(
            f"Withdrawn: version {each.number} of the test of {each.tested_on or 'no date'}, "
            f"signed by {each.signed_by} on {each.signed_at:%Y-%m-%d}. "
            f"{deed}{each.done_by and f' by {each.done_by}'} "
            f"on {each.done_at.astimezone():%Y-%m-%d}: {each.reason}"
        )
        download(
            "The withdrawn PDF",
            each.pdf,
            file_name("CPET withdrawn", str(each.tested_on or ""), extension="pdf"),
            "application/pdf",
            what="withdrawn PDF",
            patient_id=patient.id,
            test_id=each.test_id,
            key=f"{key}-withdrawn-{each.test_id}-{each.signed_at}",
        )
