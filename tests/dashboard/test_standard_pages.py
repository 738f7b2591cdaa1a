"""Healthy norms, Heart failure, Follow-up and the optional details."""

from dataclasses import replace

import pytest

from kinetics_core import Corrections, Patient
from tests.made import case_of, recording

MAN = Patient(age=60, sex="m", mass_kg=90, height_cm=175)  # Wasserman predicts 2277 mL/min on a cycle


def case(**details):
    return replace(case_of(recording(patient=MAN)), details=replace(MAN, **details))


def open_tab(app, key, name):
    app.at.session_state[key] = name
    return app.run()


def test_one_percent_of_predicted_follows_the_clinics_equation(app):
    open_tab(app.open("norms", case=case()), "pictures", "Peak V̇O₂ and VT1")
    peak = app.view.analysis.estimates["vo2_peak"].value
    assert f"is {100 * peak / 2277:.0f}% of predicted (Wasserman)" in app.text
    app.open("settings").choose("Equation for predicted peak V̇O₂", "friend2018")
    open_tab(app.open("norms"), "pictures", "Peak V̇O₂ and VT1")
    assert f"is {100 * peak / (29.47 * 90):.0f}% of predicted (FRIEND 2018)" in app.text
    assert "Wasserman" not in app.text and app.store.settings.equation() == "friend2018"


@pytest.mark.parametrize(("tab", "source"), [("Recovery times", "PMID 11738220"), ("Onset and ramp", "Babcock")])
def test_published_groups_stand_with_their_sources(app, tab, source):
    open_tab(app.open("norms", case=case()), "pictures", tab).assert_clean()
    assert source in app.text


def test_a_diagnosis_counts_at_once_and_can_be_overruled(app):
    app.open("heart-failure", case=case(diagnosis="HFrEF"))
    assert "“HFrEF” is taken as known heart failure" in app.text and "Myers' CPET score" in app.text
    app.press("No heart failure").assert_clean()
    assert "HFrEF”" not in app.text and "Myers' CPET score" not in app.text
    assert app.view.report.effort.edge == 1.06


def test_a_doubted_diagnosis_counts_only_once_it_is_confirmed(app):
    app.open("heart-failure", case=case(diagnosis="suspected HFpEF"))
    assert "is not taken as known" in app.text and "Weber class" not in app.text
    assert "Weber class" in app.press("Confirm heart failure").text


def test_optional_entries_reach_the_values(app):
    app.open("heart-failure", case=case()).press("Edit details")
    app.fill("Systolic pressure at peak (mmHg)", "180").fill("FEV₁ (L)", "3,5").fill(
        "ECG findings, in your words", "Sinus rhythm"
    )
    analysis = app.press("Apply").view.analysis
    values = {id: estimate.value for id, estimate in analysis.estimates.items()}
    assert values["circulatory_power"] == pytest.approx(180 * values["vo2_peak"] / 90)
    assert values["breathing_reserve"] == pytest.approx(100 * (140 - values["ve_peak"]) / 140)
    assert analysis.patient.ecg_findings == "Sinus rhythm" and analysis.patient.medication is None


def test_swapped_pressures_are_refused_and_nothing_changes(app):
    app.open("heart-failure", case=case()).press("Edit details")
    app.fill("Systolic pressure at rest (mmHg)", "80").fill("Diastolic pressure at rest (mmHg)", "120").press("Apply")
    assert "must be above the diastolic" in app.text and app.view.case.details.rest_systolic_mmhg is None


def test_follow_up_names_the_published_limits(app):
    app.open("follow-up", demo="nyha2").assert_clean()
    assert "(16%)" in app.text and "Keteyian" in app.text


@pytest.mark.parametrize("page", ["norms", "heart-failure"])
def test_another_kind_of_test_gets_no_norms_or_classes(app, page):
    app.open(page, case=replace(case(nyha=2), corrections=Corrections(kind="constant_load"))).assert_clean()
    assert "only for an incremental test" in app.text and "Weber" not in app.text and not app.at.get("plotly_chart")


def test_confirmed_oscillation_is_on_the_heart_failure_page(app):
    assert "scillatory" not in app.open("heart-failure", case=case(nyha=2)).text
    app.open("heart-failure", case=replace(case(nyha=2), corrections=Corrections(oscillatory_ventilation=True)))
    assert "Oscillatory ventilation is present" in app.text and "How much do the classes overlap?" in app.text
