from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from kinetics_core.errors import InputError
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.checking import check_reference, z_scores
from kinetics_core.norms.description import Description
from kinetics_core.norms.gamlss.sample import Sample
from kinetics_core.norms.reference_file import ReferenceFile, parse_reference
from reference_data import rows_of

BUILT_IN = builtin_references("cycle")
DESCRIPTION = Description(name="Ours", simulated=False)
RECOVERY = ("off_slope", "off_reduction_60", "off_reduction_120")


def adults(id, sexes="mf"):
    rows = [row for row in rows_of("independent_healthy_adults.csv") if row["sex"].lower() in sexes]
    values, ages = (np.array([float(row[column]) for row in rows]) for column in (id, "age"))
    return Sample(values, ages, np.array([row["sex"].lower() for row in rows]))


def scoring(z, id="off_reduction_60", ages=None):
    """People who have exactly these z-scores."""
    ages = np.resize([30.0, 60, 45], len(z)) if ages is None else ages
    values = [BUILT_IN[id].curves.value(each, age, "f") for each, age in zip(z, ages, strict=True)]
    return Sample(np.array(values), ages, np.full(len(z), "f"))


def spread(count):
    return stats.norm.ppf((np.arange(count) + 0.5) / count)


@pytest.mark.parametrize("id", RECOVERY)
@pytest.mark.parametrize(("basis", "others"), [("f", "m"), ("m", "f")])
def test_recalibrated_on_one_sex_the_other_scores_near_zero(id, basis, others):
    assert abs(check_reference(BUILT_IN[id], adults(id, others)).mean) > 0.5
    moved = check_reference(BUILT_IN[id], adults(id, basis)).reference(DESCRIPTION)
    assert abs(check_reference(moved, adults(id, others)).mean) <= 0.5


def test_intervals_are_those_of_t_and_chi_squared():
    z = np.random.default_rng(0).normal(1, 1.3, 25)
    check = check_reference(BUILT_IN["off_reduction_60"], scoring(z))
    assert check.mean_ci95 == pytest.approx(stats.ttest_1samp(z, 0).confidence_interval())
    assert check.sd_ci95 == pytest.approx(z.std(ddof=1) * np.sqrt(24 / stats.chi2.ppf([0.975, 0.025], 24)))


@pytest.mark.parametrize(
    ("id", "z", "summary", "words"),
    [
        ("off_reduction_60", spread(40), "level fits", "within 0.5 SD"),
        ("off_reduction_60", spread(9), "too few to tell", "add more"),
        ("off_reduction_60", spread(30) + 2, "level is off", "2.0 SD better"),
        ("off_slope", spread(30) + 1, "level is off", "1.0 SD worse"),
        ("off_reduction_60", spread(90) * 1.6, "level fits, spread is off", "vary more"),
        (
            "off_reduction_60",
            np.append(spread(29) + 2, -5),
            "level is off, spread is off, outliers",
            "pulled by 1 value",
        ),
    ],
)
def test_findings(id, z, summary, words):
    check = check_reference(BUILT_IN[id], scoring(z, id))
    assert check.summary == summary
    assert words in " ".join(check.sentences)


def test_a_drift_with_age_is_pointed_out():
    ages = np.linspace(25, 85, 40)
    z = 0.04 * (ages - 55) + np.resize([-0.6, 0.6], 40)
    assert "+0.41 for each decade" in check_reference(BUILT_IN["off_reduction_60"], scoring(z, ages=ages)).sentences[1]


def test_published_percentiles_are_moved_unasked_only_if_the_level_is_their_one_fault():
    reference = BUILT_IN["vo2_peak_per_kg"]
    women = scoring(1 + spread(40), reference.parameter)
    assert check_reference(reference, women).worth_moving
    check = check_reference(reference, replace(women, sexes=np.resize(["m", "f"], 40)))
    assert ("differs by sex" in check.summary, check.worth_moving) == (True, False)


@pytest.mark.parametrize("id", BUILT_IN)
@pytest.mark.parametrize("shift", [-1.5, 2.4])
def test_a_moved_reference_keeps_its_shape_through_a_file(id, shift):
    original = BUILT_IN[id]
    moved = check_reference(original, scoring(shift + spread(12) / 4, id)).reference(DESCRIPTION)
    (saved,) = parse_reference(ReferenceFile("Ours", (moved,)).to_json()).references
    for age, sex, z in [(23, "m", -2), (51, "f", 0), (84, "m", 1.1), (77, "f", -1.9)]:
        assert saved.curves.z(original.curves.value(z + shift, age, sex), age, sex) == pytest.approx(z, abs=0.05)
    assert "12 healthy people" in saved.caveat
    assert saved.grade == ("group" if original.grade == "group" else "derived")
    assert not moved.built_in


def test_people_outside_the_reference_are_left_out_and_too_few_are_refused():
    sample = scoring(spread(10), ages=np.array([12.0, 15, *range(30, 38)]))
    assert np.isnan(z_scores(BUILT_IN["off_reduction_60"], sample)).tolist() == [True] * 2 + [False] * 8
    assert "Left out: 2 controls" in check_reference(BUILT_IN["off_reduction_60"], sample).sentences[-1]
    with pytest.raises(InputError, match="there are 7; add 1 more"):
        check_reference(BUILT_IN["off_reduction_60"], sample.rows(np.arange(9)))


def test_without_sexes_only_a_reference_that_ignores_them_is_checked():
    fall, slope = (Sample(adults(id).values, adults(id).ages) for id in ("off_reduction_60", "off_slope"))
    assert len(check_reference(BUILT_IN["off_reduction_60"], fall).z) == 19
    with pytest.raises(InputError, match="differs by sex"):
        check_reference(BUILT_IN["off_slope"], slope)
