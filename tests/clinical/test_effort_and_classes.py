import pytest

from kinetics_core import Estimate, Patient
from kinetics_core.clinical.classes import classify, ventilatory_class, weber_class
from kinetics_core.clinical.effort import Effort, judge_effort


@pytest.mark.parametrize(
    ("rer", "age", "nyha", "level"),
    [
        (1.13, 39, None, "maximal"), (1.12, 39, None, "submaximal"), (1.10, 40, None, "maximal"),
        (1.09, 59, None, "submaximal"), (1.06, 60, None, "maximal"), (1.05, 85, None, "submaximal"),
        (1.06, 30, 2, "maximal"), (1.05, 30, 2, "submaximal"), (1.054, 30, 2, "submaximal"),
        (1.2, 14, None, "unknown"), (1.2, None, None, "unknown"),
    ],
)  # fmt: skip
def test_effort_by_the_published_criteria(rer, age, nyha, level):
    assert judge_effort(Estimate.of(rer), Patient(age=age, nyha=nyha), True).level == level


def test_without_vco2_the_effort_is_unknown():
    assert judge_effort(Estimate.unavailable("x"), Patient(age=50), False) == Effort("unknown", "the file has no V̇CO₂")


def test_class_limits():
    assert [weber_class(each) for each in (20.1, 20, 16, 15.9, 10, 9.9)] == list("ABBCCD")
    assert [ventilatory_class(each) for each in (29.9, 30, 35.9, 36, 44.9, 45)] == ["I", "II", "II", "III", "III", "IV"]


def test_a_class_agrees_with_the_figure_shown_and_carries_its_doubts():
    estimates = {
        "vo2_peak_per_kg": Estimate.of(15.97, (15.2, 16.6)),
        "ve_vco2_slope_full": Estimate.unavailable("None."),
    }
    classes = classify(estimates, Patient(age=60), Effort("submaximal", ""))
    assert classes["weber"].name == "B" and "submaximal" in classes["weber"].note and "class C" in classes["weber"].note
    assert classes["ventilatory"].name is None
    assert classify(estimates, Patient(age=12), Effort("maximal", ""))["weber"].name is None
