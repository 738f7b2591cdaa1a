"""What to change first, and then the figures behind it."""

from html import escape

import streamlit as st

from dashboard import navigation
from dashboard.state import store
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import SIMULATED_TAG, note, prose
from dashboard.widgets.period import period_fields
from dashboard.widgets.tables import card, show_cards, titled_table
from kinetics_core.laboratory.audit import audit
from kinetics_core.laboratory.period import Period
from kinetics_core.outputs.audit import audit_csv, audit_pdf
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.report.audit import AuditReport
from kinetics_core.text import csv_bytes, file_name


def show() -> None:
    st.title("Audit", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        period = period_fields("audit-period")
        report = audit(store(), period)
        if report.tables:
            _downloads(report, period)
    if report.simulated:
        st.html(SIMULATED_TAG)
    prose(report.scope)
    if not report.tables:
        return
    show_cards(card(each.title, each.value, each.detail) for each in report.headlines)
    st.subheader("What to change", anchor=False)
    if report.advice:
        items = "".join(f"<li><b>{escape(each.action)}</b> {escape(each.evidence)}</li>" for each in report.advice)
        st.html(f'<ol class="findings">{items}</ol>')
    (note if report.advice else prose)(report.on_advice)
    if report.advice:
        navigation.link("protocol-card", "The protocol card shows the whole test, for the wall")
    for table in report.tables:
        titled_table(table)


def _downloads(report: AuditReport, period: Period) -> None:
    words = ("Audit", "simulated" * report.simulated, period.words)
    download(
        "Download PDF",
        lambda: audit_pdf(report, Letterhead.from_settings(store().settings.all())),
        file_name(*words, extension="pdf"),
        "application/pdf",
        what="audit PDF",
        type="primary",
        icon=":material/download:",
    )
    csv_name = file_name(*words, extension="csv")
    download("CSV", lambda: csv_bytes(audit_csv(report)), csv_name, "text/csv", what="audit CSV")
