"""The report: the conclusion to edit, the downloads and a preview."""

import json
from functools import partial

import streamlit as st

from dashboard import views
from dashboard.pages.report.copying import copy_button
from dashboard.pages.report.writing import writing_fields
from dashboard.state import made_from, store
from dashboard.views import View
from dashboard.widgets.downloads import download, picture
from dashboard.widgets.messages import guarded, message, note
from dashboard.widgets.patient_bar import page_start
from kinetics_core.analysis import Analysis, missing_details
from kinetics_core.export import to_csv, to_json
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.ramp.pdf import Printout, report_file_name
from kinetics_core.outputs.ramp.record_text import record_text


def show() -> None:
    view = page_start("Report")
    if view is None:
        return
    analysis = view.analysis
    controls, preview = st.columns([2, 3], gap="large")
    with controls:
        downloads = st.container()
        written = writing_fields(view)
        nine_panels = not analysis.topics or _switch("Print the nine-panel plot", "nine-panels", True)
        anonymous = _switch("Leave out identifying details", "anonymous", False)
        if anonymous:
            note("No names, numbers, dates, logo or free text. The conclusion is then the automatic one.")
        letterhead = _letterhead()
    with downloads:
        printout = Printout(_previous(view), letterhead, written.comment, anonymous, written.conclusion, nine_panels)
        if analysis.test_kind == "unknown":
            message("info", "The kind of test is not known, so this report judges nothing; say it on Test review.")
        if analysis.test_kind == "incremental" and (request := missing_details(analysis.patient)):
            message("info", request)
        if boxes := printout.font_warning(analysis):
            message("warning", boxes)
        _downloads(analysis, printout, view.id)
    with preview.container(key="preview"):
        with st.spinner("Setting the pages"):
            pages = made_from(analysis, _pages, printout)
        for number, page in enumerate(pages, 1):
            picture(page, f"Page {number}")


def _switch(label: str, key: str, default: bool) -> bool:
    return st.toggle(label, default, key=key, persist_state="session")


def _previous(view: View) -> Analysis | None:
    """A last test that can't be opened any more gets a message, and the report goes on without it."""
    with guarded():
        previous = views.previous_of(view)
        return previous.analysis if previous else None
    return None


def _pages(analysis: Analysis, printout: Printout) -> list[bytes]:
    return printout.pages(analysis)


def _downloads(analysis: Analysis, printout: Printout, id: str) -> None:
    document = to_json(analysis, anonymous=printout.anonymous)

    def name(extension: str) -> str:
        return report_file_name(analysis, printout.anonymous, extension)

    with st.container(horizontal=True, gap="xsmall"):
        pdf = partial(printout.pdf, analysis)
        download("Download PDF", pdf, name("pdf"), "application/pdf", what="PDF", test_id=id, type="primary")
        _copy_as_text(analysis, printout)
        table, record = to_csv([document]).encode("utf-8-sig", "replace"), json.dumps(document, allow_nan=False)
        download("CSV", table, name("csv"), "text/csv", what="CSV", test_id=id)
        download("JSON", record, name("json"), "application/json", what="JSON", test_id=id)


def _copy_as_text(analysis: Analysis, printout: Printout) -> None:
    with st.popover("Copy as text"), st.container(key="record-text"):
        simple = _switch("Write VO2 for V̇O₂, for records that garble special characters", "simple-notation", False)
        text = record_text(
            analysis,
            conclusion=printout.conclusion,
            comment=printout.comment,
            anonymous=printout.anonymous,
            simple=simple,
        )
        copy_button(text, "copy-text")
        st.code(text, language=None, wrap_lines=True)


def _letterhead() -> Letterhead:
    with guarded():
        return Letterhead.from_settings(store().settings.all())
    return Letterhead()
