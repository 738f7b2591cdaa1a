"""Every download and every picture of a report. Streamlit's own would stay at an address that anyone could ask."""

from base64 import b64encode
from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard import handover, lock
from dashboard.state import store
from dashboard.widgets.messages import guarded, run_script

# The page may be drawn again with the same script in it, and the address answers only once.
_START = """
window.downloaded ??= new Set();
if (!downloaded.has(given.address)) {
    downloaded.add(given.address);
    Object.assign(document.createElement("a"), {href: given.address, download: ""}).click();
}"""


def download(
    label: str,
    content: bytes | str | Callable[[], bytes | str],
    file_name: str,
    mime: str = "application/octet-stream",
    *,
    what: str,
    patient_id: str | None = None,
    test_id: str | None = None,
    **button: Any,
) -> None:
    """A button that downloads a file. A function as `content` is called only on the click, as part of the page.

    `what` names the kind of file in the access log, and must name no patient. `button` goes to `st.button`.
    """
    if not st.button(label, **button):
        return
    with guarded():
        store().actor.require("export")
        made = content() if callable(content) else content
        file = handover.File(file_name, mime, made.encode(errors="replace") if isinstance(made, str) else made)
        store().log.note("exported", patient_id=patient_id, test_id=test_id, detail=what)
        run_script(_START, address=handover.offer(lock.this_tab(), file))


def picture(png: bytes, caption: str | None = None) -> None:
    """It goes to the browser inside the page, so it has no address that could outlast the lock."""
    st.image(f"data:image/png;base64,{b64encode(png).decode()}", caption, width="stretch")
