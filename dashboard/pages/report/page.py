"""The report: the conclusion to edit, the downloads and a preview."""

import json
from functools import partial

import streamlit as st

from dashboard import views
from dashboard.pages.report.copying import copy_button
from dashboard.pages.report.writing import writing_fields
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.downloads import download, picture
from dashboard.widgets.messages import guarded, message, note
from dashboard.widgets.patient_bar import page_start
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.ramp.json_and_csv import report_json, to_csv
from kinetics_core.outputs.ramp.pdf import Printout, report_file_name
from kinetics_core.outputs.ramp.record_text import record_text
from kinetics_core.report.build import with_previous
from kinetics_core.report.model import Report


def show() -> None:
    view = page_start("Report")
    if view is None:
        return
    report = view.report
    controls, preview = st.columns([2, 3], gap="large")
    with controls:
        downloads = st.container()
        writing_fields(view)
        nine_panels = not report.is_judged or _switch("Print the nine-panel plot", "nine-panels", True)
        anonymous = _switch("Leave out identifying details", "anonymous", False)
        if anonymous:
            note("No names, numbers, dates, logo or free text. The conclusion is then the automatic one.")
        letterhead = _letterhead()
    with downloads:
        report, printout = with_previous(report, _previous(view)), Printout(letterhead, nine_panels)
        report = report.anonymous() if anonymous else report
        if report.kind == "unknown":
            message("info", "The kind of test is not known, so this report judges nothing; say it on Test review.")
        for request in (each for each in report.warnings if each.code == "details_wanted"):
            message("info", request.sentence)
        if boxes := printout.font_warning(report):
            message("warning", boxes)
        _downloads(report, printout, view.id)
    with preview.container(key="preview"):
        with st.spinner("Setting the pages"):
            pages = printout.pages(report)
        for number, page in enumerate(pages, 1):
            picture(page, f"Page {number}")


def _switch(label: str, key: str, default: bool) -> bool:
    return st.toggle(label, default, key=key, persist_state="session")


def _previous(view: View) -> Report | None:
    """A last test that can't be opened any more gets a message, and the report goes on without it."""
    with guarded():
        previous = views.previous_of(view)
        return previous.report if previous else None
    return None


def _downloads(report: Report, printout: Printout, id: str) -> None:
    document, name = report_json(report), partial(report_file_name, report)
    with st.container(horizontal=True, gap="xsmall"):
        pdf = partial(printout.pdf, report)
        download("Download PDF", pdf, name("pdf"), "application/pdf", what="PDF", test_id=id, type="primary")
        _copy_as_text(report)
        table, record = to_csv([document]).encode("utf-8-sig", "replace"), json.dumps(document, allow_nan=False)
        download("CSV", table, name("csv"), "text/csv", what="CSV", test_id=id)
        download("JSON", record, name("json"), "application/json", what="JSON", test_id=id)


def _copy_as_text(report: Report) -> None:
    with st.popover("Copy as text"), st.container(key="record-text"):
        simple = _switch("Write VO2 for V̇O₂, for records that garble special characters", "simple-notation", False)
        text = record_text(report, simple)
        copy_button(text, "copy-text")
        st.code(text, language=None, wrap_lines=True)


def _letterhead() -> Letterhead:
    with guarded():
        return Letterhead.from_settings(store().settings.all())
    return Letterhead()
