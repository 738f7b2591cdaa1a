"""A patient's saved constant-load results."""

from collections.abc import Callable

import streamlit as st

from dashboard.state import store
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import prose
from kinetics_core.store.people.patients import SavedPatient
from kinetics_core.store.step_results import SavedStepResult
from kinetics_core.text import file_name


def step_results(patient: SavedPatient, below_each: Callable[[SavedStepResult], None] | None = None) -> bool:
    """Lists them, each with its PDF, and says whether there are any."""
    results = store().step_results.of_patient(patient.id)
    for result in results:
        with st.container(horizontal=True, vertical_alignment="center"):
            prose(f"{result.tested_on or 'No date'}: {result.summary}")
            name = file_name("Constant load", patient.identity.name or "", str(result.tested_on or ""), extension="pdf")
            download(
                "PDF",
                result.pdf,
                name,
                "application/pdf",
                what="constant-load PDF",
                patient_id=patient.id,
                key=f"step-{result.id}",
            )
        if below_each:
            below_each(result)
    return bool(results)
