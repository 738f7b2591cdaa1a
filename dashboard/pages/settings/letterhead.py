"""The clinic's name, its logo and its paper size."""

import streamlit as st

from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.messages import note, rerun_saying
from kinetics_core.outputs.printing.letterhead import Letterhead, prepare_logo
from kinetics_core.outputs.printing.typeset import Paper

_PAPERS: dict[Paper, str] = {"a4": "A4", "us-letter": "US Letter"}
_LARGEST_LOGO_MB = 20


def show() -> None:
    letterhead = Letterhead.from_settings(store().settings.all())
    note("These hold for all reports that are not signed yet.")
    with st.form("letterhead", border=False):
        clinic = fields.text("Clinic name", letterhead.clinic, "clinic") or ""
        upload = st.file_uploader("Logo", ["png", "jpg", "jpeg"], max_upload_size=_LARGEST_LOGO_MB)
        removed = letterhead.logo is not None and st.checkbox("Remove the logo")
        paper = st.radio(
            "Paper", list(_PAPERS), list(_PAPERS).index(letterhead.paper), _PAPERS.__getitem__, horizontal=True
        )
        if st.form_submit_button("Save the letterhead", type="primary"):
            logo = prepare_logo(upload.getvalue()) if upload else letterhead.logo
            store().settings.set(
                clinic=fields.within(fields.LONGEST_NAME, "Clinic name", clinic),
                logo=None if removed else logo,
                paper=paper,
            )
            rerun_saying("The letterhead is saved.")
