from types import SimpleNamespace

import pytest

from dashboard.pages.cohort import page, tests_table
from dashboard.state import OPEN_COHORT
from kinetics_core.cohort.member_scores import cohort_scores
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.breathing import NO_NOISE
from kinetics_core.simulate.treadmill import TreadmillSubject, simulate_treadmill
from tests.made import MAN
from tests.store.filling import constant_load_export, export


@pytest.fixture
def cohort(app):
    files = ("bad.csv", b"%PDF"), ("a.csv", export()), ("b.csv", export(1)), ("c.csv", constant_load_export())
    return app.open("cohort").upload(*files).press("Analyse")


def test_tests_without_a_group_stay_unlabelled_until_the_user_says(cohort):
    assert "0 healthy · 0 patients · 3 without a group" in cohort.text and "Taken for healthy" not in cohort.text
    assert cohort.at.dataframe[0].value["Group"].isna().all()
    assert list(cohort.at.dataframe[0].value["Kind"])[1:] == ["Incremental test", "Constant-load test"]
    assert "0 healthy · 2 patients" in cohort.press("Patient").text


def test_an_edit_reaches_its_own_row_and_all_that_rests_on_it(cohort, monkeypatch):
    before = cohort.at.session_state[OPEN_COHORT]
    # AppTest can't type into a table, so its callback is called directly.
    tab = SimpleNamespace(opened=None)
    monkeypatch.setattr(tests_table, "open_cohort", lambda: before)
    monkeypatch.setattr(tests_table, "set_cohort", lambda opened: setattr(tab, "opened", opened))
    tests_table.take_edits({1: {"Group": "NYHA II", "Age": 75, "Sex": "f"}, 2: {"Kind": "Incremental test"}})
    _, same, edited, bout = tab.opened.labelled.members
    assert (edited.label, edited.group, edited.nyha, edited.age, edited.sex) == ("b.csv", "patient", 2, 75, "f")
    assert (same.group, same.age) == (None, 55) and tab.opened.case_of(edited).details.age == 75
    assert bout.is_incremental and tab.opened.case_of(bout).corrections.kind == "incremental"
    z = cohort_scores(tab.opened.labelled)["vo2_peak_per_kg"].z
    assert z[2] > z[1] + 1  # the same uptake is far better in an old woman


@pytest.mark.parametrize(("typed", "age"), [(45.5, 45.5), (110, 110), (110.5, 55), (666, 55)])
def test_a_typed_age_is_taken_as_it_is_or_refused_and_the_chosen_parameters_stay(cohort, monkeypatch, typed, age):
    cohort.press("Healthy").at.session_state["cohort-tab"] = "Groups"
    cohort.run().at.session_state["cohort-tab"] = "Groups"
    cohort.choose("Parameters", ["tau_off"])
    monkeypatch.setattr(page, "tests_table", lambda _: tests_table.take_edits({0: {"Age": typed}}))
    cohort.at.session_state["cohort-tab"] = "Tests"
    cohort.run().at.session_state["cohort-tab"] = "Groups"
    assert ("Age must be between 3 and 110" in cohort.run().text) == (typed != age)
    assert cohort.at.session_state[OPEN_COHORT].cohort.members[1].age == age
    assert cohort.widget("Parameters", "multiselect").value == ["tau_off"]


def test_the_downloaded_tables_carry_the_warnings(cohort):
    cohort.press("Healthy").at.session_state["cohort-tab"] = "Groups"
    cohort.run().at.session_state["cohort-tab"] = "Groups"
    assert "Left out: 1 test not known to be incremental" in cohort.download("Download the tables")[1].decode()


def test_the_table_shows_bounds_and_methods_in_words(app):
    slow = simulate_treadmill(TreadmillSubject(patient=MAN, tau_off=400), NO_NOISE)
    frame = app.open("cohort").upload(("slow.csv", tidy_csv(slow).encode())).press("Analyse").at.dataframe[0].value
    assert frame["Recovery τ (s)"].isna().all() and frame["Bound of Recovery τ (s)"][0].startswith("over ")
    assert frame["Method of Onset τ by O₂ deficit (s)"][0] == "from the first stage"
