"""The switch that puts one of the laboratory's own references to use."""

import streamlit as st

from dashboard.state import store
from dashboard.widgets.messages import guarded_callback


def reference_switch(name: str, on: bool, key: str) -> None:
    # With its state in the key, it follows a change made in another tab.
    st.toggle("Switched on", on, f"{key}-{on}", on_change=_switch, args=(name, not on))


def _switch(name: str, on: bool) -> None:
    with guarded_callback():
        store().references.switch(name, on)
