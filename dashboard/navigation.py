"""The pages and their addresses. The test in view goes along in the address, as a token that names no one."""

from functools import partial
from importlib import import_module
from typing import Any, NoReturn

import streamlit as st

from dashboard import loading

# Address: module, title, icon. The addresses are part of the product's promise.
SECTIONS = {
    "Clinic": {
        "patients": ("patients", "Patients", "group"),
        "review": ("review", "Test review", "monitoring"),
        "norms": ("norms", "Healthy norms", "stacked_line_chart"),
        "heart-failure": ("heart_failure", "Heart failure", "cardiology"),
        "follow-up": ("follow_up", "Follow-up", "history"),
        "report": ("report", "Report", "print"),
    },
    "Research": {
        "constant-load": ("constant_load", "Constant load", "stairs"),
        "cohort": ("cohort", "Cohort", "table_chart"),
        "reference-builder": ("reference_builder", "Reference builder", "straighten"),
    },
    "Laboratory": {
        "audit": ("audit", "Audit", "fact_check"),
        "protocol-card": ("protocol_card", "Protocol card", "checklist"),
        "settings": ("settings", "Settings", "settings"),
    },
}
_PAGES = {address: entry for section in SECTIONS.values() for address, entry in section.items()}


def page(address: str) -> Any:
    # The icon is left to the links: as a page's own, the browser would fetch it from the web for its tab.
    module, title, _ = _PAGES[address]
    run = partial(_show, module)
    return st.Page(run, title=title, url_path=address, default=address == "patients")


def _show(module: str) -> None:
    if module != "patients":
        loading.the_rest()
    import_module(f"dashboard.pages.{module}.page").show()


def test_in_view() -> str | None:
    return st.query_params.get("test")


def link(address: str, label: str | None = None, test: str | None = None) -> None:
    st.page_link(page(address), label=label, icon=f":material/{_PAGES[address][2]}:", query_params=_query(test))


def go_to(address: str, test: str | None = None) -> NoReturn:
    st.switch_page(page(address), query_params=_query(test))


def _query(test: str | None) -> dict[str, str]:
    chosen = test or test_in_view()
    return {"test": chosen} if chosen else {}
