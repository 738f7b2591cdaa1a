"""Criteria from Wagner 2020, the ISHLT, Weber and Arena, tried on each side."""

import pytest

from kinetics_core import Estimate, Patient
from kinetics_core.clinical.classes import classify
from kinetics_core.clinical.effort import Effort, judge_effort
from kinetics_core.reasons import sentences

MAXIMAL, SUBMAXIMAL, UNKNOWN = (Effort(level) for level in ("maximal", "submaximal", "unknown"))


def level(rer, **details):
    return judge_effort(Estimate.of(rer), Patient(**details), True).level


def classes(per_kg=None, slope=None, effort=MAXIMAL, age=60):
    missing = Estimate.unavailable("Not there.")
    estimates = {"vo2_peak_per_kg": per_kg or missing, "ve_vco2_slope_full": slope or missing}
    return classify(estimates, Patient(age=age), effort)


@pytest.mark.parametrize(("age", "lowest"), [(20, 1.13), (39.9, 1.13), (40, 1.1), (59.9, 1.1), (60, 1.06), (85, 1.06)])
def test_effort_by_age(age, lowest):
    assert (level(lowest - 0.004, age=age), level(lowest - 0.006, age=age)) == ("maximal", "submaximal")
    assert judge_effort(Estimate.of(1.0), Patient(age=age), True).edge == lowest


@pytest.mark.parametrize("known", [{"nyha": 2}, {"heart_failure": True}, {"diagnosis": "HFrEf"}])
def test_effort_in_heart_failure(known):
    assert (level(1.056, age=30, **known), level(1.054, age=30, **known)) == ("maximal", "submaximal")
    assert judge_effort(Estimate.of(1.0), Patient(**known), True).grounds == "heart_failure"


def test_effort_without_a_criterion_or_a_value_is_unknown():
    assert level(1.2, age=19.9) == level(1.2) == "unknown"
    assert judge_effort(Estimate.unavailable("x"), Patient(age=50), False) == Effort("unknown", "no_vco2")
    assert judge_effort(Estimate.unavailable("x"), Patient(age=50), True).grounds == "not_measured"


def test_a_doubtful_rer_makes_the_effort_uncertain():
    doubtful, sound = (
        judge_effort(rer, Patient(age=50), True) for rer in (Estimate.of(1.2).cautioned("x"), Estimate.of(1.2))
    )
    assert doubtful.uncertain and not sound.uncertain


def test_class_limits():
    assert [classes(Estimate.of(each))["weber"].name for each in (20.1, 20, 16, 15.9, 10, 9.9)] == list("ABBCCD")
    slopes = (29.9, 30, 35.9, 36, 44.9, 45)
    names = [classes(slope=Estimate.of(each))["ventilatory"].name for each in slopes]
    assert names == ["I", "II", "II", "III", "III", "IV"]


def test_a_class_agrees_with_the_figure_shown_and_carries_its_doubts():
    found = classes(Estimate.of(15.97, (15.2, 16.6)).cautioned("A gap."), effort=SUBMAXIMAL)
    assert found["weber"].name == "B"
    assert [reason.code for reason in found["weber"].reasons] == ["submaximal_effort", "near_limit", "other"]
    assert "class C" in sentences(found["weber"].reasons)
    assert (found["ventilatory"].name, sentences(found["ventilatory"].reasons)) == (None, "Not there.")


def test_effort_bears_only_on_a_weber_class_that_could_be_better():
    assert classes(Estimate.of(25), effort=SUBMAXIMAL)["weber"].reasons == ()
    assert classes(Estimate.of(15))["weber"].reasons == ()
    assert "not known" in sentences(classes(Estimate.of(15), effort=UNKNOWN)["weber"].reasons)
    assert classes(slope=Estimate.of(40), effort=SUBMAXIMAL)["ventilatory"].reasons == ()


def test_classes_are_for_adults():
    assert [classes(Estimate.of(15), age=age)["weber"].name for age in (17.9, 18)] == [None, "C"]
