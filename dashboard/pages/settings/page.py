"""The list of sections, and the one that is open."""

from importlib import import_module

import streamlit as st

from dashboard.widgets.messages import guarded

# Title: the module of this folder whose `show` draws it. Only the open one is loaded and computed.
SECTIONS = {
    "Norms": "norms",
    "Limits for surgery": "surgery",
    "Letterhead": "letterhead",
    "Watched folder": "watched_folder",
    "Outbox": "outbox",
    "Column answers": "column_answers",
    "Backups": "backups",
    "Passphrase": "passphrase",
    "Accounts": "accounts",
    "Access log": "access_log",
}


def show() -> None:
    st.title("Settings", anchor=False)
    menu, body = st.columns([1, 5], gap="large")
    title = menu.radio("Section", list(SECTIONS), key="section", label_visibility="collapsed", bind="query-params")
    with body, st.container(key=f"settings-{SECTIONS[title]}", width=820), guarded():
        st.subheader(title, anchor=False)
        import_module(f"{__package__}.{SECTIONS[title]}").show()
