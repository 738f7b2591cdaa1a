"""The pages that draw on all saved tests."""

from dataclasses import replace
from datetime import date

from kinetics_core.laboratory import own_patients
from kinetics_core.norms.friend import friend_reference
from kinetics_core.norms.reference_file import ReferenceFile
from kinetics_core.norms.tabulated import tabulate
from kinetics_core.store.people.patients import Identity
from tests.pdf import words_of
from tests.store.filling import save


def test_the_audit_follows_its_period_into_its_downloads(app):
    assert "No tests are saved yet" in app.open("audit").text
    for day in (1, 2, 3):
        save(app.store, Identity(f"Person {day}"), day, tested_on=date(2025, 6, day))
    assert "3 tests of 3 simulated patients" in app.run().text
    app.choose("Period", "typed").fill("From", "2025-06-02").assert_clean()
    assert "2 tests of 2 simulated" in words_of(app.download("Download PDF")[1])
    name, content = app.download("CSV")
    assert "simulated" in name and "from 2025-06-02 on: 2 tests" in content.decode()
    assert "can't be read" in app.fill("To", "soon").text


def test_the_cohort_of_saved_tests_says_which_it_took(app):
    patient = save(app.store, tested_on=date(2025, 6, 1)).patient.id
    save(app.store, patient, 1, tested_on=date(2025, 7, 1))
    app.open("cohort").choose("Tests", "first").choose("Who are the healthy controls?", [patient])
    assert "Each person's first test of all dates" in app.press("Use the saved tests").text
    assert "1 test · 1 healthy" in app.text and "2025-06-01" in app.at.dataframe[0].value["Test"][0]


def test_healthy_norms_place_a_test_once_there_are_enough_other_patients(app, monkeypatch):
    monkeypatch.setattr(own_patients, "FEWEST_OTHERS", 2)
    first, second = (save(app.store, Identity(f"Person {number}"), number) for number in range(2))
    assert "this laboratory's" not in app.open("norms", test=first.id).text
    save(app.store, Identity("Person 2"), 2)
    assert "of this laboratory's 2 other simulated patients on a cycle" in app.open("norms", test=second.id).text


def test_healthy_norms_say_why_the_laboratorys_reference_was_passed_over(app):
    narrow = replace(friend_reference("treadmill"), name="Ours")
    narrow = replace(narrow, curves=tabulate(narrow))
    app.store.references.add(ReferenceFile("Ours", (narrow,), {narrow.parameter: 50}), switch_on=True)
    app.open("norms", demo="healthy")
    assert "“Ours” is not used, because it is for treadmill tests" in app.text and "FRIEND 2022, cycle" in app.text
