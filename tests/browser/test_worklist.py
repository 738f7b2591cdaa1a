"""A morning's tests, twins, the watched folder and the lock, in a real browser."""

import re
from dataclasses import replace
from datetime import date

from playwright.sync_api import expect

from dashboard.navigation import SECTIONS
from kinetics_core.simulate.ramp import USUAL_NOISE
from kinetics_core.store.arrivals.watched_folder import start_watching
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.made import case_of, recording
from tests.store.filling import ANNA, constant_load_export, export, save

RECOVERY = "Start of recovery (min:s)"


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def rows(tab):
    return tab.page.locator(".entry")


def test_twenty_files_and_a_correction_outlast_a_kill(new_tab, server, tmp_path):
    files = [file(f"test-{number}.csv", export(Name=f"Person {chr(65 + number)}")) for number in range(17)]
    files += [file("bout.csv", constant_load_export()), file("broken.xlsx", b"PK\x03\x04 cut")]
    files += [{**files[0], "name": "again.csv"}]
    tab = new_tab().open().upload(*files).sees("Not usable 1 To read 18 Duplicate 1")
    rows(tab).filter(has_text="Person A").get_by_role("button", name="Review").click()
    tab.shows_page("Test review").press("Adjust").fill(RECOVERY, "15:5")
    tab.press("Edit details").fill("Body mass (kg)", "91").press("Apply").sees("91 kg")
    expect(tab.page.get_by_label(RECOVERY, exact=True)).to_have_value("15:5")  # half typed, and still there
    tab.press("Next test").sees("Person B").assert_clean()
    tab.page.close()

    server.stop()
    (tmp_path / "cart").mkdir()
    start_watching(Store(server.data), tmp_path / "cart")
    server.start()
    tab = new_tab().open().sees("Not usable 1 To read 16 Not saved 2 Duplicate 1")
    listed = {name: rows(tab).filter(has_text=name) for name in ("bout.csv", "broken.xlsx", "again.csv")}
    assert rows(tab).count() == 20 and all(each["name"] in tab.text for each in files)
    for name, words in zip(listed, ("Constant-load test", "Not usable", "The same test as test-0.csv"), strict=True):
        expect(listed[name]).to_contain_text(words)

    expect(rows(tab.press("Not saved 2"))).to_have_count(2)
    tab.press("All 20")
    (tmp_path / "cart" / "late.csv").write_bytes(export(Name="Latecomer"))
    tab.sees("Latecomer")
    rows(tab).filter(has_text="Person A").get_by_role("button", name="Review").click()
    tab.shows_page("Test review").sees("Person A").sees("91 kg").assert_clean()
    assert "Person" not in server.log.read_text(encoding="utf-8")


def test_each_action_takes_the_twin_that_was_chosen(new_tab, server):
    store, owner, ids = Store(server.data), ANNA, []
    for mass_kg in (71, 75, 79):
        case = case_of(recording(USUAL_NOISE, seed=mass_kg), "export.csv", tested_on=date(2025, 6, 1))
        case = replace(case, details=replace(case.details, mass_kg=mass_kg))
        ids.append(store.tests.add(owner, case, case.analyse()))
        owner = store.tests.get(ids[0]).patient.id
    first, second, third = (re.compile(rf"^2025-06-01 \({place} of") for place in (1, 2, 3))

    tab = new_tab().open(f"review?test={ids[2]}")
    for twin, id, mass in ((first, ids[0], "71 kg"), (second, ids[1], "75 kg"), (third, ids[2], "79 kg")):
        assert tab.choose("Test", twin).sees(mass).page.url.endswith(id)
    tab.visit("Follow-up").sees("75, then 79 kg").choose("Compare the test in view with", first).sees("71, then 79 kg")

    def record(twin, action):
        tab.press("Record").page.get_by_role("tab", name="Tests").click()
        return tab.choose("Test", twin).unfold(action)

    tab.visit("Patients")
    record(second, "Delete this test").sees("This deletes the test of 2025-06-01 (2 of 3)")
    tab.page.get_by_text("Yes, delete this test").click()
    tab.settle().press("Delete the test").sees("The test is deleted")
    assert store.tests.ids() == {ids[0], ids[2]}
    record(first, "Move to another patient").fill("Name", "Berta").press("Move the test").sees("The test is moved")
    assert [store.tests.get(id).case.details.name for id in (ids[0], ids[2])] == ["Berta", ANNA.name]


def test_with_a_passphrase_a_fresh_browser_is_sent_nothing_of_any_patient(new_tab, server):
    store = Store(server.data)
    saved = save(store, Identity("Unmistakable", "R-90210"), comment="Telltale")
    owner = new_tab().open().upload(file("a.csv", export(Name="Telltale")), file("b.csv", export(1))).sees("Telltale")
    owner.open("settings?section=Passphrase")
    owner.fill("New passphrase", "three plain words").fill("New passphrase, again", "three plain words")
    owner.press("Set the passphrase").sees("The passphrase is set").visit("Patients").sees("Telltale")

    fresh, received = new_tab(), []
    fresh.page.on("websocket", lambda socket: socket.on("framereceived", received.append))

    def secrets_sent():
        return re.findall(rb"Unmistakable|R-90210|Telltale|mL/", b"".join(received))

    tests = [saved.id, store.worklist.entries()[0].id]
    for place, address in enumerate(address for section in SECTIONS.values() for address in section):
        fresh.open(f"{'' if address == 'patients' else address}?test={tests[place % 2]}").shows_page("is locked")
    assert received and secrets_sent() == []
    fresh.open(f"review?test={saved.id}").fill("Passphrase", "three plain words").press("Unlock").sees("Unmistakable")
    assert secrets_sent()

    fresh.press("Lock").shows_page("is locked")
    assert "Telltale" not in owner.shows_page("is locked").text  # with no click in that tab
    assert "plain words" not in server.log.read_text(encoding="utf-8")
