"""Dialogs that start afresh. Every dialog is made here, so that what was abandoned in one never comes back."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

import streamlit as st

from dashboard.widgets.messages import guarded
from kinetics_core.store.database import new_token

Arguments = ParamSpec("Arguments")
_KEY_START = "dialog-"


def dialog(title: str) -> Callable[[Callable[Concatenate[str, Arguments], None]], Callable[Arguments, None]]:
    """Decorates what draws the dialog. That gets a key as its first argument, to start each widget's key with.

    The key is new at each opening: closing a dialog tells the server nothing, so its widgets keep their entries.
    """

    def decorate(draw: Callable[Concatenate[str, Arguments], None]) -> Callable[Arguments, None]:
        @st.dialog(title, width="medium")
        @wraps(draw)
        def drawn(key: str, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> None:
            with guarded():
                draw(key, *arguments, **named)

        def open_afresh(*arguments: Arguments.args, **named: Arguments.kwargs) -> None:
            for old in [key for key in st.session_state if str(key).startswith(_KEY_START)]:
                del st.session_state[old]
            drawn(_KEY_START + new_token(), *arguments, **named)

        return open_afresh

    return decorate
