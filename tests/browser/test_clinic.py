from dataclasses import replace
from datetime import date
from urllib.parse import unquote

from playwright.sync_api import expect

from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.ramp import USUAL_NOISE
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.made import AWKWARD, recording
from tests.pdf import pages_of, squeezed
from tests.store.filling import save


def export(folder, day, **truth):
    path = folder / f"{day}.csv"
    path.write_text(tidy_csv(replace(recording(USUAL_NOISE, **truth), tested_on=day)), encoding="utf-8")
    return path


def main_text(tab):
    return tab.page.get_by_test_id("stMain").inner_text()


def test_two_tests_a_correction_a_restart_and_a_report_of_the_change(new_tab, server, tmp_path):
    first, second = export(tmp_path, date(2025, 1, 10)), export(tmp_path, date(2025, 9, 10), tau_off=140)
    tab = new_tab().open().upload(first).shows_page("Test review")
    tab.press("Save").fill("Name", AWKWARD).press("Save the test").sees("Saved")
    tab.visit("Patients").upload(second).shows_page("Test review").press("Save")
    tab.choose("Patient", f"{AWKWARD} (1 test, last on 2025-01-10)").press("Save the test").sees("Saved")
    tab.press("Edit details").choose("NYHA class", "II").press("Apply").sees("NYHA II")
    tab.press("Adjust").fill("Start of recovery (min:s)", "15:56").press("Move boundaries").sees("Entered by the user")
    before = main_text(tab.press("Done"))
    tab.visit("Report").fill("Physician's comment", f"Note {AWKWARD}").assert_clean()
    addresses = tab.requests
    tab.page.close()

    server.stop()
    server.start()
    tab = new_tab().open().fill("Search", "ωμεγα").press("Open").shows_page("Test review")
    assert main_text(tab) == before and AWKWARD in before
    expect(tab.press("Adjust").page.get_by_label("Start of recovery (min:s)", exact=True)).to_have_value("15:56")
    tab.visit("Follow-up").sees("Worse: ").assert_clean()
    name, pdf = tab.visit("Report").download("Download PDF")
    for text in ("Change since the last test (2025-01-10)", "▲ worse", f"Note {AWKWARD}", "NYHA II"):
        assert squeezed(text) in "".join(pages_of(pdf))
    assert (
        name.startswith("CPET_simulated_Zoë_Ωμέγα_Иванов_b_x")
        and f"'{AWKWARD}".replace('"', '""') in tab.download("CSV")[1].decode()
    )
    tab.visit("Patients").upload(first).shows_page("Test review").sees("uploaded before").assert_clean()
    assert not any("Zoë" in unquote(each) for each in (*addresses, *tab.requests, tab.page.url))
    assert "Zo" not in server.log.read_text(encoding="utf-8")


def test_entries_can_be_refused_in_place_emptied_and_printed_at_once(new_tab, server):
    saved = save(Store(server.data))
    tab = new_tab().open(f"review?test={saved.id}")
    tab.press("Adjust").fill("Start of recovery (min:s)", "41:17").press("Move boundaries")
    expect(tab.page.get_by_test_id("stForm").get_by_role("alert")).to_contain_text("between 0:00 and 19:00")
    tab.press("Done").press("Edit details").fill("Body mass (kg)", "82,5").press("Apply").sees("82.5 kg")
    tab.press("Edit details").fill("Body mass (kg)", "").press("Apply").sees("Enter body mass")

    tab.visit("Report").page.get_by_label("Physician's comment").fill("Straight to print")
    assert "Straighttoprint" in pages_of(tab.download("Download PDF")[1])[0]
    tab.settle().page.get_by_label("Physician's comment").fill("Straight to another page")
    tab.visit("Follow-up")
    assert Store(server.data).tests.get(saved.id).case.comment == "Straight to another page"


def test_moving_deleting_and_restoring(new_tab, server, tmp_path):
    store = Store(server.data)
    saved = save(store, Identity("Anna"))
    tab = new_tab().open("settings?section=Backups")
    (tmp_path / "backup").write_bytes(tab.download("Download a backup")[1])

    tab.visit("Patients").press("Record").page.get_by_role("tab", name="Tests").click()
    tab.unfold("Move to another patient")
    tab.fill("Name", "Berta").press("Move the test").sees("The test is moved")
    assert store.tests.get(saved.id).case.details.name == "Berta"
    tab.fill("Search", "berta").press("Record").page.get_by_role("tab", name="Delete").click()
    tab.page.get_by_text("Yes, delete the patient").click()
    tab.settle().press("Delete this patient").sees("The patient is deleted")
    assert store.tests.get(saved.id) is None

    tab.open(f"report?test={saved.id}").sees("no longer here").open("settings?section=Backups")
    tab.upload(tmp_path / "backup").press("Replace the store by this backup").sees("The backup is restored")
    assert store.tests.get(saved.id) == saved
    tab.assert_clean()
