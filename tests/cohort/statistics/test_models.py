"""Against known effects, and against statsmodels' own formulas, which share no code with our design matrices."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.miscmodels.ordinal_model import OrderedModel

from benchmarks.statistics_validation import ordered_classes, outcomes, two_groups
from kinetics_core.cohort.statistics.matching import match
from kinetics_core.cohort.statistics.mean_scores import mean_difference
from kinetics_core.cohort.statistics.regression import PEAK, association, group_difference
from kinetics_core.cohort.statistics.severity import added_value
from kinetics_core.cohort.statistics.variables import Columns

FALL = "off_reduction_60"
STUDY = two_groups(526, 79, 1, np.random.default_rng(0))
FRAME = pd.DataFrame({"age": STUDY.age, "male": STUDY.male, "patient": STUDY.severity, **STUDY.values})


def test_known_effects_are_recovered():
    for name, truth, estimate, _ in outcomes(3000, 1500, 1, np.random.default_rng(0)):
        assert estimate.value == pytest.approx(truth, rel=0.15), name


def test_with_no_effect_about_one_test_in_twenty_rejects():
    rng = np.random.default_rng(0)
    p = np.array([p for _ in range(80) for *_, p in outcomes(60, 40, 0, rng)])
    assert 0.02 <= np.mean(p <= 0.05) <= 0.085  # 99% of the binomial distribution for 320 tests


def test_the_difference_of_a_time_constant_is_that_of_its_logarithm():
    fit = smf.ols("np.log(tau_off) ~ patient + age + male", FRAME).fit(cov_type="HC3", use_t=True)
    effect = group_difference(STUDY, "tau_off")
    assert effect.estimate.ci95 == pytest.approx(tuple(fit.conf_int().loc["patient"]))
    assert effect.p == pytest.approx(fit.pvalues["patient"])


def test_the_association_matches_patsys_natural_spline():
    low, *inner, high = np.quantile(STUDY.age, [0.05, 0.35, 0.65, 0.95]).tolist()
    base = f"{PEAK} ~ cr(age, knots={inner}, lower_bound={low}, upper_bound={high}, constraints='center') * male"
    small, full = (smf.ols(formula, FRAME).fit(cov_type="HC3", use_t=True) for formula in (base, f"{base} + {FALL}"))
    effect = association(STUDY, FALL)
    assert effect.estimate.ci95 == pytest.approx(tuple(full.conf_int().loc[FALL]))
    assert effect.partial_r2 == pytest.approx(1 - full.ssr / small.ssr)


def test_likelihood_ratio_and_adequacy_use_the_same_people_in_both_models():
    columns = ordered_classes(200, 100, 1, np.random.default_rng(0))
    columns.values["value"][:20] = np.nan
    known = np.column_stack([columns.age / 20, columns.male, columns.values["value"]])[20:]
    base, full = (
        OrderedModel(columns.severity[20:], known[:, :count], distr="logit").fit(method="bfgs", disp=False)
        for count in (2, 3)
    )
    model = added_value(columns, "value")
    assert (model.n, model.chi2) == (280, pytest.approx(2 * (full.llf - base.llf), abs=1e-3))
    assert model.adequacy == pytest.approx(base.llr / full.llr, abs=1e-3)
    assert model.odds_ratio_per_sd.ci95 == pytest.approx(np.exp(full.conf_int()[2] * known[:, 2].std(ddof=1)), rel=1e-3)


def test_small_groups_get_a_sentence_and_no_number():
    few = STUDY.rows(np.arange(500, 531))
    for effect in (
        group_difference(few, FALL),
        mean_difference(few.values[FALL], few.patient).difference,
        association(few, FALL),
    ):
        assert (effect.estimate.value, effect.p) == (None, None)
        assert "Too few people" in effect.estimate.reason
    assert "Too few people" in added_value(few, FALL).odds_ratio_per_sd.reason


@pytest.mark.parametrize("values", [STUDY.severity + STUDY.values[FALL] / 1000, STUDY.age * 2, np.ones(605)])
def test_a_model_without_a_maximum_gets_a_sentence_and_no_number(values):
    model = added_value(replace(STUDY, values={"x": values}), "x")
    assert (model.chi2, model.p, model.adequacy) == (None, None, None)
    assert "did not converge" in model.odds_ratio_per_sd.reason


def test_groups_that_differ_wholly_in_sex_cannot_be_compared():
    assert group_difference(replace(STUDY, male=STUDY.patient), FALL).estimate.value is None


def test_a_lone_woman_changes_nothing():
    men = replace(STUDY, male=np.arange(605) > 0)
    without = group_difference(men.rows(men.male), FALL)
    assert group_difference(men, FALL).estimate.ci95 == pytest.approx(without.estimate.ci95)


def people(patients, healthy):
    ages, sexes = zip(*patients, *healthy, strict=True)
    severity = np.array([2.0] * len(patients) + [0] * len(healthy))
    return Columns(np.array(ages, dtype=float), np.array(sexes) == "m", severity, {})


def pairs(columns):
    found = match(columns)
    return sorted(zip(columns.age[found.patients], columns.age[found.controls], strict=True))


def test_matching_keeps_to_the_sex_and_is_best_for_all_patients_together():
    healthy = [(52, "m"), (53, "m"), (44, "m"), (45, "m"), (50, "f"), (20, "m")]
    assert pairs(people([(50, "m"), (60, "m")], healthy)) == [(50, 44), (50, 45), (60, 52), (60, 53)]


def test_scarce_controls_are_shared_out_and_distant_ones_not_used():
    columns = people([(50, "f"), (58, "f")], [(50, "f"), (51, "f"), (80, "f")])
    assert pairs(columns) == [(50, 50), (58, 51)]
    assert "For 2 patients there are not two controls" in match(columns).words
