"""Preparing, signing and amending a saved test's report."""

from datetime import datetime

import streamlit as st

from dashboard import watching
from dashboard.pages.report.shown import Shown
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.downloads import picture
from dashboard.widgets.messages import after_rerun, guarded_callback, message, note, prose
from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.report.ramp.particulars import identity_line
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.outbox import why_not_sent
from kinetics_core.store.reports.saved_tests import SavedTest
from kinetics_core.store.reports.signing import ChangedSinceShown
from kinetics_core.text import listed, local_time

_PAGES_HEIGHT = 380  # pixels; with it, the button is in view on a laptop


def when(moment: datetime | None) -> str:
    return local_time(moment) if moment else ""


def state_of_signing(view: View) -> None:
    """Says nothing of an ordinary draft: its pages do."""
    test = view.saved
    if test is None:
        return
    sign_off = test.version.sign_off
    if test.is_signed:
        replacing = f" It replaces version {sign_off.replaces}: {sign_off.reason}" if sign_off.replaces else ""
        message("done", f"Signed by {sign_off.by} on {when(sign_off.at)}.{replacing}")
        if Identity.of(test.report.patient) != test.patient.identity:
            message("warning", "The patient's name, number or date of birth has changed since; amend to print the new.")
    elif test.was_signed:
        message("info", f"This amends version {sign_off.replaces}, which stands until it is signed: {sign_off.reason}")
    if sign_off.status == "prepared":
        message("info", f"Prepared{sign_off.by and f' by {sign_off.by}'} on {when(sign_off.at)}, and ready to sign.")
    _state_of_sending(test)


def _state_of_sending(test: SavedTest) -> None:
    parcels, folder = store().outbox.of_test(test.id), store().outbox.settings().folder
    for parcel in parcels:
        if parcel.sent_at is None:
            why = (parcel.problem or "") if folder else "No outbox folder is set."
            message("warning", f"Version {parcel.version} waits for the outbox. {why}")
        elif parcel.version == test.version.number:
            note(f"It went to the outbox on {when(parcel.sent_at)}.")
    if folder and test.is_signed:
        note(why_not_sent(test.report))


def signing_buttons(view: View, printout: Printout) -> None:
    test, may_sign = view.saved, store().actor.may("sign")
    if test is None:
        if view.demo is None and may_sign:
            st.button("Sign", icon=":material/draw:", disabled=True, help="Save the test first.")
    elif not may_sign:
        if test.version.sign_off.status == "draft":
            st.button("Mark as prepared", icon=":material/check:", on_click=_prepare, args=(test,))
    elif test.is_signed:
        if st.button("Amend", icon=":material/edit_note:"):
            _amend_dialog(test)
    else:
        if st.button("Sign", icon=":material/draw:", disabled=test.report.is_overtaken):
            _sign_dialog(test, printout)
        if test.was_signed and st.button("Drop the amendment"):
            _drop_dialog(test)


def _prepare(test: SavedTest) -> None:
    with guarded_callback():
        # The same click may have brought a comment, which is no change at another desk.
        now = store().tests.get(test.id)
        store().signing.prepare(now if now and now.version.number == test.version.number else test)


@dialog("Sign this report")
def _sign_dialog(key: str, test: SavedTest, printout: Printout) -> None:
    # It holds on to the `test` that it was opened with, so what it shows is what is signed.
    test.report.require_printable()
    prose(identity_line(test.report))
    with st.container(height=_PAGES_HEIGHT):
        for number, page in enumerate(Shown(test.id, test.report, printout).pages(), 1):
            picture(page, f"Page {number}")
    if test.report.needs:
        message("warning", f"Still open on Test review: {listed([need.text for need in test.report.needs])}.")
    if store().outbox.settings().folder and (why := why_not_sent(test.report)):
        message("warning", why)
    for caution in store().signing.cautions(test):
        message("warning", caution)
    name = store().signing.signer()
    with st.form(key, border=False, enter_to_submit=False):
        if store().actor.login is None:
            name = fields.text("Your name", name, f"{key}-name") or ""
        else:
            prose(f"You sign as {name}.")
        note("A signed report never changes. To correct it later, amend it.")
        if not st.form_submit_button("Sign the report", type="primary"):
            return
    try:
        store().signing.sign(test, printout.pdf, name)
        watching.send_now()
    except ChangedSinceShown as refusal:
        after_rerun("problem", str(refusal))
    st.rerun()


@dialog("Amend this report")
def _amend_dialog(key: str, test: SavedTest) -> None:
    prose("This opens a new version to change and sign. The signed one is kept, and stands until then.")
    with st.form(key, border=False):
        reason = st.text_input("Reason", key=f"{key}-reason", autocomplete="off")
        note("The reason is printed in the amended report.")
        if st.form_submit_button("Open the amendment", type="primary"):
            store().signing.amend(test, reason)
            st.rerun()


@dialog("Drop the amendment")
def _drop_dialog(key: str, test: SavedTest) -> None:
    prose(f"All that was changed since version {test.version.sign_off.replaces} was signed will be lost.")
    if st.button("Go back to the signed report", type="primary", key=key):
        store().signing.drop_amendment(test)
        st.rerun()
