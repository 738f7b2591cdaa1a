import re
from dataclasses import replace

import pytest

from kinetics_core import Estimate, Patient, analyse
from kinetics_core.ramp.recovery_times import FELL_AT_ONCE
from kinetics_core.simulate.demos import DEMOS
from tests.clinical.evidence import DOUBT, NO_FALL, NO_FALLS, doubtful, over, own_norm, told
from tests.made import MAN, analysed


def test_with_a_maximal_effort_peak_leads():
    effort, peak, recovery, *_ = analysed(ventilation_slope=23).findings
    assert effort.startswith("The effort was maximal") and peak.startswith("Peak V̇O₂ was 29.5 mL/kg/min")
    assert "vs healthy peers" in peak and "provisional" in recovery and "does not rule out slow recovery" in recovery


def test_with_a_submaximal_effort_recovery_leads_with_the_percentage():
    effort, recovery, peak, *_ = analysed(end_rer=1.0, ventilation_slope=23).findings
    assert "submaximal" in effort and recovery.index("%") < recovery.index("slope") and "may be higher" in peak


@pytest.mark.parametrize("patient", [MAN, Patient(), Patient(age=12, sex="f")])
def test_no_fall_is_a_finding_with_or_without_a_reference(patient):
    assert any("did not measurably fall" in each for each in analysed(patient=patient, off_delay=80).findings)


def test_a_small_body_alone_does_not_make_recovery_borderline():
    analysis = analysed(patient=Patient(age=35, sex="m", mass_kg=55), end_vo2=1550, tau_off=60, warmup_watts=0)
    assert analysis.scores["off_slope"].verdict == "borderline" and "78 kg" in analysis.scores["off_slope"].caveats[-1]
    assert any(each.startswith("Recovery appeared normal") for each in analysis.findings)


def test_without_age_and_sex_there_are_values_no_z_and_a_request():
    analysis = analysed(patient=Patient())
    assert analysis.estimates["off_slope"].value and all(score.z is None for score in analysis.scores.values())
    assert "Enter age, sex and body mass to get z-scores." in analysis.warnings


@pytest.mark.parametrize("name", DEMOS)
def test_findings_are_few_and_assign_nothing(name):
    findings = analyse(DEMOS[name].recording()).findings
    assert 3 <= len(findings) <= 5 and all(each.endswith(".") and ". " not in each for each in findings)
    assert not re.search(r"NYHA|diagnos|transplant|has heart failure", " ".join(findings))


def test_the_demos_show_what_their_titles_say():
    demos = {name: analyse(demo.recording()) for name, demo in DEMOS.items()}
    efforts = {name: each.effort.level for name, each in demos.items()}
    assert efforts == {**dict.fromkeys(DEMOS, "maximal"), "submaximal": "submaximal"}
    assert not any(score.flag for score in demos["healthy"].scores.values())
    assert demos["nyha3"].scores["off_reduction_60"].flag and demos["nyha3"].estimates["tau_off"].value is None


def test_the_comparison_with_the_stated_class():
    # 29.5 mL/kg/min is within one SD of NYHA I (23.9 ± 5.9), and 2.9 SD above NYHA III (16.3 ± 4.6).
    first, third, fourth = (
        analysed(patient=replace(MAN, nyha=nyha)).report.document["nyha_comparison"] for nyha in (1, 3, 4)
    )
    assert "peak V̇O₂ per kg is typical" in first[0] and "peak V̇O₂ per kg is much better than typical" in third[0]
    assert "NYHA III/IV" in fourth[0]
    # Means 4.0 apart with SDs near 5.75 share 2Φ(−0.348) = 73%.
    assert "73% with NYHA II" in first[-1]
    assert "No NYHA class is entered" in analysed().report.heart_failure.nyha[0]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"context": {"ergometer": None}}, "the ergometer is not known, so the norms for a cycle were assumed"),
        ({"context": {"recovery_estimated": True}}, "its start is estimated"),
        ({"context": {"leaks": [(60, 90)]}}, "; the reading is limited by a possible mask leak."),
        ({"ve_vco2_slope_full": 31}, "slope of 31.0 (usual limit < 30, ventilatory class II)."),
        ({"context": {"oscillation": "possible"}}, "ventilation may be oscillatory"),
        ({"rer_peak": 1.0}, "the true peak may be higher"),
        ({"vo2_peak": doubtful(2000)}, "apparently normal"),
        ({"patient": replace(MAN, mass_kg=140, height_cm=180)}, "the value per kg is low because of body mass"),
        ({"patient": Patient()}, "not compared with healthy people, since age and sex are not known"),
        ({"references": [own_norm("off_reduction_60")]}, "measured reference “Ours”"),
        ({"ve_vco2_slope_full": None}, "The V̇E/V̇CO₂ slope can't be given: it was not recorded."),
        ({"vo2_peak": None}, "Peak V̇O₂ can't be given: it was not recorded."),
        ({"off_time_12_5": None, **NO_FALLS}, "Recovery can't be assessed: it was not recorded."),
        ({"vt1": 500}, "500 mL/min (25% of predicted peak, usual limit"),
        ({"rer_peak": None}, "The effort can't be judged"),
        ({"ve_vco2_slope_full": doubtful(31)}, "Ventilatory efficiency appeared borderline"),
        ({"patient": Patient(age=12)}, "The V̇E/V̇CO₂ slope was 27.0."),
        ({"patient": Patient(age=12, sex="m")}, "In recovery V̇O₂ showed a fall of 30.0%"),
        ({"patient": Patient(age=12, sex="m")}, "T12.5 of 20 s; it is not compared with healthy people"),
        ({"off_reduction_60": NO_FALL}, "V̇O₂ did not measurably fall in the first minute"),
        ({"off_reduction_60": 36}, "36.0% at 60\u00a0s (z\u00a0+1.0, provisional)"),
        ({"context": {"doubts": [DOUBT()]}}, "none is judged. There is a doubt."),
        ({"hr_peak": 85}, "peak heart rate, 85 /min (50% of predicted, usual limit ≥ 85% of predicted)."),
    ],
)
def test_the_findings_say_this_only_where_it_applies(values, words):
    assert words in " ".join(told(**values).findings)
    assert words not in " ".join(told(tau_off=over(288)).findings)


def test_the_limit_of_the_provisional_norms_is_stated_where_they_are_used():
    caveat = "does not rule out slow recovery"
    assert caveat in " ".join(told().findings) and caveat not in " ".join(told(**NO_FALLS).findings)


def test_a_t12_5_that_says_nothing_is_left_out_of_the_findings():
    assert "a T12.5 of 20 s (usual limit < 35 s)" in " ".join(told().findings)
    assert "T12.5" not in " ".join(told(off_time_12_5=Estimate.of(1).cautioned(FELL_AT_ONCE)).findings)


def test_the_findings_of_a_normal_test():
    effort, peak, recovery, ventilation = told().findings
    assert effort == "The effort was maximal (peak RER 1.15; criterion in heart failure: over 1.05)."
    assert re.fullmatch(r"Peak V̇O₂ was 25.0 mL/kg/min, 100% of predicted \(z\s\S+, vs healthy peers\): normal\.", peak)
    assert recovery.startswith("Recovery was normal, with a fall of 30.0% at 60\u00a0s (z\u00a0+0.1, provisional), ")
    assert (
        ventilation
        == "Ventilation was efficient, with a V̇E/V̇CO₂ slope of 27.0 (usual limit < 30, ventilatory class I)."
    )


def test_one_provisional_norm_is_enough_for_the_warning_and_an_own_one_needs_none():
    ours = [replace(own_norm(id, like=id), grade="derived") for id in NO_FALLS]
    warned = [" ".join(told(references=ours[:count]).findings).count("are provisional") for count in (2, 3)]
    assert warned == [1, 0]


def test_a_peak_without_a_norm_gets_no_verdict_and_says_why():
    expected = "Peak V̇O₂ was 2000 mL/min; it is not compared with healthy people, since age and sex are not known."
    assert expected in told(Patient()).findings
