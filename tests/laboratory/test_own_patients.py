from dataclasses import replace

import pytest

from kinetics_core.estimate import Estimate
from kinetics_core.laboratory.own_patients import places_among
from kinetics_core.ramp.recovery_times import FELL_AT_ONCE
from tests.laboratory.digests import digest, several

TAU = {"tau_on": Estimate(20.2, method="protocol")}
OTHERS = [digest(values={"tau_on": float(tau)}) for tau in range(1, 31)]


def test_thirty_others_give_a_place_and_no_verdict():
    (place,) = places_among(OTHERS, TAU, "treadmill")
    assert place.sentence.endswith("is 20 s: longer than in 20 of this laboratory's 30 other patients on a treadmill.")


@pytest.mark.parametrize(
    "changes",
    [
        {"ergometer": "cycle"},
        {"methods": {"tau_on": "warmup"}},
        {"simulated": True},
        {"comparable": False},
        {"values": {}},
        {"patient_id": "this one"},
        {"patient_id": OTHERS[1].patient_id},
    ],
)
def test_the_thirtieth_must_be_another_patient_measured_alike(changes):
    tests = [replace(OTHERS[0], **changes), *OTHERS[1:]]
    assert places_among(tests, TAU, "treadmill", same_person={"this one"}) == []


def test_an_unknown_ergometer_or_a_missing_value_has_no_place():
    assert places_among([replace(each, ergometer=None) for each in OTHERS], TAU, None) == []
    assert places_among(OTHERS, {"tau_on": replace(Estimate.unavailable("No."), method="protocol")}, "treadmill") == []


def test_each_patient_counts_by_their_last_value():
    later = replace(OTHERS[0], values={"tau_on": 99.0})
    assert places_among([*OTHERS, later], TAU, "treadmill")[0].shorter == 19


@pytest.mark.parametrize(("bound", "words"), [(21.0, "in 20 of this laboratory's 31"), (20.0, "in at least 20 of")])
def test_a_slow_patient_with_only_a_bound_is_not_dropped(bound, words):
    assert words in places_among([*OTHERS, digest(values={}, bounds={"tau_on": bound})], TAU, "treadmill")[0].sentence


def test_a_value_that_is_only_bounded_gets_a_least_place():
    slow = {"tau_on": replace(Estimate.unavailable("Slow.", 25.5), method="protocol")}
    assert "is over 26 s: longer than in at least 25 of" in places_among(OTHERS, slow, "treadmill")[0].sentence


def test_a_t12_5_that_says_nothing_of_recovery_is_placed_nowhere():
    id, others = "off_time_12_5", several(30)
    assert places_among(others, {id: Estimate.of(9)}, "treadmill")
    assert not places_among(others, {id: Estimate.of(1).cautioned(FELL_AT_ONCE)}, "treadmill")
    others[0] = digest(cautioned={id: [FELL_AT_ONCE.code]})
    assert not places_among(others, {id: Estimate.of(9)}, "treadmill")
