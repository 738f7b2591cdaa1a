"""The laboratory's limits for a test before surgery."""

from typing import Any

import streamlit as st

from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.messages import note, rerun_saying
from kinetics_core.clinical.question.surgery import SurgicalLimits

_LABELS = {
    "vt1": "VT1 under (mL/kg/min)",
    "ve_vco2": "V̇E/V̇CO₂ at VT1 over",
    "peak_vo2": "Peak V̇O₂ under (mL/kg/min)",
}


def show() -> None:
    limits, usual = store().settings.surgical_limits(), SurgicalLimits()
    note(
        "A test with the question “Before surgery” is held against these. They differ by operation and hospital.",
        f"Left empty, the first two are the usual {usual.vt1:g} and {usual.ve_vco2:g}, and the last has none.",
    )
    with st.form("surgical-limits", border=False):
        with st.container(horizontal=True):
            typed = {
                field: fields.number_field(label, getattr(limits, field), f"surgery-{field}")
                for field, label in _LABELS.items()
            }
        if st.form_submit_button("Save the limits", type="primary"):
            given: dict[str, Any] = {
                field: fields.typed_number(text, _LABELS[field]) for field, text in typed.items() if text.strip()
            }
            store().settings.set_surgical_limits(SurgicalLimits(**given))
            rerun_saying("The limits are saved. Saved reports keep those that they were made with.")
