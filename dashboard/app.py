"""The frame around every page."""

from importlib.resources import files

import streamlit as st

from dashboard import loading, lock, navigation, views
from dashboard.lock_screen import admit_from_provider, keep_watch, lock_button, lock_screen
from dashboard.state import store
from dashboard.widgets.messages import guarded, note, show_pending
from kinetics_core.errors import InputError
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
    admit_from_provider()
    if lock.is_locked():
        lock_screen()
        return
    _draw_menu()
    with st.container():
        show_pending()
    with guarded():
        _log_opening()
        current.run()
    loading.the_rest_soon()


def _log_opening() -> None:
    """Logs a test each time that it comes into view, before anything of it is shown."""
    tab, id = lock.this_tab(), navigation.test_in_view()
    if id == tab.test_in_log:
        return
    try:
        view = views.current_view()
    except InputError:  # the page will say why
        return
    if view is not None and view.demo is None:
        store().log.note("opened", test_id=view.id)
    tab.test_in_log = id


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
        keep_watch()
