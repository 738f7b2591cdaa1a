"""The kinetics and the key values in one table, with the notes a click away."""

import streamlit as st

from dashboard import navigation
from dashboard.widgets.messages import note
from dashboard.widgets.tables import values_table
from kinetics_core.report.model import Report
from kinetics_core.report.protocol_card import withheld_by_protocol
from kinetics_core.report.wording import labels_listed


def show_values(report: Report) -> None:
    withheld = withheld_by_protocol(report)
    ids = [id for id in (*report.kinetic_ids, *report.key_ids) if id not in withheld]
    with st.container(gap=None):
        values_table(report, ids, second_part=report.key_ids)
        if withheld:
            with st.container(key="protocol-link", horizontal=True, vertical_alignment="center"):
                labels = labels_listed([report.values[id].label for id in withheld])
                note(f"The way this test was run gives no value for {labels}.")
                navigation.link("protocol-card", "See the protocol card")
