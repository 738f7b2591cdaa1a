from dataclasses import replace

import pytest

from kinetics_core import analyse, read
from kinetics_core.cohort.controls import controls_of
from kinetics_core.cohort.member_scores import cohort_scores
from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.estimate import Estimate
from kinetics_core.norms.reference_file import parse_reference
from tests.conftest import shared_folder
from tests.made import MAN, recording


def controls_with(*methods):
    taus = [replace(Estimate.of(25 + place * 7 % 20), method=method) for place, method in enumerate(methods)]
    members = [
        Member(label=str(place), age=30 + place % 45, sex="m", group="healthy", estimates={"tau_on": tau})
        for place, tau in enumerate(taus)
    ]
    return controls_of(Cohort(tuple(members)))


def saved(controls, result):
    return parse_reference(controls.reference_file([result], "Ours").to_json()).references[0]


@pytest.mark.parametrize("fitted", [True, False], ids=["fitted", "recalibrated"])
def test_a_mix_of_methods_is_said_on_building_and_stays_in_the_file(fitted):
    controls = controls_with(*["protocol"] * 44, "warmup")
    (doubt,) = controls.doubts("tau_on")
    assert "may not agree: from the protocol in 44 tests and from the warm-up in 1 test" in doubt
    result = controls.fit("tau_on") if fitted else controls.check(controls.in_use()["tau_on"])
    assert doubt in saved(controls, result).caveat


def test_one_method_is_named_in_the_protocol_and_raises_no_doubt():
    controls = controls_with(*["protocol"] * 45)
    reference = saved(controls, controls.fit("tau_on"))
    assert controls.doubts("tau_on") == []
    assert "τ from the protocol" in reference.protocol
    assert "pooled" not in reference.caveat


def test_values_from_a_table_that_names_no_method_claim_none():
    controls = controls_with(*[None] * 45)
    assert saved(controls, controls.fit("tau_on")).protocol == "Ergometer not stated"
    assert "by a method not stated in 2 tests" in controls_with("warmup", None, None).doubts("tau_on")[0]


@pytest.mark.parametrize(
    ("methods", "scored"),
    [
        ((), ["built in", None]),
        (["protocol"], ["built in", "Ours"]),
        (["warmup"], ["Ours", None]),
        (["warmup", "protocol"], ["Ours", "Ours"]),
    ],
)
def test_a_cohort_is_scored_only_by_a_reference_of_its_own_method(methods, scored):
    own = []
    if methods:
        controls = controls_with(*methods * 45)
        own.append(saved(controls, controls.fit("tau_on")))
    tested = Cohort(controls_with(*["warmup", "protocol"] * 5).members[-2:])
    used = cohort_scores(tested, own)["tau_on"].references
    assert [each and ("built in" if each.built_in else each.name) for each in used] == scored


@pytest.mark.parametrize("measured_by", ["warmup", "protocol"])
def test_one_test_is_scored_only_by_a_reference_of_its_own_method(measured_by):
    test = recording() if measured_by == "warmup" else read(shared_folder("clinic") / "patients" / "hf_1.xlsx")
    for method in ("warmup", "protocol"):
        controls = controls_with(*[method] * 45)
        analysis = analyse(test, MAN, references=[saved(controls, controls.fit("tau_on"))])
        assert analysis.estimates["tau_on"].method == measured_by
        score = analysis.scores["tau_on"]
        assert (score.z is not None and score.reference.name == "Ours") == (method == measured_by)
