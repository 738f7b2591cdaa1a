import re
from itertools import chain, repeat
from unittest.mock import patch

from dashboard import catching_up
from dashboard.widgets import clicks
from kinetics_core.store.arrivals.watched_folder import start_watching
from kinetics_core.store.arrivals.worklist import Arrival
from kinetics_core.store.database import FILE_NAME
from tests.cohort.test_from_files import zipped
from tests.made import AWKWARD
from tests.store.filling import export, save, with_unknown_headings
from tests.store.staff import add_staff
from tests.store.test_watched_folder import Cart, put

ANNA, BERTA = ("a.csv", export(Name="Anna", Test_date="2025-06-01")), ("b.csv", export(Name="Berta"))


def click(app, label, nth=0):
    """A button in the worklist's own HTML, which AppTest can't press."""
    html = "".join(each.proto.body for each in app.at if each.type == "html")
    action, id = re.findall(rf'data-action="(\w+)" data-id="([^"]*)">{label}<', html)[nth]
    with patch.object(clicks, "clicked", side_effect=chain([clicks.Click(action, id)], repeat(None))):
        return app.run()


def listed(app):
    """The first words of each row."""
    return re.findall(
        r'<tr class="entry[^"]*"><td><b>([^<]*)', "".join(each.proto.body for each in app.at if each.type == "html")
    )


def test_one_file_opens_at_once_and_is_not_replaced_by_the_next(app):
    assert app.open().upload(ANNA).title == app.open().upload(BERTA).title == "Test review"
    assert app.view.case.details.name == "Berta"
    assert "uploaded before" in app.open().upload(("again.csv", ANNA[1])).text and app.view.case.details.name == "Anna"
    assert "Not saved 2" in app.open().text and len(app.store.worklist.entries()) == 2


def test_a_morning_is_read_through_with_next_test(app):
    morning = zipped({"x/b.csv": BERTA[1], "x/scan.pdf": b"%PDF-1.4", "x/c.csv": export(Name="Carla")})
    app.open().upload(ANNA, ("morning.zip", morning), ("empty.zip", zipped({})))
    assert (
        app.title == "Patients" and "All 5 Not usable 2 To read 3" in app.text and "on this computer's disk" in app.text
    )
    app.assert_clean()
    click(app, "Review").press("Save").press("Save the test").press("Next test")
    assert app.view.case.details.name == "Berta"
    assert app.open("report").press("Next test").title == "Test review" and app.view.case.details.name == "Carla"
    assert "Not usable 2 Not saved 2 Saved draft 1" in app.open().text
    click(app.press("Clear the finished rows"), "Discard", nth=2)
    assert "This deletes Berta" in app.text
    app.press("Discard for good")
    assert [each.file_name for each in app.store.worklist.entries()] == [
        "morning.zip/x/c.csv",
        "morning.zip/x/scan.pdf",
        "empty.zip",
    ]
    assert [each.identity.name for each in app.store.patients.search()] == ["Anna"]


def test_the_table_sorts_filters_and_finds(app, monkeypatch):
    people = {"Müller": "2025-02-01", "Adam": "2025-01-01", "Zorn": "2025-03-01"}
    app.open().upload(*((f"{day}.csv", export(Name=name, Test_date=day)) for name, day in people.items()))
    assert listed(app) == ["Müller", "Adam", "Zorn"]
    orders = [listed(click(app, "Patient")) for _ in range(3)]
    assert orders == [["Adam", "Müller", "Zorn"], ["Zorn", "Müller", "Adam"], ["Müller", "Adam", "Zorn"]]
    assert listed(click(app, "Tested")) == ["Zorn", "Müller", "Adam"]
    monkeypatch.setattr("dashboard.pages.patients.worklist_table.ROWS_AT_ONCE", 2)
    assert listed(app.run()) == ["Zorn", "Müller"] and len(listed(click(app, "Show all 3 rows"))) == 3
    assert listed(click(click(app, "Review").open(), "To read 2")) == ["Müller", "Adam"]
    assert listed(app.fill("Find in the worklist", "mueller")) == ["Müller"]


def test_the_folders_in_a_zip_tell_files_of_one_name_apart(app):
    app.open().upload(("day.zip", zipped({"Huber/cpet.csv": export(1), "Maier/cpet.csv": export(2)})))
    assert listed(app) == ["day.zip/Huber/cpet.csv", "day.zip/Maier/cpet.csv"]


def test_a_flood_in_the_watched_folder_is_asked_about(app, tmp_path):
    cart = Cart(app.store, tmp_path / "cart")
    start_watching(app.store, cart.folder)
    put(cart, range(31))
    assert cart.after() == [] and "31 are held back" in app.open().text
    assert "held back" not in app.press("Add them all").text and len(cart.after()) == 31


def test_a_safety_finding_that_is_entered_brings_its_row_to_the_top(app):
    click(app.open().upload(ANNA, BERTA), "Review", nth=1).press("Edit details").choose(
        "ECG findings", ["st_depression"]
    )
    app.choose("Symptoms", ["near_fainting"]).choose("Reason for stopping", ["ecg_change"])
    app.fill("Lowest saturation (%)", "84").choose("Referral question", "Before surgery").fill("Lean mass (kg)", "55")
    details = app.press("Apply").view.case.details
    assert (details.stop_codes, details.question, details.lean_mass_kg) == (("ecg_change",), "preoperative", 55)
    assert listed(app.open()) == ["Berta", "Anna"] and listed(click(app, "Safety findings 1")) == ["Berta"]
    assert all(words in app.text for words in ("ST depression", "Near-fainting", "Low saturation (84%)"))


def test_only_a_physician_sets_the_ceiling_for_training(app):
    saved = save(app.store)
    add_staff(app.store)
    app.open("review", test=saved.id).sign_in("tech").press("Edit details")
    assert app.widget("Ceiling for training (beats a minute)", "text_input").disabled
    assert app.fill("Body mass (kg)", "90").press("Apply").view.case.details.mass_kg == 90


def test_many_rows_are_read_in_the_background_while_the_page_answers(app, monkeypatch):
    monkeypatch.setattr(catching_up, "FEW", 1)
    for number in range(4):
        app.store.worklist.add(Arrival(f"{number}.csv", export(number)))
    assert "Being read" in app.open().text
    with catching_up._reading:
        assert "To read 4" in app.run().text and "Being read" not in app.text


def test_one_answer_serves_every_waiting_file_with_those_headings(app):
    app.open().upload((f"{AWKWARD}.csv", with_unknown_headings()), ("b.csv", with_unknown_headings(1)))
    assert "Needs an answer 2" in app.text
    click(app, "Answer").choose("V̇O₂: column", "Sensor A").press("Read the file")
    assert app.title == "Test review" and "To read 1 Not saved 1" in app.open().text
    assert "age; sex; body mass; the ergometer" in app.text


def test_a_test_added_to_a_patient_is_proposed_for_them(app):
    saved = save(app.store)
    app.open().press("Add a test").upload(("new.csv", export(1, Test_date="2025-09-01")), nth=-1)
    assert app.title == "Test review"
    app.press("Save").press("Save the test")
    assert app.view.saved.patient.id == saved.patient.id and app.view.saved.patient.tests == 2


def test_a_test_can_be_read_though_the_store_is_damaged(app):
    app.store.folder.mkdir()
    (app.store.folder / FILE_NAME).write_bytes(b"garbage" * 999)
    assert app.open().upload(ANNA).title == "Test review" and "lost when the program stops" in app.text


def test_a_folder_is_watched_until_the_user_stops_it(app, tmp_path):
    (tmp_path / "cart").mkdir()
    app.open("settings").choose("Section", "Watched folder")
    app.fill("The folder's whole path", f'"{tmp_path / "cart"}"').press("Watch this folder")
    assert f"Watching {tmp_path / 'cart'}" in app.text and "Watching" not in app.press("Stop watching").text
