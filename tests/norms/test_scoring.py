from dataclasses import replace
from statistics import NormalDist
from types import SimpleNamespace

import pytest

from kinetics_core import Estimate, Patient, analyse
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.scoring import Circumstances, score
from tests.made import MAN, recording

REFERENCES = builtin_references("cycle")
USUAL = Circumstances("cycle", passive_recovery=False)


def scored(id, value, ci95=None, patient=MAN, circumstances=USUAL):
    return score(Estimate.of(value, ci95), REFERENCES[id], patient, circumstances)


def test_the_interval_of_a_z():
    # At 55 y the fall at 60 s is 29.6 ± 6.5%.
    assert scored("off_reduction_60", 26, (16, 36)).z_ci95 == pytest.approx([-13.6 / 6.5, 6.4 / 6.5], abs=0.03)


def test_z_keeps_its_arithmetic_sign():
    slope, fall = scored("off_slope", 0.0), scored("off_reduction_60", 0.0)
    assert slope.z > 0 > fall.z and slope.flag and fall.flag


def test_a_small_group_never_flags():
    result = scored("tau_off", 400)
    assert result.z > 3 and not result.flag and not result.gives_verdict


@pytest.mark.parametrize(
    ("patient", "reason"),
    [
        (Patient(age=19, sex="m"), "covers ages 20 to 89"),
        (Patient(age=90, sex="m"), "covers ages"),
        (Patient(age=50), "Sex is not known"),
        (Patient(), "Age and sex"),
    ],
)
def test_no_z_outside_the_reference(patient, reason):
    result = scored("vo2_peak_per_kg", 20, patient=patient)
    assert result.z is None and reason in result.reason


def test_the_last_year_of_a_reference_counts_in_full():
    assert scored("vo2_peak_per_kg", 15, patient=Patient(age=89.7, sex="m")).z is not None


def test_caveats():
    assert "extended" in scored("vo2_peak_per_kg", 8).caveats[0] and scored("vo2_peak_per_kg", 25).caveats == ()
    treadmill, passive = scored("off_slope", -9, circumstances=Circumstances("treadmill", True)).caveats
    assert "treadmill" in treadmill and "passive" in passive
    held_back = scored("vo2_peak_per_kg", 9, (8.8, 9.2), circumstances=replace(USUAL, submaximal=True))
    assert held_back.flag and "submaximal" in held_back.caveats[0]


def test_an_own_reference_replaces_the_built_in_one_unless_it_is_simulated():
    own = replace(REFERENCES["off_slope"], name="Ours", grade="measured", built_in=False)
    real = replace(recording(), simulated=False)
    analysis = analyse(real, references=[own])
    assert [analysis.scores[id].reference.name == "Ours" for id in ("off_slope", "off_reduction_60")] == [True, False]
    assert "“Ours”" in " ".join(analysis.findings)
    made_up = analyse(recording(), references=[replace(each, simulated=True) for each in REFERENCES.values()])
    assert ", simulated)" in " ".join(made_up.findings)
    refused = analyse(real, references=[replace(own, simulated=True)])
    assert refused.scores["off_slope"].reference.built_in and "simulated people" in refused.warnings[-1]


def test_the_first_year_of_a_reference_counts_and_another_sex_does_not():
    assert scored("vo2_peak_per_kg", 30, patient=Patient(age=20, sex="m")).z is not None
    refused = score(Estimate.of(30), replace(REFERENCES["vo2_peak_per_kg"], sexes=("f",)), MAN, USUAL)
    assert (refused.z, refused.percentile, refused.verdict, refused.refusal.code) == (
        None,
        None,
        None,
        "other_sex",
    )


@pytest.mark.parametrize(
    ("active", "passive", "differs"),
    [
        (True, True, True),
        (True, False, False),
        (False, False, True),
        (False, True, False),
        (None, True, False),
        (True, None, False),
    ],
)
def test_another_kind_of_recovery_bears_on_recovery_values_only(active, passive, differs):
    for id, expected in (("off_reduction_60", differs), ("vo2_peak_per_kg", False)):
        reference = replace(REFERENCES[id], active_recovery=active)
        result = score(Estimate.of(25), reference, MAN, Circumstances("cycle", passive))
        assert [doubt.code for doubt in result.doubts] == ["other_recovery"] * expected


@pytest.mark.parametrize(("mass_kg", "named"), [(62.2, True), (62.5, False), (93.3, False), (93.6, True)])
def test_the_slope_names_a_body_mass_far_from_its_norms(mass_kg, named):
    doubts = scored("off_slope", -9, patient=replace(MAN, mass_kg=mass_kg)).doubts
    assert [doubt.code for doubt in doubts] == ["other_body_size"] * named


def test_an_unknown_ergometer_is_named():
    assert [doubt.code for doubt in scored("off_slope", -9, circumstances=Circumstances()).doubts] == [
        "unknown_ergometer"
    ]


def test_a_withheld_value_has_no_z_and_a_bare_one_no_interval():
    withheld = score(Estimate.unavailable("Too short."), REFERENCES["off_reduction_60"], MAN, USUAL)
    assert (withheld.z, withheld.reason) == (None, "Too short.") and withheld.predicted == pytest.approx(29.6, abs=0.05)
    assert scored("off_reduction_60", 30).z_ci95 is None
    assert scored("off_slope", -9, patient=Patient()).reason == "Age and sex are not known."


def test_a_reference_covers_its_last_age_even_if_that_is_a_fraction():
    reference = replace(REFERENCES["off_reduction_60"], ages=(20, 60.5))
    given = [score(Estimate.of(30), reference, replace(MAN, age=age), USUAL).z is not None for age in (60.5, 60.6)]
    assert given == [True, False]


# Curves on which a value is its own z, for a parameter where higher is worse.
PLAIN_Z = replace(REFERENCES["off_slope"], curves=SimpleNamespace(z=lambda value, *_: value, value=lambda z, *_: z))


def test_a_value_on_the_97th_percentile_is_not_beyond_it():
    edge = NormalDist().inv_cdf(0.97)
    assert [score(Estimate.of(z), PLAIN_Z, MAN, USUAL).flag for z in (edge, edge + 0.001)] == [False, True]


@pytest.mark.parametrize(("z", "extended"), [(-1.7, True), (-1.6, False), (1.6, False), (1.7, True)])
def test_a_tail_is_extended_beyond_the_outer_percentiles_on_both_sides(z, extended):
    doubts = score(Estimate.of(z), replace(PLAIN_Z, extended_beyond=1.6), MAN, USUAL).doubts
    assert [doubt.code for doubt in doubts] == ["extended_tail"] * extended


def test_the_percentile_of_a_z():
    assert score(Estimate.of(-1.959964), PLAIN_Z, MAN, USUAL).percentile == pytest.approx(2.5)


def test_a_reference_per_kg_divides_by_the_body_mass_and_needs_it():
    per_kg = replace(REFERENCES["off_reduction_60"], per_kg=True)
    result = score(Estimate.of(80 * (29.6 + 6.5)), per_kg, MAN, USUAL)
    assert (result.z, result.predicted / 80) == pytest.approx((1, 29.6), abs=0.05)
    assert score(Estimate.of(2400), per_kg, Patient(age=55, sex="m"), USUAL).reason == ("Body mass is not known.")
