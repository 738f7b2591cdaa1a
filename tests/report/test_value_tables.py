import pytest
from kinetics_core.report.ramp.value_tables import Notes, further_ids, key_ids, kinetic_ids, missing_lines, rows_of

from kinetics_core import Patient
from kinetics_core.report.ramp.cards import cards_of
from kinetics_core.report.ramp.shown_values import shown_value
from tests.made import analysed


@pytest.fixture(scope="module")
def sick():
    return analysed(patient=Patient(age=55, sex="m", mass_kg=80, height_cm=180), end_vo2=1400, off_line=3.0)


def test_the_usual_limit_of_a_scored_value_is_the_15th_percentile(sick):
    # At 55 y the provisional norm is 29.6 ± 6.5%, and the 15th percentile lies 1.04 SD under it.
    assert float(shown_value(sick, "off_reduction_60").limit.strip("≥ %")) == pytest.approx(22.9, abs=0.11)
    assert shown_value(sick, "off_slope").limit.startswith("≤ −")
    assert shown_value(sick, "off_time_12_5").limit == "< 35 s" and shown_value(sick, "tau_on").limit == ""


def test_peak_has_one_percentage_and_one_verdict_and_so_has_recovery(sick):
    rows = rows_of(sick, [*key_ids(sick), *kinetic_ids(sick)], Notes())
    per_kg, absolute = rows[:2]
    assert (per_kg.span, absolute.span, per_kg.shown.percent) == (2, 0, "")
    # Wasserman gives (81.5 + 80) / 2 × (50.72 − 0.372 × 55) = 2443 mL/min.
    assert absolute.shown.percent == f"{100 * sick.estimates['vo2_peak'].value / 2443:.0f}% of predicted"
    recovery = [row for row in rows if row.topic == "Recovery"]
    assert [row.span for row in recovery] == [5, 0, 0, 0, 0] and recovery[0].verdict == "▲ abnormal"
    assert [card.verdict for card in cards_of(sick)][1::2] == ["▲ Abnormal"] * 2


def test_no_value_stands_in_two_tables(sick):
    ids = [*key_ids(sick), *kinetic_ids(sick), *further_ids(sick)]
    assert len(ids) == len(set(ids)) and "oues" in ids


def test_onset_tau_names_its_method(sick):
    assert shown_value(sick, "tau_on").detail == "from the warm-up"
    assert shown_value(analysed(warmup_s=0), "tau_on").detail == "from the protocol"


def test_one_cause_makes_one_line_though_the_values_need_different_times():
    short = analysed(recovery_s=45)
    ((labels, why),) = missing_lines(short, ["off_reduction_60", "off_reduction_120", "vo2_peak"])
    assert labels == "V̇O₂ fall at 60 s and V̇O₂ fall at 120 s" and "55 s" in why


@pytest.mark.parametrize(("slope", "nyha", "noted"), [(40, None, True), (40, 2, False), (22, None, False)])
def test_a_raised_slope_without_heart_failure_says_where_its_limits_come_from(slope, nyha, noted):
    analysis = analysed(patient=Patient(age=55, nyha=nyha), ventilation_slope=slope)
    codes = [caveat.code for caveat in shown_value(analysis, "ve_vco2_slope_full").caveats]
    assert ("limits_from_heart_failure" in codes) == noted


def test_the_sign_beside_a_value_of_recovery_is_never_graver_than_the_verdict(sick):
    assert shown_value(sick, "off_time_12_5").sign == "▲"
    late_but_brisk = analysed(tau_off=25, off_delay=38)
    assert late_but_brisk.limits["off_time_12_5"].verdict == "abnormal"
    assert [shown_value(late_but_brisk, id).sign for id in ("off_reduction_60", "off_time_12_5")] == ["", "◆"]
