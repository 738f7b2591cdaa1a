"""What stands beside a value so that it is not misread, and the notes of a report."""

from dataclasses import replace

import pytest

from kinetics_core import Estimate, Patient, analyse
from kinetics_core.report.rows import Notes, missing_lines, printed_notes, rows_of
from tests.clinical.evidence import over, told
from tests.made import analysed, recording

PATIENT = Patient(age=55, sex="m", mass_kg=80, height_cm=180, nyha=3)


@pytest.fixture(scope="module")
def sick():
    return analysed(patient=PATIENT, end_vo2=1400, off_line=3.0).report


@pytest.fixture(scope="module")
def held_back():
    source = recording(end_rer=1.0, end_vo2=1400, off_line=3.0)
    return analyse(replace(source, ergometer="treadmill"), PATIENT).report


def test_the_usual_limit_of_a_scored_value_is_the_15th_percentile(sick):
    # At 55 y the provisional norm is 29.6 ± 6.5%, and the 15th percentile lies 1.04 SD under it.
    assert float(sick.values["off_reduction_60"].limit.strip("≥ %")) == pytest.approx(22.9, abs=0.11)
    assert sick.values["off_slope"].limit.startswith("≤ −")
    assert sick.values["off_time_12_5"].limit == "< 35 s" and sick.values["tau_on"].limit == ""


def test_peak_has_one_percentage_and_one_verdict(sick):
    per_kg, absolute = sick.values["vo2_peak_per_kg"], sick.values["vo2_peak"]
    # Wasserman gives (81.5 + 80) / 2 × (50.72 − 0.372 × 55) = 2443 mL/min.
    assert per_kg.percent == absolute.percent == f"{100 * absolute.estimate.value / 2443:.0f}% of predicted"
    assert per_kg.signed_reading == absolute.signed_reading == "▲ abnormal"
    assert [card.signed_reading for card in sick.cards][1::2] == ["▲ Abnormal"] * 2


def test_no_value_stands_in_two_tables(sick):
    ids = [*sick.key_ids, *sick.kinetic_ids, *sick.further_ids]
    assert len(ids) == len(set(ids)) and "oues" in sick.further_ids


def test_an_abnormal_value_moves_to_page_one():
    assert ["ve_vco2_at_vt1" in told(ve_vco2_at_vt1=each).report.key_ids for each in (34, 35)] == [False, True]


def test_onset_tau_names_its_method_and_a_fall_its_cool_down(sick):
    assert sick.values["tau_on"].detail == "from the warm-up"
    assert analysed(warmup_s=0).report.values["tau_on"].detail == "from the protocol"
    assert analysed(recovery_watts=60).report.values["off_reduction_60"].detail == "cool-down: 60 W"


def test_one_cause_makes_one_line_though_the_values_need_different_times():
    short = analysed(recovery_s=45).report
    ((labels, why),) = missing_lines(short, ["off_reduction_60", "off_reduction_120", "vo2_peak"])
    assert labels == "V̇O₂ fall at 60 s and V̇O₂ fall at 120 s" and "55 s" in why.sentence


def test_a_bound_on_tau_is_put_in_words_with_its_figure_kept():
    value = told(tau_off=over(248)).report.values["tau_off"]
    assert value.result == "not settled by the end" and "over 248 s" in value.explanation


def test_the_weber_class_is_qualified_only_after_a_submaximal_effort(sick, held_back):
    assert held_back.values["vo2_peak_per_kg"].detail == "Weber class B, on a submaximal effort"
    assert sick.values["vo2_peak_per_kg"].detail == "Weber class B"


@pytest.mark.parametrize(
    ("change", "reading"),
    [({}, "normal"), ({"status": "caution"}, "normal (uncertain)"), ({"method": "suggested"}, "normal (uncertain)")],
)
def test_a_doubted_threshold_is_not_plainly_normal(change, reading):
    assert told(vt1=replace(Estimate.of(1400), **change)).report.values["vt1"].reading == reading


def test_a_z_says_where_positive_is_worse_and_what_it_is_held_against(sick):
    slope, fall, peak = (sick.values[id] for id in ("off_slope", "off_reduction_60", "vo2_peak_per_kg"))
    assert slope.detail == "positive z is worse" and (fall.grade, peak.grade) == ("provisional", "vs healthy peers")


def test_the_cards_say_low_per_kg_and_early_recovery_only_where_it_applies(sick):
    heavy = analysed(patient=replace(PATIENT, mass_kg=140), end_vo2=2700, recovery_s=45).report
    _, peak, _, recovery = heavy.cards
    assert peak.value.endswith("%") and peak.caption == "of predicted"
    assert peak.yardstick.endswith("mL/kg/min: low due to body mass")
    assert (peak.reading, heavy.values["vo2_peak_per_kg"].reading) == ("Normal for build", "normal for build")
    assert recovery.yardstick == "Early recovery; usual: < 35 s"
    assert not any("body mass" in card.yardstick or "Early" in card.yardstick for card in sick.cards)


def test_a_borderline_peak_has_its_degree_on_the_card_and_the_reason_in_a_note():
    old = analysed(patient=replace(PATIENT, age=75), end_vo2=1500).report
    assert old.cards[1].verdict == "borderline" and old.cards[1].yardstick.endswith("at most mildly reduced")
    assert "usual_per_kg" in [reason.code for reason in old.values["vo2_peak"].caveats]


def test_a_note_has_one_number_wherever_it_stands(held_back):
    notes = Notes()
    rows = {row.shown.id: row for row in rows_of(held_back, ["vo2_peak", "hr_peak", "off_slope"], notes)}
    (number,) = (place for place, reason in enumerate(notes.reasons, 1) if reason.code == "submaximal_effort")
    assert number in rows["vo2_peak"].on_norm and number in rows["off_slope"].on_norm


def test_printed_notes_share_a_number_only_if_they_are_on_the_same_values(held_back):
    notes = printed_notes(held_back)
    (fall,) = rows_of(held_back, ["off_reduction_60"], notes)
    on_fall = [notes.reasons[number - 1].fact for number in fall.on_norm]
    assert any("treadmill test" in note and "are provisional" in note for note in on_fall)
    assert not any("submaximal" in note for note in on_fall)
