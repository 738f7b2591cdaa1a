"""The frame around every page."""

from importlib import import_module
from importlib.resources import files

import streamlit as st

from dashboard import lock, navigation
from dashboard.lock_screen import lock_button, lock_screen
from dashboard.widgets.messages import guarded, note, show_pending
from kinetics_core.version import VERSION

_STYLE = (files("dashboard") / "style.css").read_text(encoding="utf-8")
_HIDE_SCRIPTS = '[data-testid="stElementContainer"]:has(span.script) { display: none; }'
_ICON = (files("dashboard") / "icon.svg").read_text(encoding="utf-8")


def main() -> None:
    pages = {title: [navigation.page(address) for address in section] for title, section in navigation.SECTIONS.items()}
    current = st.navigation(pages, position="hidden")
    # The icon is given as a picture: a named one would be fetched from the web.
    st.set_page_config(
        page_title=f"{current.title} · CPET Kinetics", page_icon=_ICON, layout="wide", initial_sidebar_state=215
    )
    st.html(f"<style>{_STYLE}{_HIDE_SCRIPTS}</style>")
    if lock.is_locked():
        lock_screen()
        return
    lock.note_activity()
    _draw_menu()
    with st.container():
        show_pending()
    with guarded():
        current.run()


def _draw_menu() -> None:
    with st.sidebar.container(gap="xsmall"):
        st.html('<div class="brand">CPET Kinetics</div>')
        for title, section in navigation.SECTIONS.items():
            st.html(f'<div class="section">{title}</div>')
            for address in section:
                navigation.link(address)
        st.html('<div class="section"></div>')
        lock_button()
        note(f"Version {VERSION}. Supports the physician's judgement; not a certified medical device.")


def warm_up() -> None:
    """Loads what the first upload and report need. Not in a thread: Plotly would find pandas half imported."""
    import_module("pandas")
    for name in ("patients", "review", "report"):
        import_module(f"dashboard.pages.{name}.page")
    import_module("dashboard.widgets.charts").warm_up()
