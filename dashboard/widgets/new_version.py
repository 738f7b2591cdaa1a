"""Where today's methods or settings would say something else than a stored report: what differs, and the offer."""

import streamlit as st

from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.messages import after_rerun, guarded_callback, message, note
from dashboard.widgets.tables import table

_UNREADABLE = "Its file can no longer be analysed."
_SIGNED = "It is signed; to take today's results, amend it on the Report page."


def offer_new_version(view: View) -> None:
    """Draws nothing for a test that is not saved, or whose report would be the same today."""
    differing = view.outdated
    if differing is None:
        message("info", f"This is the report as it was stored. {_UNREADABLE}")
        return
    if not differing.rows and (view.saved is None or view.report.charts):
        return
    title = (
        "Today's methods or settings would say something else" if differing.rows else "A new version would add charts"
    )
    with st.expander(title, icon=":material/update:"):
        if differing.rows:
            table(differing.header, differing.rows)
        if why := why_it_stays(view):
            note(why)
            return
        st.button("Make a new version", key=view.key("renew"), on_click=bring_up_to_date, args=(view,))
        note("The stored version is kept, and can still be read and printed on the Report page.")


def why_it_stays(view: View) -> str | None:
    """The reason, if a saved test can't simply be brought up to date."""
    if view.outdated is None:
        return _UNREADABLE
    return _SIGNED if view.is_closed else None


def bring_up_to_date(*tests: View) -> None:
    """A button's callback."""
    with guarded_callback():
        for view in tests:
            if view.saved is not None:
                store().tests.bring_up_to_date(view.saved, view.analysis)
        after_rerun("done", "A new version is made, and the earlier one is kept.")
