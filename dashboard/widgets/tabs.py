"""Tabs of which only the open one is computed and drawn."""

from collections.abc import Callable, Mapping

import streamlit as st


def show_tabs(drawers: Mapping[str, Callable[..., None]], key: str, *arguments: object) -> None:
    """`drawers` has, by each tab's title, the function that draws it from `arguments`."""
    for tab, draw in zip(st.tabs(list(drawers), key=key, on_change="rerun"), drawers.values(), strict=True):
        if tab.open:
            with tab:
                draw(*arguments)
