from dataclasses import replace

import numpy as np
import pytest

from benchmarks.known_curves import TRUTHS, people
from benchmarks.reference_validation import trial
from kinetics_core.errors import InputError
from kinetics_core.norms.building import fit_curves
from kinetics_core.norms.description import Description
from kinetics_core.norms.gamlss.families import FAMILIES
from kinetics_core.norms.gamlss.sample import Sample

DESCRIPTION = Description(name="Test", simulated=False)


def drawn(count, kind="normal, straight", seed=0):
    return people(TRUTHS[kind], count, np.random.default_rng(seed))


@pytest.mark.parametrize("kind", TRUTHS)
def test_new_people_score_as_standard_normal_and_centiles_never_cross(kind):
    result = trial(TRUTHS[kind], 2000, np.random.default_rng(0))
    assert abs(result.mean) <= 0.1
    assert 0.9 <= result.sd <= 1.1
    assert not result.crossed


@pytest.mark.parametrize(
    ("kind", "families"),
    [("normal, straight", {"normal"}), ("log-normal, curved", {"BCCG"}), ("heavy tails", {"BCT", "BCPE"})],
)
def test_bic_finds_the_kind_of_distribution(kind, families):
    assert fit_curves("value", drawn(1500, kind)).fit.curves.family.name in families


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
@pytest.mark.parametrize("kind", ["negative and skewed", "both sides of zero", "heavy tails"])
def test_an_extreme_value_keeps_an_extreme_z_with_its_sign(kind, family):
    curves = fit_curves("value", drawn(150, kind), family).fit.curves
    values = [-1e4, -300, -60, -20, -5, 0, 5, 40, 300, 1e4]
    z = [curves.z(value, 50, "m") for value in values]
    assert np.all(np.diff(z) > 0)
    assert z[1] < -6
    assert z[-2] > 6
    assert [curves.value(each, 50, "m") for each in z] == pytest.approx(values, abs=1e-6, rel=1e-6)


def test_too_few_people_get_a_refusal_with_the_number_needed():
    with pytest.raises(InputError, match=r"at least 40 .* there are 19; add 21 more"):
        fit_curves("value", drawn(19))
    with pytest.raises(InputError, match=r"BCT curves need at least 100 .* add 40 more"):
        fit_curves("value", drawn(60), FAMILIES["BCT"])


def test_a_small_sample_gets_a_simple_model_and_a_caveat():
    fitted = fit_curves("value", drawn(45))
    assert set(fitted.fits) == {"normal", "BCCG"}
    assert fitted.fit.freedom <= 5.01
    assert "only 45 people" in fitted.reference(DESCRIPTION).caveat


def test_values_that_hardly_differ_are_refused():
    with pytest.raises(InputError, match="hardly differ"):
        fit_curves("value", replace(drawn(60), values=np.full(60, 3.0)))


def test_a_sex_with_few_people_is_not_covered():
    sample = replace(drawn(65), sexes=np.array(["m"] * 60 + ["f"] * 5))
    fitted = fit_curves("value", sample)
    assert fitted.reference(DESCRIPTION).sexes == ("m",)
    assert "don't cover female" in fitted.warnings[0]
    with pytest.raises(InputError, match="add 5 more who are female"):
        fit_curves("value", sample.rows(np.arange(22, 65)))


def test_curves_do_not_reach_ages_that_one_sex_or_only_a_stray_has():
    sample = drawn(600)
    assert fit_curves("value", sample).ages == (20, 90)
    assert fit_curves("value", sample.rows((sample.sexes == "f") | (sample.ages < 60))).ages[1] <= 65
    young = sample.rows((sample.ages < 40) | (sample.ages == sample.ages.max()))
    assert fit_curves("value", Sample(young.values, young.ages)).ages[1] <= 43
    with pytest.raises(InputError, match="share no ages"):
        fit_curves("value", sample.rows((sample.sexes == "f") == (sample.ages < 55)))


def test_a_gap_in_the_ages_and_a_slip_are_pointed_out():
    sample = drawn(150)
    assert fit_curves("value", sample).warnings == ()
    assert "only bridge" in fit_curves("value", sample.rows(np.abs(sample.ages - 55) > 15)).warnings[0]
    slip = replace(sample, values=np.append(sample.values[1:], 450.0))
    assert "1 value far from the rest" in fit_curves("value", slip).warnings[0]


@pytest.mark.parametrize("fault", [{"name": " "}, {"name": "x" * 81}, {"protocol": "two\nlines"}])
def test_a_description_that_could_not_be_saved_is_refused(fault):
    with pytest.raises(InputError):
        replace(DESCRIPTION, **fault)
