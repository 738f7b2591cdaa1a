import re
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kinetics_core import Estimate, Patient, analyse
from kinetics_core.files.reader import read_each
from kinetics_core.parameters import ONSET
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.clinical.evidence import HEALTHY, MAN, NO_FALL, NO_FALLS, doubtful, over, own_norm, told
from tests.conftest import shared_folder
from tests.made import analysed

SUBJECTS = {"peak": "Peak V̇O₂", "ventilation": "Ventilat(?:ion|ory efficiency)", "recovery": "(?:Early r|R)ecovery"}
ALL_LOW = {"vt1": 500, "hr_peak": 90, "chronotropic_index": 0.2, "hr_recovery_60": 3, "o2_pulse_peak": 5}
ALL_LOW |= {"breathing_reserve": 5, "pet_co2_rise": 0, "vo2_work_slope": 6}


def test_a_normal_test():
    assert told().conclusion == (
        "Maximal effort. Peak V̇O₂ is normal (25.0 mL/kg/min, 100% of predicted). "
        "Recovery is normal by provisional norms (V̇O₂ falls 30.0% in 60 s). "
        "Ventilation is efficient (V̇E/V̇CO₂ slope 27.0)."
    )


@pytest.mark.parametrize(
    ("values", "order"),
    [
        ({"vo2_peak": 980, "ve_vco2_slope_full": 56, "off_reduction_60": NO_FALL}, "PVR"),
        ({"vo2_peak": 1000, "ve_vco2_slope_full": 45}, "VPR"),
        ({"vo2_peak": 1380, "ve_vco2_slope_full": 44}, "PVR"),
        ({"vo2_peak": 1400, "ve_vco2_slope_full": 36, "off_reduction_60": NO_FALL}, "VRP"),
        ({"vo2_peak": 1400, "off_reduction_60": 10}, "PRV"),
        ({"vo2_peak": 1400, "off_reduction_60": 10, "rer_peak": 1.0}, "RPV"),
        ({"off_reduction_60": 10, "ve_vco2_slope_full": 31}, "RVP"),
        ({"off_reduction_60": 20, "ve_vco2_slope_full": 31}, "RVP"),
        ({"rer_peak": 1.0}, "RPV"),
        ({"patient": replace(MAN, age=None)}, "RVP"),  # what is not judged comes last
    ],
)
def test_the_gravest_finding_comes_first(values, order):
    result = told(**values)
    conclusion = result.conclusion.replace(" No value is clearly abnormal.", "").replace(" Main finding:", "")
    for sentences in (conclusion.split(". "), result.findings):
        assert "".join(sentence.replace("Early r", "R")[0] for sentence in sentences[1:4]) == order


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"rer_peak": 1.0}, "Submaximal effort."),
        ({"rer_peak": doubtful(1.2)}, "Probably maximal effort."),
        ({"rer_peak": None}, "Effort could not be judged."),
        ({"vo2_peak": 900}, "Peak V̇O₂ is severely reduced (11.2 mL/kg/min, 45% of predicted)."),
        (
            {"vo2_peak": 1200, "rer_peak": 1.0},
            "reduced (15.0 mL/kg/min, 60% of predicted), but the true peak may be higher.",
        ),
        (
            {"patient": replace(MAN, mass_kg=140)},
            "normal for this build (100% of predicted); body mass makes it low per kg (14.3 mL/kg/min).",
        ),
        ({"patient": replace(MAN, age=25, mass_kg=95)}, "is borderline (21.1 mL/kg/min, 100% of predicted), being low"),
        ({"patient": Patient()}, "Peak V̇O₂ is 2000 mL/min (no norm applied)."),
        ({"patient": Patient(age=12)}, "The V̇E/V̇CO₂ slope is 27.0 (no norm applied)."),
        ({"patient": Patient(age=12)}, "Recovery is not judged (V̇O₂ falls 30.0% in 60 s)."),
        ({"ve_vco2_slope_full": doubtful(56)}, "Ventilation appears markedly inefficient (V̇E/V̇CO₂ slope 56.0)."),
        ({"ve_vco2_slope_full": 31}, "Ventilatory efficiency is borderline (V̇E/V̇CO₂ slope 31.0)."),
        ({"off_reduction_60": 10}, "Recovery is slow by provisional norms (V̇O₂ falls only 10.0% in 60 s)."),
        ({"off_reduction_120": -2}, "(V̇O₂ rises 2.0% in 120 s)."),
        ({"off_reduction_60": NO_FALL}, "Recovery is delayed (V̇O₂ falls only 2.0% in 60 s, if at all)."),
        ({"vo2_peak": (1000, 989, 1040)}, "Peak V̇O₂ is moderately to severely reduced (12.5 mL/kg/min, 50% of"),
        ({"vo2_peak": (1000, 991, 1040)}, "Peak V̇O₂ is moderately reduced ("),
        ({"vo2_peak": (1380, 1340, 1391)}, "Peak V̇O₂ is mildly to moderately reduced ("),
        ({"vo2_peak": (1380, 1340, 1389)}, "Peak V̇O₂ is moderately reduced ("),
        ({"vo2_peak": (1600, 1500, 1800), "patient": replace(MAN, age=25)}, "Peak V̇O₂ appears mildly reduced ("),
        ({"vo2_peak": Estimate.of(1000)}, "Peak V̇O₂ is moderately reduced ("),
        ({"off_time_12_5": over(45), **NO_FALLS}, "Early recovery is slow (V̇O₂ takes over 45 s to fall 12.5%)."),
        ({"references": [own_norm("tau_off")], "tau_off": 50}, "Recovery is slow (recovery τ 50 s)."),
        ({"off_time_12_5": None, "ve_vco2_slope_full": None, **NO_FALLS}, "Not assessed: recovery and ventilatory"),
        ({"off_reduction_60": (-6, -9, -3)}, "Recovery is delayed (V̇O₂ rises 6.0% in 60 s)."),
        ({"off_time_12_5": 34, **NO_FALLS}, "Early recovery is normal (V̇O₂ takes 34 s to fall 12.5%)."),
        ({"off_time_12_5": over(30), **NO_FALLS}, ". Recovery is not judged"),
        ({"off_time_12_5": 50}, "(V̇O₂ takes 50 s to fall 12.5%), but the later fall is normal."),
        ({"off_time_12_5": 50, "off_reduction_120": None, "off_reduction_60": doubtful(30)}, "fall appears normal."),
        ({"hr_peak": 90, "chronotropic_index": 0.2}, "effort. Heart rate reaches only 90/min (53% of predicted). Peak"),
        ({"hr_peak": 90, "hr_recovery_60": 3}, "of predicted) and falls only 3/min in recovery's first minute."),
        ({"hr_peak": 160, "hr_recovery_60": 0.6}, "Heart rate falls only 1/min in recovery's first minute."),
        ({"hr_recovery_60": 0.4}, "Heart rate does not fall in recovery's first minute."),
        ({"hr_recovery_60": 0.4, "rer_peak": 1.0}, "Heart rate appears not to fall in recovery's first minute."),
        (
            {"vo2_peak": 1660, "patient": replace(MAN, age=75)},
            "is at most mildly reduced (20.8 mL/kg/min, 83% of predicted). ",
        ),
        ({"vo2_peak": (1420, 1391, 1450), "patient": replace(MAN, age=85)}, "Peak V̇O₂ is at most mildly reduced ("),
        ({"vo2_peak": (1420, 1389, 1450), "patient": replace(MAN, age=85)}, "Peak V̇O₂ appears borderline ("),
        ({"vo2_peak": 1660, "patient": replace(MAN, age=25)}, "is mildly reduced (20.8 mL/kg/min, 83% of predicted). "),
        ({"hr_peak": 160, "chronotropic_index": 0.5}, "effort. Chronotropic index is low. Peak"),
        ({"vt1": 500, "o2_pulse_peak": 5, "pet_co2_rise": 0}, "VT1 and O₂ pulse are low. PETCO₂ rise is blunted."),
        ({"vt1": doubtful(500), "o2_pulse_peak": 5}, "VT1 appears low. O₂ pulse is low."),
        ({"references": [own_norm("oues")], "oues": 5}, "effort. Outside usual limits: OUES. Peak"),
        ({"o2_pulse_peak": 5, "ve_vco2_slope_full": 36}, "slope 36.0). O₂ pulse is low. Peak"),
        ({"o2_pulse_peak": 5, "ve_vco2_slope_full": 35}, "effort. O₂ pulse is low. Ventilatory"),
        ({"o2_pulse_peak": 5, "patient": replace(MAN, age=25, mass_kg=95)}, "low per kg. O₂ pulse is low."),
        ({"context": {"short_exercise_s": 154}}, "Maximal effort, with only 2:34 min of exercise. Peak"),
        ({"context": {"early_peak_s": 174}}, "effort. V̇O₂ peaks 2:54 min before exercise ends, then sags (cause unk"),
        ({"context": {"early_peak_s": 174}, "ve_vco2_slope_full": 42}, "slope 42.0). V̇O₂ peaks 2:54 min before"),
        ({"context": {"early_peak_s": 174}}, "Recovery appears normal"),
        ({"context": {"oscillation": "confirmed"}}, "Maximal effort. Oscillatory ventilation is present. Peak"),
        ({"context": {"oscillation": "possible"}}, "Ventilation may be oscillatory."),
    ],
)
def test_what_the_conclusion_says(values, words):
    assert words in told(**values).conclusion


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({}, True),
        ({"ve_vco2_slope_full": 27, "off_reduction_60": 20}, True),
        ({"ve_vco2_slope_full": 27}, False),
        ({"off_reduction_60": 10}, False),
        ({"off_time_12_5": None, **NO_FALLS}, False),
        ({"rer_peak": 1.0}, False),
        ({"vo2_peak": 1600}, False),
        ({"hr_recovery_60": 3}, False),
        ({"context": {"oscillation": "possible"}}, False),
        ({"context": {"early_peak_s": 174}}, False),
    ],
)
def test_borderline_findings_alone_are_said_to_be_no_more_than_that(values, said):
    conclusion = told(**{"ve_vco2_slope_full": 31, **values}).conclusion
    assert conclusion.startswith("Maximal effort. No value is clearly abnormal. ") == said == ("clearly" in conclusion)


@pytest.mark.parametrize(
    ("values", "main"),
    [
        ({"ve_vco2_slope_full": 36, "off_reduction_60": 10}, "Ventilation"),
        ({"ve_vco2_slope_full": 35.9, "off_reduction_60": NO_FALL, "hr_recovery_60": 3}, None),
        ({"vo2_peak": Estimate.of(1380), "hr_recovery_60": 3}, "Peak"),
        ({"vo2_peak": Estimate.of(1400), "hr_recovery_60": 3}, None),
        ({"vo2_peak": 900, "ve_vco2_slope_full": 35.9}, None),
        ({"vo2_peak": Estimate.of(1400), "off_reduction_60": 10}, "Peak"),
    ],
)
def test_the_gravest_of_several_abnormal_findings_is_called_the_main_one(values, main):
    assert re.findall(r"Main finding: (\w+)", told(**values).conclusion) == ([main] if main else [])


@pytest.mark.parametrize(
    ("patient", "peak", "weber", "named"),
    [
        (replace(MAN, mass_kg=105), 1000, "D", True),
        (replace(MAN, mass_kg=105), 980, "D", False),
        (replace(MAN, mass_kg=90), 1400, "C", True),
        (replace(MAN, mass_kg=90), 1380, "C", False),
        (MAN, 1400, "B", False),
        (replace(HEALTHY, mass_kg=105), 1000, "D", False),
    ],
)
def test_a_weber_class_is_named_where_it_is_graver_than_the_share_of_predicted(patient, peak, weber, named):
    conclusion = told(patient, vo2_peak=peak).conclusion
    assert (f"but per kg it is in Weber class {weber} (" in conclusion) == named == ("Weber" in conclusion)


@pytest.mark.parametrize(
    ("beta_blocker", "words"),
    [(None, "predicted, beta-blocker use unknown)"), (True, "predicted, on a beta-blocker)"), (False, "predicted)")],
)
def test_a_low_heart_rate_is_told_with_what_is_known_of_a_beta_blocker(beta_blocker, words):
    patient = replace(MAN, nyha=2, ejection_fraction=55, beta_blocker=beta_blocker)
    conclusion = analysed(patient=patient, end_heart_rate=110).conclusion
    assert re.search(rf"Heart rate reaches only \d+/min \(\d+% of {re.escape(words)}", conclusion)


def test_what_is_dismissed_or_within_its_limit_is_not_mentioned():
    assert told(context={"oscillation": "dismissed"}, hr_peak=160, vt1=1200).conclusion == told().conclusion


def test_the_worst_test_still_names_every_abnormal_value():
    worst = {"rer_peak": doubtful(1.0), "vo2_peak": 900, "ve_vco2_slope_full": 60, "off_reduction_60": 10, **ALL_LOW}
    context = {"oscillation": "confirmed", "short_exercise_s": 170, "early_peak_s": 95}
    conclusion = told(context=context, **worst).conclusion
    names = ("VT1", "heart-rate response", "heart-rate recovery", "O₂ pulse", "breathing reserve", "PETCO₂", "work")
    assert len(conclusion.split()) <= 70 and all(name in conclusion for name in names)


def test_values_beyond_counting_are_summed_up():
    ids = ["oues", "rcp", "work_rate_peak", "circulatory_power", "ventilatory_power", "pet_co2_rest"]
    flagged = {**dict.fromkeys(ids, 5), **dict.fromkeys([each.id for each in ONSET], 90), **ALL_LOW}
    norms = [own_norm(id) for id in flagged if id not in ALL_LOW]
    worst = {"vo2_peak": 900, "rer_peak": doubtful(1.0), "off_reduction_60": 10, "ve_vco2_slope_full": 60, **flagged}
    conclusion = told(references=norms, context={"oscillation": "confirmed"}, **worst).conclusion
    assert len(conclusion.split()) <= 70 and conclusion.endswith("Further values are abnormal.")


def test_no_length_of_the_list_takes_the_conclusion_past_seventy_words():
    ids = ["oues", "rcp", "work_rate_peak", "circulatory_power", "ventilatory_power", "pet_co2_rest"]
    flagged_at = {**dict.fromkeys(ids, 5), "tau_on": 90, "mrt_ramp": 90}
    lengths = set()
    for count, rer, slope in product(range(len(flagged_at) + 1), (1.0, doubtful(1.0)), (40, 60)):
        flagged = dict(list(flagged_at.items())[:count])
        values = {"vo2_peak": 900, "off_reduction_60": 10, "ve_vco2_slope_full": slope, "rer_peak": rer, **ALL_LOW}
        result = told(references=map(own_norm, flagged), context={"oscillation": "confirmed"}, **values, **flagged)
        lengths.add(len(result.conclusion.split()))
    assert max(lengths) == 70


@pytest.mark.parametrize(
    ("kind", "words"),
    [("constant_load", "constant-load"), ("intervals", "interval"), ("rest", "at rest"), ("unknown", "not clear")],
)
def test_another_kind_of_test_is_named_and_not_judged(kind, words):
    result = told(context={"kind": kind}, ve_vco2_slope_full=50)
    assert words in result.conclusion and "The highest V̇O₂ is 25.0 mL/kg/min." in result.conclusion
    assert " ".join(result.findings) == result.conclusion and "inefficient" not in result.conclusion


def test_a_peak_that_only_its_z_judges_counts_as_mildly_reduced():
    conclusion = told(predicted={}, vo2_peak=900, ve_vco2_slope_full=37).conclusion
    assert conclusion.index("Ventilation is inefficient") < conclusion.index("Peak V̇O₂ is reduced (11.2 mL/kg/min).")


def assert_one_answer(analysis):
    """Reads the conclusion and the findings as a person would, and holds them against the cards and the values."""
    conclusion, findings = analysis.conclusion, " ".join(analysis.findings)
    cards = {card.id: card for card in analysis.report.cards}
    assert len(conclusion.split()) <= 70 and not re.search(r"\bz\b|interval|None|\bnan\b", conclusion)
    assert ("ubmaximal" in conclusion) == ("Submaximal" in cards["effort"].reading) == ("was submaximal" in findings)
    for id, subject in SUBJECTS.items():
        said = re.findall(
            rf"{subject} (is|appears) ([a-z ]+?)(?: by provisional norms| for this build)?(?: \(|:)", conclusion
        )
        verdict = cards[id].reading
        if verdict in ("Not assessed", "Not judged"):
            assert said in ([], [("is", "not judged")]), conclusion
            continue
        if not said:  # only what is normal may give way to the limit of words
            assert "Normal" in verdict, conclusion
            continue
        ((verb, degree),) = said
        allowed = {"normal": ["Normal"], "efficient": ["Normal"], "borderline": ["Borderline"]}
        allowed |= {"slightly reduced": ["Borderline"], "at most mildly reduced": ["Borderline"]}
        assert any(word in verdict for word in allowed.get(degree, ["Abnormal"])), (conclusion, verdict)
        assert (verb == "appears") == ("uncertain" in verdict)
        assert cards[id].value.lstrip("−") in conclusion
        assert degree in findings or "low per kg" in findings
    slope, fall = (analysis.estimates[id] for id in ("ve_vco2_slope_full", "off_reduction_60"))
    if slope.value is not None and analysis.heart_failure.known and not analysis.patient.is_child:
        assert ("inefficient" in conclusion) == (round(slope.value, 1) >= 36)
    if "if at all" in conclusion or "not measurably fall" in findings:
        assert fall.ci95[0] <= 0 and "Abnormal" in cards["recovery"].reading
    if any(analysis.scores[id].flag for id in NO_FALLS):
        assert "Abnormal" in cards["recovery"].reading
    if "Normal" in cards["recovery"].reading:
        assert not re.search(r"too slow|τ of over", findings)
    assert len(re.findall(r"(?<!/min \()\b\d+% of predicted", conclusion)) <= 1 and "Further values" not in conclusion


@pytest.mark.parametrize("name", DEMOS)
def test_each_demo_gets_one_answer(name):
    for visit in range(len(DEMOS[name].visits)):
        assert_one_answer(analyse(DEMOS[name].recording(visit)))


def test_each_clinic_patient_gets_one_answer_that_names_what_is_abnormal():
    conclusions = {}
    for file in sorted((shared_folder("clinic") / "patients").glob("*.xlsx")):
        for recording in read_each(file):
            analysis = analyse(recording)
            conclusions[file.stem] = analysis.conclusion
            if analysis.topics:
                assert_one_answer(analysis)
    assert conclusions["hf_1"].startswith(
        "Maximal effort. Main finding: Ventilation is markedly inefficient (V̇E/V̇CO₂ slope 5"
    )
    assert "a falling O₂ pulse" in conclusions["ms_7"]
    assert "makes it low per kg" in conclusions["ms_7"] and "if at all" not in conclusions["ms_7"]
    assert [name for name, conclusion in conclusions.items() if "then sags" in conclusion] == ["ms_7"]
    assert "(67% of predicted), but per kg it is in Weber class D (8.6" in conclusions["hf_7"].replace("\u00a0", " ")
    assert conclusions["hf_5"].startswith("Submaximal effort, with only 2:34 min of exercise.")


PEOPLE = st.builds(
    Patient,
    age=st.none() | st.integers(14, 95),
    sex=st.sampled_from(["m", "f", "m", "f", None]),
    mass_kg=st.integers(45, 150),
    height_cm=st.none() | st.integers(150, 200),
    nyha=st.sampled_from([None, 2, 3]),
)
TESTS = st.fixed_dictionaries(
    {
        "end_vo2": st.integers(1000, 3200),
        "end_rer": st.sampled_from([0.95, 1.05, 1.1, 1.2]),
        "ventilation_slope": st.integers(22, 55),
        "tau_off": st.integers(40, 260),
        "off_delay": st.sampled_from([0, 0, 20, 45, 70]),
        "recovery_s": st.sampled_from([180, 125, 70, 45, 0]),
        "end_heart_rate": st.integers(95, 190),
    }
)


@pytest.mark.slow
@settings(max_examples=200)
@given(PEOPLE, TESTS, st.integers(0, 1000))
def test_no_simulated_patient_gets_a_contradiction(patient, truth, seed):
    analysis = analysed(USUAL_NOISE, seed, patient=patient, **truth)
    assume(analysis.topics)  # a few of these pairs of body and uptake can't be believed
    assert_one_answer(analysis)
