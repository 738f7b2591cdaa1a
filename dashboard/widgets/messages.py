"""Text on a page. It goes out as escaped HTML, since Markdown can't be kept from acting on users' text."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Literal, NoReturn

import streamlit as st

from dashboard import lock
from dashboard.state import program_store
from kinetics_core.errors import InputError, log_without_data
from kinetics_core.store.database import ChangedElsewhere, StoreBusy

Kind = Literal["problem", "warning", "info", "done", "busy"]  # busy: a problem that ends when the store is free
SIMULATED_TAG = '<span class="tag strong">Simulated</span>'
_BUSY_LOOK_S = 2
_UNEXPECTED = "Something went wrong inside the program, and nothing was changed; reload the page, or try another file."


def message(kind: Kind, text: str) -> None:
    if kind == "busy":
        st.fragment(_while_busy, run_every=_BUSY_LOOK_S)(text)
        return
    role = "alert" if kind == "problem" else "status"
    st.html(f'<div class="message {kind}" role="{role}">{escape(text)}</div>')


def _while_busy(text: str) -> None:
    if lock.is_locked():
        st.rerun()
    if program_store().database.is_busy:
        message("problem", text)
    else:
        message("info", "The patient store was in use, so nothing was changed. It is free now; try again.")


def _kind_of(error: InputError) -> Kind:
    return "busy" if isinstance(error, StoreBusy) else "problem"


def prose(*paragraphs: str | None) -> None:
    _paragraphs("prose", paragraphs)


def note(*paragraphs: str | None) -> None:
    """In small, soft type."""
    _paragraphs("note", paragraphs)


def _paragraphs(style: str, paragraphs: tuple[str | None, ...]) -> None:
    body = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs if paragraph)
    if body:
        st.html(f'<div class="{style}">{body}</div>')


def run_script(script: str, **given: str) -> None:
    """Runs our own JavaScript in the page, and takes no room there. It finds the other arguments in `given`."""
    values = json.dumps(given).replace("<", r"\u003c")
    st.html(
        f'<span class="script"></span><script>{{ const given = {values}; {script} }}</script>',
        unsafe_allow_javascript=True,
    )


def after_rerun(kind: Kind, text: str, place: str = "top") -> None:
    """A message for the page that is drawn next, at the `show_pending` of this place."""
    st.session_state.setdefault(f"pending-{place}", []).append((kind, text))


def rerun_saying(text: str) -> NoReturn:
    """Draws the page anew, under a message of what has been done."""
    after_rerun("done", text)
    st.rerun()


def show_pending(place: str = "top") -> None:
    for kind, text in st.session_state.pop(f"pending-{place}", []):
        message(kind, text)


@contextmanager
def guarded() -> Iterator[None]:
    """Shows an error as one sentence. Dialogs and fragments run outside the page's guard, so each needs its own.

    They run outside the page's lock too, so that is checked here as well.
    """
    if lock.is_locked():
        st.rerun()
    try:
        yield
    except ChangedElsewhere as error:
        # An open dialog holds on to what it was opened with, and could only clash again. A rerun closes it.
        after_rerun("problem", str(error))
        st.rerun()
    except InputError as error:
        message(_kind_of(error), str(error))
    except Exception as error:
        log_without_data(error)
        message("problem", _UNEXPECTED)


@contextmanager
def guarded_callback(place: str = "top") -> Iterator[None]:
    """The same for a widget's callback, which runs before the page is drawn."""
    try:
        yield
    except InputError as error:
        after_rerun(_kind_of(error), str(error), place)
    except Exception as error:
        log_without_data(error)
        after_rerun("problem", _UNEXPECTED, place)
