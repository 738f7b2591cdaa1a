"""A limit holds only for the people and the protocol that it was made for."""

from dataclasses import replace

import pytest

from kinetics_core import Estimate, Patient, analyse, read, to_json
from kinetics_core.clinical.readings import recovery, ventilation
from kinetics_core.ramp.cool_down import CoolDown
from kinetics_core.ramp.gas_exchange import BRIEF_EXERCISE
from kinetics_core.ramp.prepared import COARSE
from kinetics_core.ramp.remarks import LEFT_PEAK
from kinetics_core.simulate.ramp import USUAL_NOISE, RampSubject
from tests.clinical.evidence import DOUBT, HEALTHY, MAN, NO_FALL, NO_FALLS, told
from tests.conftest import shared_folder
from tests.made import analysed

FALL = "off_reduction_60"


@pytest.mark.parametrize(
    ("slope", "lowest", "verdict"),
    [
        (30, 26, "normal"),
        (30, 35, "borderline"),
        (35, 34.9, "borderline"),
        (35, 35, "abnormal"),
        (35, None, "abnormal"),
    ],
)
def test_without_heart_failure_the_slope_below_compensation_and_the_lowest_ratio_lead(slope, lowest, verdict):
    result = told(HEALTHY, ve_vco2_slope_full=50, ve_vco2_slope=slope, ve_vco2_lowest=lowest)
    topic = result.topics["ventilation"]
    assert (topic.parameter, topic.verdict) == ("ve_vco2_slope", verdict)
    assert "ve_vco2_slope_full" not in result.readings


@pytest.mark.parametrize(
    ("slope", "lowest", "ratios", "named"),
    [(29, 35, "borderline", False), (31, 35, "abnormal", True), (36, 35, "abnormal", False)],
)
def test_a_raised_ratio_never_stands_unsaid_under_a_milder_card(slope, lowest, ratios, named):
    result = told(ve_vco2_slope_full=slope, ve_vco2_lowest=lowest, ve_vco2_at_vt1=36)
    assert result.verdict("ve_vco2_lowest")[0] == result.verdict("ve_vco2_at_vt1")[0] == ratios
    assert ("Lowest V̇E/V̇CO₂ is raised" in result.conclusion) == named


def test_the_ratio_at_vt1_is_abnormal_only_with_the_lowest():
    assert told(ve_vco2_lowest=34.9, ve_vco2_at_vt1=36).verdict("ve_vco2_at_vt1")[0] == "borderline"


def test_without_heart_failure_the_whole_slope_is_never_judged():
    assert told(HEALTHY, ve_vco2_slope_full=50, ve_vco2_lowest=25).topics["ventilation"].parameter == "ve_vco2_lowest"
    assert told(HEALTHY, ve_vco2_slope_full=50).topics["ventilation"].verdict is None


@pytest.mark.parametrize(
    ("whole", "rcp", "why"),
    [(32.9, 1800, None), (33, 1800, ventilation.STEEPER_AT_THE_END), (33, None, ventilation.STEEPER_AFTER_START)],
)
def test_slopes_that_part_widely_are_explained(whole, rcp, why):
    reading = told(HEALTHY, ve_vco2_slope_full=whole, ve_vco2_slope=28, rcp=rcp).analysis.readings["ve_vco2_slope_full"]
    assert [reason.cause for reason in reading.reasons] == ([why] if why else [])


def test_few_healthy_adults_are_called_inefficient_and_hf_1_is():
    folder = shared_folder("clinic")
    healthy = [analyse(read(file)) for file in (folder / "healthy_ramps").glob("healthy_*")]
    assert len(healthy) == 44 and sum("inefficient" in each.conclusion for each in healthy) <= 6
    for known in (True, False):
        patient = analyse(read(folder / "patients" / "hf_1.xlsx"), Patient(heart_failure=known))
        assert "inefficient" in patient.conclusion


def cooled(lowest, highest=None):
    return {"cool_down": CoolDown(lowest, lowest, lowest if highest is None else highest)}


# A fall is abnormal under 17.37% and borderline under 22.86%, and is referred by 0.75 / (1 − share).
@pytest.mark.parametrize(
    ("fall", "context", "reading", "why"),
    [
        (13.8, cooled(0.4), ("abnormal", False), None),
        (14.0, cooled(0.4), ("abnormal", True), recovery.COOL_DOWN_SLOWS),
        (5, cooled(0.49), ("abnormal", False), None),
        (5, cooled(0.5), ("abnormal", True), recovery.COOL_DOWN_SLOWS),
        (30.6, cooled(0), ("normal", False), None),
        (30.4, cooled(0), ("normal", True), recovery.COOL_DOWN_FLATTERS),
        (14.0, cooled(0, 0.4), ("abnormal", True), recovery.COOL_DOWN_SLOWS),
        (5, {"cool_down": None}, ("abnormal", True), recovery.COOL_DOWN_UNKNOWN),
        (31, {"cool_down": None}, ("normal", False), None),
        (15, {"ranges": {FALL: (12, 17.3)}}, ("abnormal", False), None),
        (15, {"ranges": {FALL: (12, 17.5)}}, ("abnormal", True), recovery.NEAR_MARKER),
    ],
)
def test_a_fall_is_certain_only_if_it_holds_under_the_cool_down_and_the_marker(fall, context, reading, why):
    result = told(off_reduction_60=fall, context=context)
    assert result.verdict(FALL) == reading
    assert [reason.cause for reason in result.readings[FALL].reasons] == ([why] if why else [])
    assert ("cool-down may explain it" in result.conclusion) == (why == recovery.COOL_DOWN_SLOWS)


def test_no_fall_after_a_heavy_cool_down_is_not_certain():
    assert [told(off_reduction_60=NO_FALL, context=cooled(share)).verdict(FALL)[1] for share in (0.3, 0.7)] == [
        False,
        True,
    ]


def test_t12_5_is_referred_the_other_way():
    # After a share of 0.4, 43 s would have been 34.4 s, and 44 s would have been 35.2 s.
    readings = [told(off_time_12_5=each, context=cooled(0.4), **NO_FALLS).verdict("off_time_12_5") for each in (43, 44)]
    assert readings == [("abnormal", True), ("abnormal", False)]


@pytest.mark.parametrize(("seconds", "stands"), [(34, False), (35, True)])
def test_a_short_t12_5_proves_nothing_where_the_peak_was_left_before(seconds, stands):
    estimate = recovery.doubted_if_short(Estimate.of(seconds), LEFT_PEAK(below=8))
    result = told(off_time_12_5=estimate, **NO_FALLS)
    assert ("off_time_12_5" in result.readings) == stands == ("to fall 12.5%" in result.conclusion)


@pytest.mark.parametrize("share_of_peak", [0, 0.2, 0.35, 0.5, 0.7])
def test_no_cool_down_makes_a_healthy_recovery_certainly_slow(share_of_peak):
    watts = share_of_peak * RampSubject().peak_watts
    for seed in range(4):
        topic = analysed(USUAL_NOISE, seed, patient=MAN, recovery_watts=watts).topics[-1]
        assert topic.verdict != "abnormal" or topic.uncertain


def test_a_tau_of_400_s_at_rest_is_called_slow():
    for seed in range(4):
        analysis = analysed(USUAL_NOISE, seed, patient=replace(MAN, age=45), tau_off=400, recovers_at_rest=True)
        assert (analysis.topics[-1].verdict, analysis.topics[-1].uncertain) == ("abnormal", False)
        assert to_json(analysis)["recovery_load_share"] == 0


@pytest.mark.parametrize(
    ("patient", "id", "value", "ends", "uncertain"),
    [
        (MAN, "ve_vco2_slope_full", 36.4, (36.0, 37), False),
        (MAN, "ve_vco2_slope_full", 36.4, (35.9, 37), True),
        (HEALTHY, "ve_vco2_slope", 29, (28, 30.0), False),
        (HEALTHY, "ve_vco2_slope", 29, (28, 30.1), True),
    ],
)
def test_a_slope_is_certain_only_over_its_whole_range(patient, id, value, ends, uncertain):
    assert told(patient, context={"ranges": {id: ends}}, **{id: value}).topics["ventilation"].uncertain == uncertain


@pytest.mark.parametrize(
    ("id", "value", "caution"),
    [(FALL, 40, COARSE(interval=10)), ("ve_vco2_slope_full", 55, BRIEF_EXERCISE(seconds=150))],
)
def test_a_caution_leaves_a_verdict_certain_only_if_the_range_allows_for_it(id, value, caution):
    def is_uncertain(ranges, *cautions):
        return told(context={"ranges": ranges}, **{id: Estimate.of(value).cautioned(*cautions)}).verdict(id)[1]

    ranges = {id: (value - 5, value + 5)}
    assert not is_uncertain(ranges, caution)
    assert is_uncertain({}, caution) and is_uncertain(ranges, caution, DOUBT)


@pytest.mark.parametrize(
    ("peak", "expected"),
    [
        ((1420, 1400, 1440), ("borderline", False)),
        ((1420, 1380, 1440), ("borderline", True)),
        ((1380, 1360, 1400), ("abnormal", True)),
        ((1360, 1340, 1380), ("abnormal", False)),
    ],
)
def test_a_peak_that_is_usual_per_kg_is_uncertain_where_it_may_be_either_side_of_70_percent(peak, expected):
    assert told(replace(MAN, mass_kg=40), vo2_peak=peak).verdict("vo2_peak") == expected
