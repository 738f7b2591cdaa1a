import json
from statistics import NormalDist

import numpy as np
import pytest

from kinetics_core import Estimate, Patient
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.derived import PROVISIONAL_LIMIT, SWISS_PEAK
from kinetics_core.norms.scoring import Circumstances, score
from reference_data import rows_of, text_of
from reference_data.derive_curves import derive

CYCLE = builtin_references("cycle")
RECOVERY = ("off_slope", "off_reduction_60", "off_reduction_120")


def test_friend_gives_back_every_published_percentile():
    for row in rows_of("friend_2022_peak_vo2.csv"):
        curves = builtin_references(row["modality"])["vo2_peak_per_kg"].curves
        z = curves.z(float(row["vo2peak_ml_kg_min"]), int(row["age_min"]) + 5, row["sex"])
        assert 100 * NormalDist().cdf(z) == pytest.approx(int(row["percentile"]))
    assert CYCLE["vo2_peak_per_kg"].curves.value(0, 65, "m") == pytest.approx(21.8)


@pytest.mark.parametrize("reference", [*CYCLE.values(), builtin_references("treadmill")["vo2_peak_per_kg"], SWISS_PEAK])
def test_curves_are_ordered_continuous_and_invertible(reference):
    ages, zs = np.arange(20, 89, 0.5), np.arange(-3, 3.1, 0.5)
    for sex in "mf":
        values = np.array([[reference.curves.value(z, age, sex) for z in zs] for age in ages])
        assert np.all(np.diff(values, axis=1) > 0)
        assert np.abs(np.diff(values, axis=0)).max() < 0.03 * np.abs(values).max()
        assert [reference.curves.z(value, ages[90], sex) for value in values[90]] == pytest.approx(zs)


def test_the_script_reproduces_the_shipped_curves():
    assert derive() == json.loads(text_of("derived_curves.json"))


def test_the_derivation_matches_the_independent_one():
    curves = derive()
    assert curves["mass_kg"] == pytest.approx({"m": 77.9, "f": 61.2}, abs=0.05)
    assert curves["vo2_peak_per_kg"]["yearly_decline"] == pytest.approx(0.0068, abs=0.00005)
    for id, level, trend, sd in (("off_reduction_60", 29.6, -0.164, 6.5), ("off_reduction_120", 48.1, -0.141, 5.5)):
        assert (curves[id]["level"], curves[id]["sd"]) == pytest.approx((level, sd), abs=0.05)
        assert curves[id]["trend"] == pytest.approx(trend, abs=0.001)


def test_wagners_patients_differ_from_the_curves_as_expected():
    table = {(row["measure"], row["group"]): float(row["mean"]) for row in rows_of("wagner_2021_groups.csv")}
    differences = []
    for group, count in (("nyha_1", 37), ("nyha_2", 28), ("nyha_3", 14)):
        falls = [1000 * table[f"off_drop_{after}", group] for after in (60, 120)]
        values = [-falls[0] / 60, *(100 * fall / table["vo2_peak", group] for fall in falls)]
        for sex in "m" * int(table["men", group]) + "f" * (count - int(table["men", group])):
            healthy = [CYCLE[id].curves.value(0, table["age", group], sex) for id in RECOVERY]
            differences.append(np.subtract(values, healthy))
    assert np.mean(differences, axis=0) == pytest.approx([4.68, -4.8, -1.8], abs=0.2)


def test_the_level_misses_the_independent_adults_and_the_product_says_so():
    adults = rows_of("independent_healthy_adults.csv")
    z = np.array(
        [
            [CYCLE[id].curves.z(float(each[id]), int(each["age"]), each["sex"].lower()) for id in RECOVERY]
            for each in adults
        ]
    )
    assert z.mean(axis=0) == pytest.approx([-1.1, 2.4, 2.0], abs=0.2)
    assert z.std(axis=0, ddof=1) == pytest.approx([1.0, 1.1, 1.1], abs=0.2)
    assert "1 to 2.4 SD better" in PROVISIONAL_LIMIT


@pytest.mark.parametrize("id", RECOVERY)
@pytest.mark.parametrize("sex", "mf")
def test_no_recovery_at_all_raises_a_flag_at_every_age(id, sex):
    assert all(
        score(Estimate.of(0.0), CYCLE[id], Patient(age=age, sex=sex), Circumstances()).flag for age in range(20, 91)
    )


def test_a_group_reference_has_the_published_mean_and_sd():
    zs = [NormalDist().inv_cdf((each + 0.5) / 20000) for each in range(20000)]
    values = [CYCLE["tau_off"].curves.value(z, 50, "m") for z in zs]
    assert (np.mean(values), np.std(values)) == pytest.approx((110, 34), rel=0.005)
