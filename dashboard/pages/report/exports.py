"""The ways in which a report leaves the page. Each is made on the click, from what is kept by then."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard.pages.report.copying import copy_button
from dashboard.pages.report.shown import Shown
from dashboard.state import store
from dashboard.widgets.downloads import download
from kinetics_core.outputs.ramp.json_and_csv import report_json, to_csv
from kinetics_core.outputs.ramp.pdf import report_file_name
from kinetics_core.outputs.ramp.record_text import record_text
from kinetics_core.outputs.records.formats import FORMATS, record_download
from kinetics_core.text import csv_bytes


def exports(shown: Shown) -> None:
    """The two that every report needs."""
    _offer(shown, "Download PDF", "pdf", "application/pdf", shown.pdf, type="primary", icon=":material/download:")
    report = shown.copy
    with st.popover("Copy as text", disabled=report.is_overtaken), st.container(key="record-text"):
        label = "Write VO2 for V̇O₂, for records that garble special characters"
        simple = st.toggle(label, key="simple-notation", persist_state="session")
        if not report.is_overtaken:
            text = record_text(report, simple)
            copy_button(text, "copy-text")
            st.code(text, language=None, wrap_lines=True)


def other_formats(shown: Shown) -> None:
    report = shown.copy
    with st.container(horizontal=True, gap="xsmall"):
        _offer(shown, "CSV", "csv", "text/csv", lambda: csv_bytes(to_csv([report_json(report)])))
        _offer(shown, "JSON", "json", "application/json", lambda: json.dumps(report_json(report), allow_nan=False))
        with st.popover("For the record system", disabled=report.is_overtaken):
            for id, format in FORMATS.items():
                make = partial(_record, shown, id)
                _offer(shown, format.title, format.download_extension, format.download_mime, make, width="stretch")


def _record(shown: Shown, format: str) -> bytes:
    report_id = store().tests.report_id(shown.test_id) if shown.copy.sign_off.version else None
    return record_download(format, shown.copy, shown.pdf(), store().outbox.settings().routing, report_id)


def _offer(shown: Shown, label: str, extension: str, mime: str, make: Callable[[], bytes | str], **button: Any) -> None:
    report = shown.copy

    def checked() -> bytes | str:
        report.require_printable()  # the click may have come before the button was disabled
        return make()

    version = f", version {report.sign_off.version}" if report.sign_off.version else ""
    what, name = label.removeprefix("Download ") + version, report_file_name(report, extension)
    download(label, checked, name, mime, what=what, test_id=shown.test_id, disabled=report.is_overtaken, **button)
