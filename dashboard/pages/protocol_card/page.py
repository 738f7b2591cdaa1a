"""The protocol card on the screen, and as a PDF for the wall."""

import streamlit as st

from dashboard.state import store
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import prose
from dashboard.widgets.tables import noted_table
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.protocol_card import protocol_card_pdf
from kinetics_core.report.protocol_card import INTRODUCTION, TABLES, TITLE


def show() -> None:
    st.title(TITLE, anchor=False)
    prose(INTRODUCTION)
    download("Download PDF", _pdf, "protocol-card.pdf", "application/pdf", what="Protocol card", type="primary")
    for each in TABLES:
        st.subheader(each.title, anchor=False)
        noted_table(each)


def _pdf() -> bytes:
    return protocol_card_pdf(Letterhead.from_settings(store().settings.all()))
