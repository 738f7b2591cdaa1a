from kinetics_core.store.database import FILE_NAME
from tests.cohort.test_from_files import zipped
from tests.made import AWKWARD
from tests.store.filling import export, save, with_unknown_headings

ANNA, BERTA = ("a.csv", export(Name="Anna", Test_date="2025-06-01")), ("b.csv", export(Name="Berta"))


def test_one_file_opens_at_once_and_is_not_replaced_by_the_next(app):
    assert app.open().upload(ANNA).title == app.open().upload(BERTA).title == "Test review"
    assert app.view.case.details.name == "Berta"
    assert "uploaded before" in app.open().upload(("again.csv", ANNA[1])).text and app.view.case.details.name == "Anna"
    assert "2 read and not saved" in app.open().text and len(app.store.worklist.entries()) == 2


def test_a_morning_is_read_through_with_next_test(app):
    morning = zipped({"x/b.csv": BERTA[1], "x/scan.pdf": b"%PDF-1.4", "x/c.csv": export(Name="Carla")})
    app.open().upload(ANNA, ("morning.zip", morning), ("empty.zip", zipped({})))
    assert app.title == "Patients" and "3 to read · 2 not usable" in app.text and "on this computer's disk" in app.text
    app.assert_clean()
    app.press("Review", 0).press("Save").press("Save the test").press("Next test")
    assert app.view.case.details.name == "Berta"
    assert app.open("report").press("Next test").title == "Test review" and app.view.case.details.name == "Carla"
    assert "2 read and not saved · 2 not usable · 1 finished" in app.open().text
    app.press("Clear the finished rows").press("Discard for good", 0)
    assert [each.file_name for each in app.store.worklist.entries()] == [
        "morning.zip/x/c.csv",
        "morning.zip/x/scan.pdf",
        "empty.zip",
    ]
    assert [each.identity.name for each in app.store.patients.search()] == ["Anna"]


def test_one_answer_serves_every_waiting_file_with_those_headings(app):
    app.open().upload((f"{AWKWARD}.csv", with_unknown_headings()), ("b.csv", with_unknown_headings(1)))
    assert "2 waiting for an answer" in app.text
    app.press("Answer", 0).choose("V̇O₂: column", "Sensor A").press("Read the file")
    assert app.title == "Test review" and "1 to read · 1 read and not saved" in app.open().text
    assert "Needs age, sex, body mass and the ergometer" in app.text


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
