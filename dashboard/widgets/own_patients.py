"""A test's onset τ and T12.5 among the laboratory's other patients."""

import streamlit as st

from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.charts import show_chart
from dashboard.widgets.messages import note, prose
from kinetics_core.laboratory.own_patients import own_places

_KEPT = "own-patients"


def among_own_patients(view: View) -> None:
    """Draws nothing until there are enough others. They are looked up once for each state of the test in view."""
    shown = view.id, view.revision
    if st.session_state.get(_KEPT, (None,))[0] != shown:
        st.session_state[_KEPT] = shown, own_places(store(), view.report, view.saved.patient.id if view.saved else None)
    places = st.session_state[_KEPT][1]
    if not places:
        return
    st.subheader("Among this laboratory's patients", anchor=False)
    for column, place in zip(st.columns(2, gap="large"), places, strict=False):
        with column:
            prose(place.sentence)
            show_chart(place.chart, f"own-patients-{place.id}", 190)
    note(
        "These are the people whom this laboratory has tested, of any age, diagnosis and cool-down, each by their "
        "last test. They are no norm, so a place among them is no verdict."
    )
