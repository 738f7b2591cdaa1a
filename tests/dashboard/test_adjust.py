"""Adjust mode: undo, reset and refusals. Moves with the mouse are tested in a browser."""

from dataclasses import replace

from kinetics_core import Corrections
from kinetics_core.store.people.patients import Identity
from tests.dashboard.app import App
from tests.made import MAN, case_of, recording
from tests.store.filling import save

RAMP, RECOVERY = "Start of ramp (min:s)", "Start of recovery (min:s)"


def adjusting(app, **corrections):
    saved = save(app.store, corrections=Corrections(**corrections))
    return app.open("review", test=saved.id).press("Adjust")


def move(app, label, time):
    return app.fill(label, time).press("Move boundaries")


def test_the_editors_are_there_only_in_adjust_mode_and_only_for_that_test(app):
    def has_editors():
        return any(field.label == RECOVERY for field in app.at.text_input)

    first, second = save(app.store), save(app.store, Identity("Berta"), 1)
    app.open("review", test=first.id)
    assert not has_editors()
    assert app.press("Adjust") and has_editors()
    assert app.press("Done") and not has_editors()
    assert app.press("Adjust").open("review", test=second.id) and not has_editors()
    assert app.open("review", test=first.id) and not has_editors()


def test_undo_goes_back_one_step_at_a_time(app):
    move(move(adjusting(app), RECOVERY, "15:50"), RECOVERY, "15:40")
    assert app.press("Undo").view.case.corrections.recovery_start == 950
    assert app.widget(RECOVERY, "text_input").value == "15:50"
    assert app.press("Undo").view.case.corrections == Corrections() and app.widget("Undo", "button").disabled


def test_undo_does_not_overwrite_what_another_tab_has_changed_since(app):
    move(adjusting(app), RECOVERY, "15:50")
    move(App().open("review", test=app.view.id).press("Adjust"), RECOVERY, "15:40")
    assert "changed elsewhere" in app.run().press("Undo").text
    assert app.view.case.corrections.recovery_start == 940


def test_reset_takes_all_back_but_the_ergometer_and_can_be_undone(app):
    made = {"recovery_start": 950.0, "excluded": ((400, 410), (500, 510)), "vt1": 1500, "absent": ("warmup",)}
    adjusting(app, ergometer="treadmill", **made)
    assert app.press("Reset all").view.case.corrections == Corrections(ergometer="treadmill")
    assert app.press("Undo").view.case.corrections == Corrections(ergometer="treadmill", **made)
    assert app.press("Excluded 6:40 to 6:50").view.case.corrections.excluded == ((500, 510),)


def test_a_refused_time_stays_to_be_mended_and_goes_with_reset(app):
    move(adjusting(app), RAMP, "17:00")
    assert "can't start at 17:00" in app.text and app.view.case.corrections == Corrections()
    assert app.widget(RAMP, "text_input").value == "17:00"
    assert app.press("Reset all").widget(RAMP, "text_input").value == "6:00"


def test_a_stretch_is_typed_and_one_without_breaths_is_refused(app):
    app.open("review", case=case_of(recording())).press("Adjust").choose("Tool", "Exclude breaths")
    app.fill("From and to (min:s)", "8:00-8:20").press("Exclude")
    assert app.view.case.corrections.excluded == ((480, 500),)
    assert "No breath that counts" in app.fill("From and to (min:s)", "8:05-8:10").press("Exclude").text
    assert app.view.case.corrections.excluded == ((480, 500),)


def test_a_doubted_peak_is_confirmed_and_taken_back(app):
    case = case_of(recording())
    app.open("review", case=replace(case, details=replace(case.details, mass_kg=24)))  # 98 mL/kg/min at 55 years
    assert not app.view.report.is_judged
    assert app.press("Confirm the peak V̇O₂").view.report.is_judged and "has confirmed the value" in app.text
    assert not app.press("Adjust").press("Peak V̇O₂ confirmed").view.report.is_judged


def test_the_editor_says_when_today_differs_from_the_stored_report(app):
    case = case_of(recording(), details=replace(MAN, height_cm=178))
    app.open("review", test=app.store.tests.add(Identity("Anna"), case, case.analyse()))
    assert "today's methods" not in app.press("Adjust").text
    app.store.settings.set(predicted="friend2018")
    assert "today's methods" in app.run().text
