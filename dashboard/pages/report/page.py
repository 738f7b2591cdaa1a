"""The report: its state, the words to edit, the downloads and a preview."""

import streamlit as st

from dashboard.pages.report import patient_page
from dashboard.pages.report.exports import exports, other_formats
from dashboard.pages.report.history import older_version_chosen, tell_of_older
from dashboard.pages.report.shown import Shown, without_overtaken_words
from dashboard.pages.report.signing import signing_buttons, state_of_signing
from dashboard.pages.report.writing import refused_words, writing_fields
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.downloads import picture
from dashboard.widgets.messages import guarded, message, note
from dashboard.widgets.new_version import offer_new_version
from dashboard.widgets.patient_bar import page_start
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.report.model import Report


def show() -> None:
    view = page_start("Report")
    if view is None:
        return
    offer = st.container()
    controls, preview = st.columns([2, 3], gap="large")
    with controls:
        shown = _controls(view)
    with preview:
        if patient_page.is_chosen():
            patient_page.show(view, shown)
        else:
            _preview(shown)
    with offer:  # last, since it analyses the file again
        offer_new_version(view)


def _preview(shown: Shown) -> None:
    with st.container(key="preview"):
        with st.spinner("Setting the pages"):
            pages = shown.pages()
        for number, page in enumerate(pages, 1):
            picture(page, f"Page {number}")


def _controls(view: View) -> Shown:
    # What stands first depends on what is chosen further down.
    state, buttons, words, options = (st.container() for _ in range(4))
    older = older_version_chosen(view)
    with options:
        shown = _with_options(view.id, without_overtaken_words(older.report) if older else view.report)
        other_formats(shown)
    with state:
        if older:
            tell_of_older(view, older)
        else:
            state_of_signing(view)
            _requests(view.report)
        if not shown.copy.sign_off.is_signed and (boxes := shown.printout.font_warning(shown.copy)):
            message("warning", boxes)
    with buttons, st.container(horizontal=True, gap="xsmall"):
        exports(shown)
        if not older:
            signing_buttons(view, shown.printout)
    with words:
        refused_words(view)
        if not older and not view.is_signed:
            writing_fields(view)
    return shown


def _requests(report: Report) -> None:
    if report.kind == "unknown":
        message("info", "The kind of test is not known, so this report judges nothing; say it on Test review.")
    for request in (each for each in report.warnings if each.code == "details_wanted"):
        message("info", request.sentence)


def _with_options(test_id: str, report: Report) -> Shown:
    has_choice = report.is_judged and not report.sign_off.is_signed
    nine_panels = not has_choice or _switch("Print the nine-panel plot", "nine-panels", True)
    anonymous = _switch("Leave out identifying details", "anonymous", False)
    if anonymous:
        note("No names, numbers, dates, logo, signature or free text. The conclusion is then the automatic one.")
    return Shown(test_id, report, Printout(_letterhead(), nine_panels), anonymous)


def _switch(label: str, key: str, default: bool) -> bool:
    return st.toggle(label, default, key=key, persist_state="session")


def _letterhead() -> Letterhead:
    with guarded():
        return Letterhead.from_settings(store().settings.all())
    return Letterhead()
