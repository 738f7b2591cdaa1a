"""State must not outlive its moment: what was abandoned in a dialog, or a message that is no longer true."""

import re
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.browser.conftest import ROOT
from tests.browser.test_worklist import file
from tests.store.filling import constant_load_export, everything, export, save

SOURCES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "dashboard").rglob("*.py")}
ENTRIES = "inputs => inputs.map(each => each.type === 'checkbox' ? each.checked : each.value)"


def test_no_dialog_gets_round_the_one_way_to_make_them():
    assert [path.name for path, text in SOURCES.items() if "st.dialog(" in text] == ["dialogs.py"]


def abandon_and_reopen(tab, button, part=None):
    """Types in each field and sets each tick that is in sight, and closes it. Gives the dialog's title."""
    dialog = tab.page.get_by_role("dialog")

    def opened():
        tab.press(button)
        if part:
            dialog.get_by_role("tab", name=part).click()
        return tab.settle() and dialog.locator("input:not([type=file]), textarea").evaluate_all(ENTRIES)

    def close():
        dialog.get_by_role("button", name="Close", exact=True).click()
        expect(dialog).to_have_count(0)

    fresh, title = opened(), dialog.get_by_role("heading").first.inner_text()
    for tick in dialog.locator("[data-testid=stCheckbox] label:visible").all():
        tick.click()
    for field in reversed(dialog.locator(":is([data-testid=stTextInput] input, textarea):visible").all()):
        field.fill("77")
        field.blur()
    if button == "Edit details":  # a refused form has sent its entries to the server
        tab.press("Apply").sees("can't be read")
    tab.settle()
    assert not fresh or dialog.locator("input, textarea").evaluate_all(ENTRIES) != fresh
    close()
    assert opened() == fresh, title
    close()
    return title


def test_every_dialog_opens_afresh_after_it_was_abandoned(new_tab, server):
    store = Store(server.data)
    saved = save(store, Identity("Anna"))
    before = everything(store)
    tab = new_tab().open().upload(file("new.csv", export(1))).shows_page("Test review")
    titles = {abandon_and_reopen(tab, button) for button in ("Edit details", "Save")}
    tab.visit("Patients")
    titles |= {abandon_and_reopen(tab, "Record", part) for part in ("Who it is", "Delete")}
    titles |= {abandon_and_reopen(tab, button) for button in ("Add a test", "Discard")}
    tab.visit("Constant load").upload(file("bout.csv", constant_load_export()))
    titles.add(abandon_and_reopen(tab, "Save to a patient"))
    assert everything(store) == before
    titles.add(abandon_and_reopen(tab.open(f"report?test={saved.id}"), "Sign"))
    store.signing.sign(saved, lambda report: b"%PDF", "Dr Who")
    titles.add(abandon_and_reopen(tab.open(f"report?test={saved.id}"), "Amend"))
    store.signing.amend(store.tests.get(saved.id), "A slip")
    titles.add(abandon_and_reopen(tab.open(f"report?test={saved.id}"), "Drop the amendment"))
    assert titles == set(re.findall(r'@dialog\("(.+)"\)', "".join(SOURCES.values()))), "add the new dialog above"
    tab.assert_clean()

    tab.visit("Patients").press("Record")
    with closing(sqlite3.connect(store.database.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        tab.press("Save changes").sees("Another program is using the patient store")
    assert "Another program" not in tab.sees("It is free now").text
