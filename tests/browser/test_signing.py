"""A saved report stays as it was, and is prepared, signed and amended at two desks."""

import json
import re
from dataclasses import replace
from io import BytesIO

from kinetics_core.norms.reference_file import parse_reference
from kinetics_core.outputs.ramp.json_and_csv import report_json
from kinetics_core.store.store import Store
from tests.browser.conftest import ROOT
from tests.pdf import words_of
from tests.store.filling import WITH_HEIGHT, backup_of, save
from tests.store.staff import acting_as

OFFER = "Today's methods or settings would say something else"


def test_a_saved_report_outlasts_other_settings_a_comment_and_a_restart(new_tab, server):
    store = Store(server.data)
    saved = save(store, details=WITH_HEIGHT)
    own = parse_reference((ROOT / "tests/norms/data/reference_version_1.json").read_text(encoding="utf-8"))
    store.references.add(own, switch_on=True)
    tab = new_tab(permissions=["clipboard-read", "clipboard-write"]).open("settings")
    tab.choose("Equation for predicted peak V̇O₂", re.compile("FRIEND"))
    tab.open(f"report?test={saved.id}").page.get_by_label("Physician's comment").fill("Straight to the record")
    assert json.loads(tab.download("JSON")[1])["physician"]["comment"] == "Straight to the record"
    tab.settle().press("Copy as text").press("Copy the text")
    assert "Comment: Straight to the record" in tab.page.evaluate("navigator.clipboard.readText()")

    server.stop()
    server.start()
    tab = new_tab().open(f"report?test={saved.id}")
    stored = report_json(saved.report)["parameters"]
    assert json.loads(tab.download("JSON")[1])["parameters"] == stored
    tab.visit("Test review").sees(saved.report.conclusion).unfold(OFFER).sees(own.name).sees("FRIEND")
    tab.press("Make a new version").sees("A new version is made").visit("Report")
    today = json.loads(tab.download("JSON")[1])["parameters"]
    assert today["vo2_peak"]["predicted"] != stored["vo2_peak"]["predicted"] and OFFER not in tab.text
    tab.choose("Version", re.compile("^1 ·")).sees("which version 2 has replaced").assert_clean()
    assert json.loads(tab.download("JSON")[1])["parameters"] == stored


def test_a_technician_prepares_and_a_physician_signs_and_amends(new_desk):
    tech = new_desk("tech")
    server, store = tech.server, Store(tech.server.data)
    address = f"report?test={save(store, details=WITH_HEIGHT).id}"
    tech.open(address).press("Mark as prepared").sees("ready to sign")
    assert tech.page.get_by_role("button", name=re.compile(r"\bSign$")).count() == 0

    doc = new_desk("doc", address).sees("Prepared by Test Technician").press("Sign").sees("You sign as Test Physician")
    assert tech.page.get_by_label("Physician's comment").is_disabled()
    prepared = store.tests.get(address.partition("=")[2])
    acting_as(store, "doc").tests.reword(prepared, replace(prepared.case, comment="Mask refitted at rest"))
    doc.press("Sign the report").sees("so it was not signed")
    doc.press("Sign").press("Sign the report").sees("Signed by Test Physician")
    first = doc.download("Download PDF")[1]
    doc.press("Amend").fill("Reason", "Conclusion reworded").press("Open the amendment").sees("This amends version 1")
    doc.fill("Conclusion", "Fit for surgery.").press("Sign").press("Sign the report").sees("It replaces version 1")
    second = doc.download("Download PDF")[1]
    doc.assert_clean()
    assert all(words in words_of(first) for words in ("Mask refitted", "Test Physician"))
    assert all(words in words_of(second) for words in ("Fit for surgery.", "Conclusion reworded"))

    def both_after_a_restart():
        server.start()
        latest = doc.open(address).sign_in("doc").download("Download PDF")[1]
        return doc.choose("Version", re.compile("^1 ·")).download("Download PDF")[1], latest

    server.stop()
    assert both_after_a_restart() == (first, second)
    backup = backup_of(store)
    server.stop()
    store.database.path.unlink()
    store.restore(BytesIO(backup))
    assert both_after_a_restart() == (first, second)
    steps = [(line.login, line.action) for line in reversed(store.log.search(""))]
    assert [step for step in steps if step[1] in ("prepared", "changed", "signed", "amended")] == [
        ("tech", "prepared"),
        ("doc", "changed"),
        ("doc", "signed"),
        ("doc", "amended"),
        ("doc", "changed"),
        ("doc", "signed"),
    ]
    assert steps.count(("doc", "exported")) == 6
