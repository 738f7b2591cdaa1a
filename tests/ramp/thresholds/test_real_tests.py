"""The labels came with each set. docs/thresholds.md gives the figures for each half of them."""

import numpy as np
import pytest

from benchmarks import threshold_validation as validation
from kinetics_core.ramp.thresholds import find_thresholds
from kinetics_core.simulate.populations import SEVERITIES
from tests.conftest import shared_folder


@pytest.fixture(scope="module")
def sets():
    return {name: validation.labelled(shared_folder("clinic") / name) for name in validation.SETS}


@pytest.fixture(scope="module")
def ramps(sets):
    return [*sets["cycle_ramps"], *sets["healthy_ramps"]]


@pytest.fixture(scope="module")
def patients():
    return validation.patients(shared_folder("clinic") / "patients")


def test_the_first_threshold_agrees_with_the_labels(sets, ramps):
    errors = validation.errors(ramps, "vt1")
    assert errors.within(0.2).mean() >= 0.78 and errors.within(0.1).mean() >= 0.54
    assert validation.errors(sets["runners"], "vt1").within(0.1).mean() >= 0.55


@pytest.mark.parametrize("name", validation.SETS)
def test_each_set_is_treated_fairly(sets, name):
    vt1, rcp = (validation.errors(sets[name], id) for id in ("vt1", "rcp"))
    assert (
        abs(vt1.mean) <= 0.1 and abs(rcp.mean) <= 0.1 and rcp.within(0.1).mean() >= (0.8 if name == "runners" else 0.7)
    )


def test_those_that_are_found_are_clearly_better_than_the_rest(ramps):
    errors = validation.errors(ramps, "vt1")
    close = errors.within(0.1)
    assert errors.found.mean() >= 1 / 3 and close[errors.found].mean() >= close[~errors.found].mean() + 0.15


@pytest.mark.parametrize("name", validation.SETS)
def test_the_first_threshold_is_no_share_of_the_peak(sets, name):
    assert np.median(validation.moves_when_cut([each.test for each in sets[name]])) <= 0.05


def test_dropped_breaths_barely_move_it(patients):
    moves = validation.moves_when_thinned(list(patients.values()))
    assert len(moves) >= 11 and np.median(moves) <= 0.01 and max(moves) <= 0.068  # its variation at a retest
    test = patients["ms_2"]
    away = np.abs(test.recording.time - 518)
    assert validation.vt1_moves(test, validation.with_rows(test, away > away.min()))[0] <= 0.02


def test_a_patient_whose_oxygen_uptake_is_flat_after_the_first_minute_has_none(patients):
    assert find_thresholds(patients["hf_3"]).vt1.estimate.reason_codes == ("vt1_not_identified",)


def test_no_compensation_lies_at_an_rer_under_one(ramps, patients):
    found = [find_thresholds(test) for test in (*patients.values(), *(each.test for each in ramps))]
    rers = [each.means.rer_of(each.rcp.estimate.value) for each in found if each.slope_end is not None]
    assert len(rers) >= 80 and min(rers) >= 1


@pytest.mark.parametrize(("name", "most"), [("healthy_ramps", 2), ("cycle_ramps", 4), ("runners", 2)])
def test_oscillation_is_seldom_proposed(sets, name, most):
    assert sum(each.test.ventilation.oscillates for each in sets[name]) <= most


def test_simulated_oscillations_are_still_found():
    tests = [each.test for severity in SEVERITIES for each in validation.simulated(severity, 10)]
    for wave in validation.WAVES:
        assert np.mean([validation.proposes_oscillation(test, *wave) for test in tests]) >= 0.9
