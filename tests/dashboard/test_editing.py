"""Nothing that is typed is lost to another field or another tab."""

from dataclasses import replace

import pytest

from dashboard import views
from kinetics_core.store.case import EditedConclusion
from kinetics_core.store.database import ChangedElsewhere
from kinetics_core.store.people.patients import Identity
from tests.dashboard.app import App
from tests.store.filling import save

RECOVERY = "Start of recovery (min:s)"


def with_mass(case, mass_kg):
    return replace(case, details=replace(case.details, mass_kg=mass_kg))


def test_a_field_is_the_same_widget_after_another_is_saved(app):
    app.open("review", demo="healthy").press("Adjust")
    before = app.widget(RECOVERY, "text_input").id
    app.press("Edit details").fill("Body mass (kg)", "70").press("Apply")
    assert app.view.case.details.mass_kg == 70 and app.widget(RECOVERY, "text_input").id == before


def test_changes_to_different_entries_from_two_tabs_both_stay(app):
    saved = save(app.store)
    app.open("review", test=saved.id).press("Adjust").press("Edit details")
    App().open("review", test=saved.id).press("Adjust").fill(RECOVERY, "15:50").press("Move boundaries")
    app.fill("Body mass (kg)", "70").press("Apply")
    assert (app.view.case.details.mass_kg, app.view.case.corrections.recovery_start) == (70, 950)
    assert app.widget(RECOVERY, "text_input").value == "15:50"


def test_after_a_clash_the_details_can_be_edited_again(app):
    saved = save(app.store)
    app.open("review", test=saved.id).press("Edit details")
    views.change(app.view, with_mass(saved.case, 90))
    app.fill("Body mass (kg)", "70").fill("Height (cm)", "181").press("Apply")
    assert "changed or deleted in another tab" in app.text
    assert (app.view.case.details.mass_kg, app.view.case.details.height_cm) == (90, 181)
    app.press("Edit details").fill("Body mass (kg)", "70").press("Apply")
    assert app.view.case.details.mass_kg == 70


def test_a_text_that_clashes_is_quoted(app):
    stale = views.view_of(save(app.store).id)
    views.change(stale, replace(stale.case, conclusion=EditedConclusion("First", "Ours")))
    with pytest.raises(ChangedElsewhere, match="You had written: Second"):
        views.change(stale, replace(stale.case, conclusion=EditedConclusion("Second", "Ours")))
    assert views.view_of(stale.id).case.conclusion == EditedConclusion("First", "Ours")


def test_two_tabs_never_mix_patients_or_overwrite_in_silence(app):
    anna, berta = save(app.store, Identity("Anna")), save(app.store, Identity("Berta"), 1)
    same, other = App().open("review", test=anna.id).press("Adjust"), App().open("review", test=berta.id)
    app.open("review", test=anna.id).press("Adjust").fill(RECOVERY, "15:50").press("Move boundaries")
    assert "Anna" not in other.run().text and other.view.case.corrections.recovery_start is None
    assert "changed or deleted in another tab" in same.fill(RECOVERY, "15:55").press("Move boundaries").text
    assert same.view.case.corrections.recovery_start == 950 and same.widget(RECOVERY, "text_input").value == "15:50"
