"""A test reaches the right patient, and an action the right test."""

from dataclasses import replace
from datetime import date
from unittest.mock import Mock

import pytest

from dashboard import state, views
from dashboard.pages.report import shown
from dashboard.state import STEP_WORK
from kinetics_core import Corrections
from kinetics_core.store.case import EditedConclusion
from kinetics_core.store.people.patients import Identity
from tests.made import MAN
from tests.store.filling import ANNA, another_case, constant_load_export, export, save

SAME = "I have checked: it is the same person"
SEARCH = "Find a saved patient"


def saving(app, **details):
    case, _ = another_case(9, details=replace(MAN, **details), tested_on=date(2025, 9, 1))
    return app.open("review", case=case).press("Save")


def choose(app, query):
    (patient,) = app.store.patients.search(query)
    return app.fill(SEARCH, query).choose("Patient", patient.id)


@pytest.mark.parametrize(
    ("details", "shown"),
    [
        ({"name": "Berta Müller"}, "Name Berta Müller Anna Müller"),
        ({"sex": "f"}, "Sex female male"),
        ({"birth_date": date(1970, 3, 2)}, "Date of birth 1970-03-02 1970-02-03"),
        ({"age": 70}, "Age 70 years on 2025-09-01"),
        ({"mass_kg": 110}, "Body mass 110 kg on 2025-09-01"),
    ],
)
def test_a_test_that_differs_is_saved_only_once_that_is_confirmed(app, details, shown):
    patient = save(app.store).patient
    choose(saving(app, **details), "anna").press("Save the test")
    assert shown in app.text and app.view.saved is None
    assert app.tick(SAME).press("Save the test").view.saved.patient.id == patient.id


def test_a_search_never_chooses_so_a_match_that_nobody_saw_gets_no_test(app):
    anna = save(app.store).patient
    saving(app, name="Anna Müller").fill(SEARCH, "müller").press("Save the test")
    assert "No patient is chosen" in app.text and app.view.saved is None
    assert app.choose("Patient", anna.id).press("Save the test").view.saved.patient.id == anna.id


def test_a_tick_does_not_cover_a_misfit_that_shows_later(app):
    save(app.store)
    choose(saving(app, sex="f"), "anna").tick(SAME).fill("Test date", "1.9.1969").press("Save the test")
    assert "Test date 1969-09-01 born 1970-02-03" in app.text and app.view.saved is None


def test_a_strangers_file_that_is_added_to_a_patient_is_challenged_and_gets_nothing_of_theirs(app):
    save(app.store, details=replace(MAN, sex="f"))
    app.open().press("Add a test").upload(("new.csv", export(1)), nth=-1)
    assert "new.csv may not be a test of Anna Müller" in app.text and "they disagree on sex" in app.text
    (entry,) = app.store.worklist.entries()
    assert app.open("review", test=entry.id).view.case.identity == Identity()
    assert "Sex male female" in app.press("Save").press("Save the test").text and app.view.saved is None


def test_a_moved_test_keeps_only_the_ticked_details_that_are_not_in_its_file(app):
    saved = save(app.store, details=replace(MAN, nyha=3, ejection_fraction=25, beta_blocker=True))
    app.open().press("Record").tick("Beta-blocker").fill("Name", "Bert").press("Move the test")
    moved = app.store.tests.get(saved.id).case.details
    assert moved == replace(MAN, name="Bert", beta_blocker=True)


@pytest.mark.parametrize("ticked", [False, True])
def test_a_moved_test_keeps_the_referral_and_the_physicians_words_only_if_ticked(app, ticked):
    referral = {"indication": "Angina", "question": "rehabilitation", "training_ceiling_bpm": 120}
    words = {"comment": "Seen.", "conclusion": EditedConclusion("Fit.", "basis")}
    saved = save(app.store, details=replace(MAN, **referral), **words)
    app.open().press("Record")
    for label in ("Indication", "Referral question", "Ceiling for training", "Edited conclusion", "Comment") * ticked:
        app.tick(label)
    app.fill("Name", "Bert").press("Move the test")
    expected = saved.case if ticked else replace(saved.case, details=MAN, comment="", conclusion=None)
    assert app.store.tests.get(saved.id).case == expected.belonging_to(Identity("Bert"))


@pytest.mark.parametrize("height_today", [178, 150])
def test_a_move_says_when_it_brought_in_other_methods(app, height_today):
    # A stored report that today's analysis would not give again stands for one by other methods.
    case, _ = another_case(details=replace(MAN, height_cm=height_today))
    id = app.store.tests.add(ANNA, case, another_case(details=replace(MAN, height_cm=178))[1])
    app.open().press("Record").fill("Name", "Bert").press("Move the test")
    assert app.store.tests.get(id).version.other_methods == ("today's methods" in app.text) == (height_today == 150)


def test_a_moved_test_takes_its_age_from_the_new_patients_birth(app):
    saved = save(app.store, details=replace(MAN, age=None))
    app.open().press("Record").fill("Name", "Bert").fill("Date of birth", "1.1.1950").press("Move the test")
    assert app.store.tests.get(saved.id).report.patient.age == 75


def test_two_records_are_merged_once_what_differs_is_confirmed(app):
    kept, duplicate = save(app.store), save(app.store, Identity("Hanna Müller"), 1)
    app.open().fill("Search", "hanna").press("Record").choose("Patient", kept.patient.id)
    assert "Name Hanna Müller Anna Müller" in app.text and app.widget("Merge the two records", "button").disabled
    app.tick(SAME).press("Merge the two records")
    assert app.store.tests.get(duplicate.id).patient.identity == ANNA and len(app.store.patients.search()) == 1


def test_an_overlong_paste_is_refused_in_words_and_stays_in_its_field(app):
    saving(app).fill("Name", "n" * 121).press("Save the test")
    assert "“Name” has 121 characters" in app.text and len(app.widget("Name", "text_input").value) == 121
    assert app.fill("Name", "n" * 120).press("Save the test").view.saved


def test_the_last_visit_is_offered_and_only_what_is_ticked_is_taken(app):
    save(app.store, details=replace(MAN, ejection_fraction=35, beta_blocker=True, nyha=2))
    save(app.store, app.store.patients.search()[0].id, 1, tested_on=date(2025, 12, 1))  # a later visit lends nothing
    choose(saving(app, nyha=3), "anna")
    assert "35%" in app.text and "NYHA class" not in [box.label for box in app.at.checkbox]
    details = app.tick("Ejection fraction").press("Save the test").view.case.details
    assert (details.ejection_fraction, details.beta_blocker, details.nyha) == (35, None, 3)


def test_dates_are_taken_as_typed_unless_they_can_be_read_two_ways(app):
    saving(app, name="Carla").fill("Date of birth", "03/04/1970").press("Save the test")
    assert "could be 4 March 1970 or 3 April 1970" in app.text
    app.fill("Date of birth", "03.04.1970").press("Save the test")
    assert app.view.saved.patient.identity.birth_date == date(1970, 4, 3)


def test_the_twin_that_is_chosen_is_named_and_deleted_and_a_tick_does_not_carry_over(app):
    first = save(app.store)
    second = save(app.store, first.patient.id, 1)
    app.open().press("Record").tick("Yes, delete this test and its file, for good").choose("Test", first.id)
    assert (
        "This deletes the test of 2025-06-01 (1 of 2)" in app.text and app.widget("Delete the test", "button").disabled
    )
    app.tick("Yes, delete this test and its file, for good").press("Delete the test")
    assert app.store.tests.ids() == {second.id}


def test_deleting_a_patient_drops_only_their_own_work(app):
    def delete(name):
        app.open().fill("Search", name).press("Record")
        app.tick("Yes, delete the patient with all tests and files, for good").press("Delete this patient")

    save(app.store), save(app.store, Identity("Berta"), 1)
    app.open("cohort").press("Use the saved tests")
    app.open("constant-load").upload(("bout.csv", constant_load_export()))
    app.at.session_state[STEP_WORK].owner = ANNA
    delete("berta")
    assert STEP_WORK in app.at.session_state and "of all dates Simulated 1 test" in app.open("cohort").text
    delete("anna")
    assert STEP_WORK not in app.at.session_state and "From saved tests" in app.open("cohort").text


def test_the_report_compares_with_the_last_ramp_and_not_with_another_kind_of_test(app):
    ramp = save(app.store, tested_on=date(2025, 1, 1))
    other, _ = another_case(1, corrections=Corrections(kind="constant_load"))
    app.store.tests.add(ramp.patient.id, other, other.analyse())
    latest = save(app.store, ramp.patient.id, 2, tested_on=date(2025, 9, 1))
    assert views.previous_of(views.view_of(latest.id)).id == ramp.id


def test_a_date_that_is_typed_in_can_show_that_the_age_does_not_fit(app):
    save(app.store, Identity("Anna"))
    app.open("review", case=another_case(9, details=replace(MAN, age=70), tested_on=None)[0]).press("Save")
    assert "someone else" not in choose(app, "anna").text
    assert "Age 70 years" in app.fill("Test date", "1.9.2025").text


def test_a_deletion_leaves_no_pictures_of_pages_in_memory(app):
    report, printout = save(app.store).report, Mock()
    shown._set_pages(shown.Shown("id", report, printout))
    state.forget_deleted()
    assert printout.pages.called and shown._set_pages.cache_info().currsize == 0
