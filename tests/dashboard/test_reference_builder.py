"""The Reference builder: checking, moving, fitting, and passing references between laboratories."""

from pathlib import Path

from dashboard.state import OPEN_COHORT
from dashboard.widgets.cohort_state import OpenCohort
from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.cohort.people_table.person_rows import read_table
from kinetics_core.estimate import Estimate
from kinetics_core.simulate.cohort import simulate_people
from kinetics_core.store.case import Case, Source
from kinetics_core.store.people.patients import Identity
from reference_data import text_of

VERSION_1 = (Path(__file__).parents[1] / "norms" / "data" / "reference_version_1.json").read_bytes()


def on_tab(app, name):
    app.at.session_state["builder-tab"] = name
    return app.open("reference-builder")


def with_cohort(app, cohort):
    app.at.session_state[OPEN_COHORT] = OpenCohort("Ours", cohort)
    return app


def test_a_few_controls_move_the_norms_but_fit_no_curves(app):
    header, *rows = text_of("independent_healthy_adults.csv").splitlines()
    table = "\n".join([f"{header},group", *(f"{row},healthy" for row in rows)])
    with_cohort(app, read_table(table.encode()).cohort()).open("reference-builder")
    assert "2.4 SD better than the reference" in app.text
    assert "The reference has no name" in app.press("Save the reference").text
    assert "is saved and switched on" in app.fill("Name", "Moved").press("Save the reference").text
    assert "there are 19; add 21 more" in on_tab(app, "Fit new curves").text
    assert "Moved (provisional)" in on_tab(app, "Check and recalibrate").text
    app.assert_clean()


def control(place):
    estimates = {
        "off_time_12_5": Estimate.of(18 + place * 7 % 13),
        "tau_on": Estimate(25.0 + place * 11 % 20, method="warmup" if place % 3 else "protocol"),
    }
    return Member(label=str(place), age=30 + place, sex="m", group="healthy", estimates=estimates)


def test_new_curves_cover_t12_5_and_say_when_methods_are_pooled(app):
    on_tab(with_cohort(app, Cohort(tuple(map(control, range(45))))), "Fit new curves")
    assert "may not agree: from the warm-up in 30 tests and from the protocol in 15 tests" in app.text
    app.fill("Name", "Ours")
    app.at.session_state["builder-tab"] = "Fit new curves"
    app.press("Save the reference")
    (saved,) = app.store.references.switched_on()
    assert saved.people == {"off_time_12_5": 45, "tau_on": 45}


def test_importing_switching_and_deleting(app):
    def saved_tab():
        """AppTest doesn't send back which tab is open."""
        app.at.session_state["builder-tab"] = "Saved references"
        return app

    saved_tab().open("reference-builder")
    assert "The reference file is damaged" in saved_tab().upload(("cut.json", VERSION_1[:2000])).text
    newer = VERSION_1.replace(b'"version": 1', b'"version": 2')
    assert "a newer version" in saved_tab().upload(("new.json", newer)).text
    assert "526 simulated people" in saved_tab().upload(("good.json", VERSION_1)).text
    saved_tab().fill("Save as", "Theirs")
    assert "“Theirs” is imported" in saved_tab().press("Import").text
    assert not app.store.references.switched_on()
    saved_tab().tick("Switched on")
    assert [each.name for each in app.store.references.switched_on()] == ["Theirs"]
    assert "“Theirs” is deleted" in saved_tab().press("Delete for good").text
    assert not app.store.references.saved()


def test_saved_tests_are_controls_only_if_chosen(app):
    for name, person in zip(("Control", "Unknown", "Patient"), simulate_people(2, 1), strict=True):
        case = Case(Source(person.export(), person.file), person.subject.patient)
        app.store.tests.add(Identity(name), case, case.analyse())
    (chosen,) = app.store.patients.search("Control")
    app.open("reference-builder").choose("Who are the healthy controls?", [chosen.id]).press("Use the saved tests")
    assert "3 tests · 1 healthy · 1 patient" in app.text
    app.open("cohort").choose("Test to open", "Patient, no date").press("Open the test")
    assert (app.title, app.view.case.details.name) == ("Test review", "Patient")
