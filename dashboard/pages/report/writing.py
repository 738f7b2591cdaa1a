"""The physician's own words: the conclusion, which starts as ours, and the comment."""

from dataclasses import dataclass, replace

import streamlit as st

from dashboard import views
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded_callback, message, note, prose, show_pending
from kinetics_core.report.model import LONGEST_COMMENT, LONGEST_CONCLUSION
from kinetics_core.store.case import EditedConclusion

_CONCLUSION_HEIGHT, _COMMENT_HEIGHT = 190, 110  # pixels


@dataclass
class Written:
    """What stands in the boxes. It follows a later change, so that a download that is already offered gets it too."""

    conclusion: str  # "" while it is ours
    comment: str


def writing_fields(view: View) -> Written:
    """Each is kept as the cursor leaves it."""
    edited = view.case.conclusion
    written = Written(edited.text if edited else "", view.case.comment)
    _conclusion_field(view, written)
    with st.container(gap="xsmall"):
        if edited:
            _edit_state(view, edited)
        show_pending("conclusion")
    _comment_field(view, written)
    return written


def _conclusion_field(view: View, written: Written) -> None:
    ours = view.analysis.conclusion
    key, shown = view.key("conclusion"), written.conclusion or ours

    def keep() -> None:
        typed = st.session_state[key].strip()
        written.conclusion = "" if typed.split() == ours.split() else typed
        if not written.conclusion:
            st.session_state[key] = ours
        _keep_conclusion(view, written.conclusion)

    fields.following(key, shown)
    st.text_area("Conclusion", shown, _CONCLUSION_HEIGHT, LONGEST_CONCLUSION, key, on_change=keep)


def _keep_conclusion(view: View, text: str) -> None:
    with guarded_callback("conclusion", kept=text):
        edited = EditedConclusion(text, view.report.conclusion_basis) if text else None
        views.change(view, replace(view.case, conclusion=edited))


def _edit_state(view: View, edited: EditedConclusion) -> None:
    outdated = edited.basis != view.report.conclusion_basis
    if outdated:
        message("warning", "The values have changed since you edited the conclusion; check it before you sign.")
        prose(f"The automatic conclusion is now: {view.analysis.conclusion}")
    with st.container(horizontal=True):
        if outdated:
            st.button("My wording still holds", on_click=_keep_conclusion, args=(view, edited.text))
        st.button("Use the automatic conclusion", on_click=_keep_conclusion, args=(view, ""))


def _comment_field(view: View, written: Written) -> None:
    key = view.key("comment")

    def keep() -> None:
        written.comment = st.session_state[key].strip()
        with guarded_callback("comment", kept=written.comment):
            views.change(view, replace(view.case, comment=written.comment))

    fields.following(key, view.case.comment)
    st.text_area("Physician's comment", view.case.comment, _COMMENT_HEIGHT, LONGEST_COMMENT, key, on_change=keep)
    note("Both are kept, and put into the report, when you leave the box.")
    show_pending("comment")
