"""A table of results with its title and notes."""

from html import escape

import streamlit as st

from dashboard.widgets.messages import note
from dashboard.widgets.tables import table
from kinetics_core.tables import Table


def show_table(shown: Table) -> None:
    with st.container(gap="xsmall"):
        st.html(f'<div class="prose"><b>{escape(shown.title)}</b></div>')
        table(shown.header, shown.rows)
        note(*shown.notes)
