"""Wagner's Table 1 and Russell's groups, as reference_data holds them."""

import re

import pytest

from kinetics_core import Estimate, Patient
from kinetics_core.clinical.nyha import PublishedClass, by_class, published_groups
from tests.clinical.evidence import told


def compared(nyha=4, age=60, effort="maximal", **values):
    given = {"vo2_peak": None, "ve_vco2_slope_full": None, "rer_peak": 1.2 if effort == "maximal" else 1.0, **values}
    findings = told(Patient(age=age, nyha=nyha), **given).report.heart_failure
    return " ".join([*findings.nyha, findings.overlap])


# In NYHA III/IV peak V̇O₂ was 13.0 ± 4.2, and the slope 36.8 ± 10.4.
@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"vo2_peak_per_kg": 8.9}, "is typical"),
        ({"vo2_peak_per_kg": 8.7}, "is somewhat worse"),
        ({"vo2_peak_per_kg": 21.3}, "is somewhat better"),
        ({"vo2_peak_per_kg": 21.5}, "is much better"),
        ({"ve_vco2_slope_full": 58}, "is much worse"),
    ],
)
def test_distance_from_the_stated_class(values, words):
    assert words in compared(**values) and "NYHA III/IV group" in compared(**values)


def test_classes_up_to_three_are_compared_with_wagner():
    text = compared(1, vo2_peak_per_kg=23.9)
    assert "NYHA I group" in text and "group 23.9" in text and "healthy people" in text and "NYHA III" not in text


def test_no_class_is_assigned_and_doubts_are_named():
    assert "No NYHA class is entered" in compared(None, vo2_peak_per_kg=10)
    assert "no yardstick" in compared(age=17, vo2_peak_per_kg=10)
    assert "could be measured" in compared()
    assert ["submaximal" in compared(effort=each, vo2_peak_per_kg=10) for each in ("submaximal", "maximal")] == [
        True,
        False,
    ]


def test_a_clinics_class_is_shown_from_five_patients():
    tests = [(2, {"off_slope": -5.0})] * 5 + [(3, {"off_slope": -3.0})] * 4 + [(3, {})]
    assert by_class(tests, "off_slope") == {2: [-5.0] * 5}


def test_the_whole_sentence_and_the_overlap():
    clause = overlap = compared(3, vo2_peak_per_kg=Estimate.of(20).cautioned("A gap."))
    assert "peak V̇O₂ per kg is typical (20.0 mL/kg/min; group 16.3 ± 4.6; uncertain)" in clause
    # The shared areas of N(19.9, 5.6) with N(23.9, 5.9) and N(16.3, 4.6), by numerical integration.
    assert "by 71% with NYHA II." in overlap
    assert "in NYHA II overlaps by 73% with NYHA I and 71% with NYHA III" in compared(None)
    assert "uncertain" not in compared(vo2_peak_per_kg=13)


@pytest.mark.parametrize(
    ("value", "words"),
    [(21, "is typical"), (21.1, "is somewhat better"), (26, "is somewhat better"), (26.1, "is much better")],
)
def test_one_and_two_standard_deviations_belong_to_the_nearer_words(monkeypatch, value, words):
    groups = (PublishedClass("NYHA III/IV", (3, 4), 16, 5, None),)
    monkeypatch.setattr("kinetics_core.clinical.nyha.published_groups", lambda study, parameter: groups)
    assert words in compared(vo2_peak_per_kg=value)


def test_each_class_is_compared_with_its_own_group():
    means = [re.search(r"group (\S+) ±", compared(nyha, vo2_peak_per_kg=20))[1] for nyha in (1, 2, 3, 4)]
    assert means == ["23.9", "19.9", "16.3", "13.0"]
    assert published_groups("russell_2009", "vo2_peak_per_kg")[-1].classes == (3, 4)


def test_the_sizes_of_the_groups_are_given_where_they_were_published():
    assert [group.count for group in published_groups("wagner_2021", "vo2_peak_per_kg")] == [158, 37, 28, 14]
    assert [group.count for group in published_groups("russell_2009", "vo2_peak_per_kg")] == [None, None]
