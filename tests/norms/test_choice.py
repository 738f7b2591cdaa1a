from dataclasses import replace

import pytest

from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.choice import choose_reference, never_used
from kinetics_core.patient import Patient

MAN = Patient(age=60, sex="m", mass_kg=80)
PEAK = "vo2_peak_per_kg"


def ours(id=PEAK, name="Ours", **fields):
    return replace(builtin_references("cycle")[PEAK], **{"parameter": id, "name": name, "built_in": False} | fields)


def chosen(own, patient=MAN, ergometer="cycle", id=PEAK, method=None, simulated=False):
    choice = choose_reference(id, own, patient, ergometer, method, simulated=simulated)
    return choice.reference.name, choice.refusal and choice.refusal.code, [each.code for each in choice.passed_over]


@pytest.mark.parametrize(
    ("ergometer", "expected"),
    [
        ("treadmill", ("Ours", None, [])),
        ("cycle", ("FRIEND 2022, cycle", None, ["other_ergometer"])),
        (None, ("FRIEND 2022, cycle", None, ["unknown_ergometer"])),
    ],
)
def test_a_treadmill_reference_scores_only_treadmill_tests(ergometer, expected):
    assert chosen([ours(ergometer="treadmill")], ergometer=ergometer) == expected


@pytest.mark.parametrize(("age", "fits"), [(29.9, False), (30, True), (40.9, True), (41, False)])
def test_the_built_in_reference_takes_over_outside_narrow_ages(age, fits):
    expected = ("Ours", None, []) if fits else ("FRIEND 2022, cycle", None, ["outside_ages"])
    assert chosen([ours(ages=(30, 40))], replace(MAN, age=age)) == expected


def test_the_laboratorys_references_are_tried_from_the_last_to_the_first():
    own = [ours(name="First"), ours(name="Second"), ours(name="Women", sexes=("f",))]
    choice = choose_reference(PEAK, own, MAN, "cycle")
    assert choice.reference.name == "Second"
    assert [each.sentence for each in choice.passed_over] == [
        "The laboratory's reference “Women” is not used, because it holds no male people."
    ]


def test_one_made_for_the_ergometer_goes_before_one_for_any():
    assert chosen([ours(name="Cycle"), ours(name="Any", ergometer=None)]) == ("Cycle", None, [])


def test_where_nothing_fits_the_last_one_says_why():
    assert chosen([ours(ages=(30, 40))], replace(MAN, age=12)) == (
        "FRIEND 2022, cycle",
        "outside_ages",
        ["outside_ages"],
    )
    assert chosen([ours()], Patient(sex="m")) == ("FRIEND 2022, cycle", "details_missing", [])
    only = [ours("off_time_12_5")]
    assert chosen(only, ergometer="treadmill", id="off_time_12_5") == ("Ours", "other_ergometer", [])
    assert choose_reference("off_time_12_5", [], MAN, "cycle") is None


def test_a_built_in_cycle_reference_is_the_last_resort_on_a_treadmill():
    assert chosen([], ergometer="treadmill", id="off_slope") == ("Derived from Wagner 2021", None, [])


def test_an_onset_tau_is_scored_only_against_its_own_method():
    own, built_in = [ours("tau_on", methods=("protocol",))], builtin_references("cycle")["tau_on"].name
    assert chosen(own, id="tau_on", method="protocol") == ("Ours", None, [])
    assert chosen(own, id="tau_on", method="warmup") == (built_in, None, ["no_norm_for_method"])
    assert chosen([], id="tau_on", method="protocol") == (built_in, "no_norm_for_method", [])


def test_simulated_people_never_score_a_real_patient():
    own = [ours(simulated=True), ours("off_slope", simulated=True), ours("grip", name="Grip")]
    assert chosen(own)[0] == "FRIEND 2022, cycle"
    assert chosen(own, simulated=True)[0] == "Ours"
    assert [each.code for each in never_used(own, False)] == ["simulated_reference", "reference_not_measured"]
    assert [each.code for each in never_used(own, True)] == ["reference_not_measured"]
