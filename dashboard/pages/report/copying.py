"""A button that copies text. Streamlit's own goes when the export of grids is switched off, as it is here."""

from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = """button { padding: 0.45rem 0.9rem; border: none; border-radius: 0.5rem; font: inherit; cursor: pointer;
    color: white; background: var(--st-primary-color); } span { margin-left: 0.7rem; }"""


def copy_button(text: str, key: str) -> None:
    html = '<button type="button">Copy the text</button><span role="status"></span>'
    st.components.v2.component("copy_button", html=html, css=_STYLE, js=_SCRIPT)(key=key, data={"text": text})
