"""Whether Adjust mode is on. It is on for one test in one tab, and ends when another test is adjusted or reviewed."""

import streamlit as st

from dashboard.views import View
from dashboard.widgets.messages import message

PHASES, THRESHOLDS = "Phases and breaths", "Thresholds"
PART = "adjusted-part"  # the key of the editor's tabs
_ADJUSTED = "adjusted-test"
_LIVE_DIFFERS = (
    "This works with today's methods and settings, which give other results than the stored report. "
    "A correction makes a new version with them, and the stored one is kept."
)


def is_on(view: View) -> bool:
    if st.session_state.get(_ADJUSTED) != view.key("adjust") or not view.is_correctable:
        stop()
    return _ADJUSTED in st.session_state


def start_button(view: View, label: str, part: str = PHASES) -> None:
    if view.is_correctable:
        st.button(label, icon=":material/tune:", on_click=_start, args=(view, part))


def _start(view: View, part: str) -> None:
    st.session_state[_ADJUSTED], st.session_state[PART] = view.key("adjust"), part


def stop() -> None:
    st.session_state.pop(_ADJUSTED, None)


def say_if_live_differs(view: View) -> None:
    """For what is drawn from the file as it is read and analysed today."""
    if view.outdated is not None and view.outdated.rows:
        message("warning", _LIVE_DIFFERS)
