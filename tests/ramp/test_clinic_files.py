"""The real clinic tests. What is expected of them comes from their README and their tables of labels."""

import numpy as np
import pytest

from benchmarks.clinic import real_noise, scorecard
from benchmarks.ramp_validation import run_cases
from kinetics_core.ramp.peak import end_exercise_vo2
from tests.conftest import shared_folder
from tests.made import assert_supported


@pytest.fixture(scope="module", autouse=True)
def clinic():
    return shared_folder("clinic")


@pytest.fixture(scope="module")
def patients():
    return scorecard.analysed("patients")


def test_most_patients_get_their_kinetics(patients):
    def count(id):
        return sum(each.estimates[id].value is not None for each in patients.values())

    assert count("tau_on") >= 13 and count("off_time_12_5") >= 14 and count("hr_recovery_60") == 16
    for analysis in patients.values():
        assert_supported(analysis)
        assert all("other" not in estimate.reason_codes for estimate in analysis.estimates.values())


def test_what_the_readme_says_of_single_files(patients):
    assert patients["hf_7.xlsx"].estimates["off_reduction_60"].value == pytest.approx(11.9, abs=0.5)
    # The README's figure counts from the plain mean of the last 15 s.
    ms_7 = patients["ms_7.xlsx"]
    end, peak = ms_7.phases.recovery.start, ms_7.estimates["vo2_peak"].value
    steadied = 100 * (end_exercise_vo2(ms_7.test).value - ms_7.test.vo2.mean(end - 15, end).value) / peak
    assert ms_7.estimates["off_reduction_60"].value - steadied == pytest.approx(9, abs=2)
    assert abs(steadied) < 1
    standing = patients["ms_3.xlsx"]
    marked = next(marker.time for marker in standing.recording.markers if marker.phase == "ramp")
    assert standing.phases.ramp.start - marked == pytest.approx(97, abs=2)
    assert patients["hf_4.xlsx"].phases.recovery.source == "work_rate"
    assert patients["hf_6.xlsx"].estimates["tau_off"].lower_bound > 60


def test_the_kind_of_each_test(patients):
    assert all(ours in (true, "unknown") for true, ours in scorecard.kinds_found().values())
    others = scorecard.analysed("other_protocols").values()
    assert sum(map(scorecard.is_flagged, others)) <= sum(each.test_kind == "incremental" for each in others) == 2
    assert {name: each.test_kind for name, each in patients.items() if each.test_kind != "incremental"} == {
        "ms_5.xlsx": "unknown"
    }


def test_the_runners_ramp_is_found_and_their_rests_are_no_leaks():
    runners = scorecard.analysed("runners").values()
    assert {each.test_kind for each in runners} == {"incremental"}
    assert np.mean(np.abs(scorecard.ramp_start_errors()) <= 45) >= 0.9
    assert not any(each.test.leaks for each in runners)
    assert np.mean([each.test.breaths.sampling.averaged for each in runners]) <= 0.05
    assert np.mean(scorecard.averaging_noticed()) >= 0.95


@pytest.mark.parametrize("shares", scorecard.COLLAPSES[::2])
def test_rows_of_collapsing_oxygen_uptake_move_no_fall(shares):
    moves = list(scorecard.moves_by_collapse(shares))
    assert len(moves) == 16 and max(moves) <= 1


def test_the_end_of_exercise_is_found_without_markers_or_load():
    assert np.sum(np.abs(scorecard.recovery_start_errors()) <= 15) >= 5


@pytest.mark.slow
@pytest.mark.parametrize("export", real_noise.EXPORTS)
def test_intervals_hold_under_real_noise(export):
    """95% less three standard errors. The benchmark does the same with many more."""
    ids = ("tau_on", "off_time_12_5", "off_reduction_60")
    for id, trials in run_cases(real_noise.clinic_cases(real_noise.EXPORTS[export], 90, seed=5), ids).items():
        assert trials.withheld < 0.35 and trials.coverage >= 0.95 - 3 * np.sqrt(0.0475 / trials.count_shown), id
