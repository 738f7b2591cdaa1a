"""Searching and exporting the access log."""

from datetime import date

import streamlit as st

from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import note
from dashboard.widgets.tables import table
from kinetics_core.store.access_log import LogLine, as_csv
from kinetics_core.text import csv_bytes

_MOST_SHOWN = 100


def show() -> None:
    store().actor.require("administer")
    note("Who opened, changed, signed, exported or deleted what. Nothing in it can be changed or removed.")
    wide, left, right = st.columns([3, 1, 1])
    words = wide.text_input("Search the log", placeholder="A person, a deed, a patient or a number", autocomplete="off")
    with left:
        first = fields.day_field("From", None, "log-from")
    with right:
        last = fields.day_field("To", None, "log-to")
    wanted = words, fields.day_from(first, "first day"), fields.day_from(last, "last day")
    lines = store().log.search(*wanted, most=_MOST_SHOWN)
    if not lines:
        note("Nothing in the log matches.")
        return
    download(
        "Export these lines",
        lambda: csv_bytes(as_csv(store().log.search(*wanted))),
        f"cpet-kinetics-log-{date.today()}.csv",
        "text/csv",
        what="access log",
        icon=":material/download:",
    )
    table(("When", "Who", "What", "Patient", "Test of"), map(_row, lines))
    if len(lines) == _MOST_SHOWN:
        note(f"These are the latest {_MOST_SHOWN}. The export holds every line that matches.")


def _row(line: LogLine) -> tuple[str, ...]:
    what = f"{line.action.capitalize()}: {line.detail}" if line.detail else line.action.capitalize()
    return (
        f"{line.at.astimezone():%Y-%m-%d %H:%M:%S}",
        line.name,
        what,
        line.patient,
        line.tested_on or "",
    )
