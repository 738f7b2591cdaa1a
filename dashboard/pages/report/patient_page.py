"""The page for the patient. Its download stands only beside its preview, so nobody prints it unseen."""

from functools import partial

import streamlit as st

from dashboard.pages.report.shown import Shown
from dashboard.views import View
from dashboard.widgets.downloads import download, picture
from dashboard.widgets.messages import guarded, note
from kinetics_core.outputs.ramp.patient_pdf import patient_pdf, patient_preview
from kinetics_core.outputs.ramp.pdf import report_file_name

_SHEETS = {"report": "Report", "patient": "Page for the patient"}


def is_chosen() -> bool:
    """Offers the choice between it and the report."""
    chosen = st.segmented_control(
        "Sheet",
        list(_SHEETS),
        format_func=_SHEETS.__getitem__,
        default="report",
        required=True,
        label_visibility="collapsed",
    )
    return chosen == "patient"


def show(view: View, shown: Shown) -> None:
    """Always of the newest version."""
    report, letterhead = view.report.anonymous() if shown.anonymous else view.report, shown.printout.letterhead
    with guarded():
        preview = patient_preview(report, letterhead)
        make, name = partial(patient_pdf, report, letterhead), report_file_name(report, "patient.pdf")
        with st.container(horizontal=True, vertical_alignment="center"):
            label, what = "Download the patient's page", "Page for the patient"
            download(label, make, name, "application/pdf", what=what, test_id=view.id, icon=":material/download:")
            note("Read it before you hand it over. It follows the newest version, and holds none of your own words.")
        with st.container(key="preview"):
            picture(preview, "Page for the patient")
