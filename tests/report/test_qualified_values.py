"""What stands beside a value so that it is not misread, and the notes of a report."""

from dataclasses import replace

import pytest

from kinetics_core import Estimate, Patient, analyse
from kinetics_core.clinical.limits import RAISED_BY_LOW_RATE
from kinetics_core.outputs.ramp.pdf_content import first_page
from kinetics_core.report.ramp.cards import cards_of
from kinetics_core.report.ramp.shown_values import shown_value
from tests.clinical.evidence import told
from tests.made import analysed, recording

PATIENT = Patient(age=55, sex="m", mass_kg=80, height_cm=180, nyha=3)


@pytest.fixture(scope="module")
def usual():
    return analysed(patient=PATIENT)


@pytest.fixture(scope="module")
def held_back():
    source = recording(end_rer=1.0, end_vo2=1400, off_line=3.0)
    return analyse(replace(source, ergometer="treadmill"), PATIENT)


def test_the_weber_class_is_qualified_only_after_a_submaximal_effort(held_back):
    assert shown_value(held_back, "vo2_peak_per_kg").detail == "Weber class B, on a submaximal effort"
    assert shown_value(analysed(patient=PATIENT, end_vo2=1400), "vo2_peak_per_kg").detail == "Weber class B"


@pytest.mark.parametrize(
    ("change", "verdict"),
    [({}, "normal"), ({"status": "caution"}, "uncertain"), ({"method": "suggested"}, "uncertain")],
)
def test_a_doubted_threshold_is_not_called_normal(usual, change, verdict):
    changed = replace(
        usual,
        estimates={**usual.estimates, "vt1": replace(Estimate.of(1400), **change)},
        readings={**usual.readings, "vt1": told(vt1=1400).readings["vt1"]},
    )
    assert shown_value(changed, "vt1").verdict == verdict


def test_such_a_pulse_is_not_called_normal(usual):
    limits = {**usual.limits, "o2_pulse_peak": usual.limits["o2_pulse_peak"].doubted(RAISED_BY_LOW_RATE)}
    verdicts = [shown_value(each, "o2_pulse_peak").verdict for each in (usual, replace(usual, limits=limits))]
    assert verdicts == ["normal", "uncertain"]


def test_the_o2_pulse_has_its_own_equation_only_on_a_treadmill(usual, held_back):
    details = [shown_value(each, "o2_pulse_peak").detail for each in (usual, held_back)]
    assert details == ["", "different reference from peak V̇O₂"]


def test_a_z_says_where_positive_is_worse_and_what_it_is_held_against(usual):
    slope, fall, peak = (shown_value(usual, id) for id in ("off_slope", "off_reduction_60", "vo2_peak_per_kg"))
    assert (slope.detail, fall.detail) == ("positive z is worse", "")
    assert (fall.grade, peak.grade) == ("provisional", "vs healthy peers")


def test_the_cards_say_low_per_kg_and_early_recovery_only_where_it_applies(usual):
    heavy = analysed(patient=replace(PATIENT, mass_kg=140), end_vo2=2700, recovery_s=45)
    _, peak, _, recovery = cards_of(heavy)
    assert peak.value.endswith("%") and peak.caption == "of predicted"
    assert peak.yardstick.endswith("mL/kg/min: low due to body mass")
    assert first_page(heavy)["key"][0]["verdict"] == "normal for build"
    assert recovery.yardstick == "Early recovery; usual: < 35 s"
    assert (peak.verdict, cards_of(usual)[1].verdict) == ("Normal for build", "Normal")
    assert not any("body mass" in card.yardstick or "Early" in card.yardstick for card in cards_of(usual))


def test_a_borderline_peak_has_its_degree_on_the_card_and_the_reason_in_a_note():
    old = analysed(patient=replace(PATIENT, age=75), end_vo2=1500)
    peak = cards_of(old)[1]
    assert "Borderline" in peak.verdict and peak.yardstick.endswith("% of predicted: at most mildly reduced")
    assert any("the value per kg is usual" in note for note in first_page(old)["notes"])


def test_notes_share_a_number_only_if_they_are_on_the_same_values(held_back):
    page = first_page(held_back)
    marks = {row["shown"]["label"]: row["marks"] for row in (*page["key"], *page["kinetics"])}
    on_fall = page["notes"][int(marks["V̇O₂ fall at 60 s"]) - 1]
    assert "treadmill test" in on_fall and "are provisional" in on_fall and "submaximal" not in on_fall
    assert marks["Recovery slope"] == f"{marks['Peak V̇O₂']},{marks['V̇O₂ fall at 60 s']}"
    assert marks["Peak V̇O₂ per kg"] == "" and marks["Recovery τ"] == ""
