"""The physician's own words: the conclusion, which starts as ours, and the comment."""

from dataclasses import replace
from typing import Literal

import streamlit as st

from dashboard import views
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded_callback, message, note, prose, show_pending
from kinetics_core.errors import InputError
from kinetics_core.store.case import Case, EditedConclusion

Box = Literal["conclusion", "comment"]
_BOXES: dict[Box, tuple[str, int]] = {  # label, height in pixels
    "conclusion": ("Conclusion", 190),
    "comment": ("Physician's comment", 110),
}


def writing_fields(view: View) -> None:
    """Each is kept as the cursor leaves it."""
    _box(view, "conclusion")
    if view.case.conclusion:
        with st.container(gap="xsmall"):
            _edit_state(view, view.case.conclusion)
    _box(view, "comment")
    kept = "Both are kept, and put into the report, when you leave the box."
    note(kept if views.may_judge() else "Only a physician can change these.")


def _box(view: View, box: Box) -> None:
    label, height = _BOXES[box]
    key, kept = view.key(box), _kept(view, box)
    if st.session_state.pop(f"{key}~left", False):  # whatever came of it, the box shows what the report has
        st.session_state[key] = kept

    def left() -> None:
        st.session_state[f"{key}~left"] = True
        _keep(view, box, st.session_state[key].strip())

    # No limit on the box itself: it would drop a long paste without a word.
    st.text_area(label, kept, height, key=fields.following(key, kept), on_change=left, disabled=not views.may_judge())


def _kept(view: View, box: Box) -> str:
    return view.report.shown_conclusion if box == "conclusion" else view.case.comment


def _keep(view: View, box: Box, text: str) -> None:
    # Text that is refused is set aside until the user takes it up again or discards it.
    st.session_state[_refused_key(view, box)] = text
    with guarded_callback("words"):
        try:
            views.change(view, _with_text(view, box, text))
        except InputError as error:
            raise InputError(str(error).partition("\n")[0]) from None  # the text is shown below, not quoted
        _discard(view, box)


def _with_text(view: View, box: Box, text: str) -> Case:
    if box == "comment":
        return replace(view.case, comment=text)
    is_own = text and text.split() != view.report.conclusion.split()
    return replace(view.case, conclusion=EditedConclusion(text, view.report.conclusion_basis) if is_own else None)


def _edit_state(view: View, edited: EditedConclusion) -> None:
    if view.report.is_overtaken:
        message("warning", "The values have changed since you edited the conclusion; confirm or reset it to print.")
        prose(f"The automatic conclusion is now: {view.report.conclusion}")
        note("Until you choose, the preview has the automatic one.")
    if not views.may_judge():
        return
    with st.container(horizontal=True):
        if view.report.is_overtaken:
            st.button("My wording still holds", on_click=_confirm, args=(view, edited))
        st.button("Use the automatic conclusion", on_click=_reset, args=(view,))


def _confirm(view: View, edited: EditedConclusion) -> None:
    # Wording that came with the same click was written for today's values already.
    if not st.session_state.get(f"{view.key('conclusion')}~left"):
        _keep(view, "conclusion", edited.text)


def _reset(view: View) -> None:
    came_with_the_click = st.session_state.get(f"{view.key('conclusion')}~left")
    _keep((views.current_view() if came_with_the_click else None) or view, "conclusion", "")


def refused_words(view: View) -> None:
    """What was typed and could not be kept. It stays here, apart from the boxes, so that it is not lost."""
    show_pending("words")
    for box, (label, height) in _BOXES.items():
        key = _refused_key(view, box)
        if not st.session_state.get(key):
            continue
        with st.container(border=True):
            message("warning", f"Your {box} below was not kept, and is not in the report.")
            text = st.session_state[key]
            typed = f"{key}-{hash(text)}"
            st.text_area(f"{label}, not kept", text, height, key=typed)
            with st.container(horizontal=True):
                if not view.is_signed and views.may_judge():
                    st.button(f"Keep this {box}", on_click=_keep_again, args=(view, box, typed))
                st.button(f"Discard this {box}", on_click=_discard, args=(view, box))


def _keep_again(view: View, box: Box, key: str) -> None:
    _keep(view, box, st.session_state[key].strip())


def _discard(view: View, box: Box) -> None:
    st.session_state.pop(_refused_key(view, box), None)


def _refused_key(view: View, box: Box) -> str:
    return view.key(f"refused-{box}")
