"""Buttons inside our own HTML. A table of 200 rows with Streamlit's own buttons would take seconds to draw."""

from dataclasses import dataclass
from html import escape

import streamlit as st

# It runs again at each redraw, and the listener of the last run must not stay.
_LISTEN = """
export default function ({ setTriggerValue }) {
  window.htmlButtons?.abort();
  const listening = (window.htmlButtons = new AbortController());
  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("button[data-action]");
    if (button) setTriggerValue("click", { action: button.dataset.action, id: button.dataset.id });
  }, { signal: listening.signal });
  return () => listening.abort();
}"""


@dataclass(frozen=True)
class Click:
    action: str
    id: str


def html_button(label: str, click: Click, style: str = "") -> str:
    what = f'data-action="{escape(click.action)}" data-id="{escape(click.id)}"'
    return f'<button type="button" class="{style}" {what}>{escape(label)}</button>'


def clicked() -> Click | None:
    """The `html_button` whose click began this run. Call it once on a page."""
    # Declared at each use, since the list of components belongs to the running server and not to this module.
    listener = st.components.v2.component("html_buttons", js=_LISTEN)
    click = listener(key="html-buttons", on_click_change=lambda: None).get("click")
    return Click(str(click["action"]), str(click["id"])) if click else None
