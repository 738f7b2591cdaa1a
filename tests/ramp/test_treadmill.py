"""The ordinary clinic test, simulated with known truth: no warm-up, stages of 2 min, and a short recovery."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from kinetics_core import analyse, to_json
from kinetics_core.outputs.ramp.json_and_csv import to_csv
from kinetics_core.simulate.breathing import NO_NOISE, USUAL_NOISE
from kinetics_core.simulate.populations import SEVERITIES, random_walker
from kinetics_core.simulate.ramp_truth import true_treadmill_values
from kinetics_core.simulate.treadmill import TreadmillSubject, simulate_treadmill
from tests.made import MAN, analysed, assert_supported, only_rows, with_channels


def walk(noise=NO_NOISE, **truth):
    return simulate_treadmill(TreadmillSubject(patient=MAN, **truth), noise)


def walked(noise=NO_NOISE, **truth):
    return analyse(walk(noise, **truth)).estimates


@pytest.mark.parametrize("severity", SEVERITIES)
@pytest.mark.parametrize("seed", range(3))
def test_without_noise_the_values_are_true(severity, seed):
    subject = random_walker(severity, np.random.default_rng(seed))
    analysis, truth = analyse(simulate_treadmill(subject, NO_NOISE)), true_treadmill_values(subject)
    assert_supported(analysis)
    assert analysis.test_kind == "incremental"
    # A change of the belt is known only to the nearest breath, which at rest lasts 4 s.
    for id in ("tau_on", "tau_on_deficit", "off_time_12_5"):
        assert analysis.estimates[id].value == pytest.approx(truth[id], rel=0.03, abs=2.5), id


def test_each_onset_value_names_its_method_and_only_the_papers_has_a_z():
    clinic, paper = to_json(analyse(walk())), to_json(analysed())
    assert [clinic["parameters"][id]["method"] for id in ("tau_on", "tau_on_deficit")] == ["protocol", "first_stage"]
    assert [paper["parameters"][id]["method"] for id in ("tau_on", "tau_on_deficit")] == ["warmup", "warmup"]
    assert clinic["parameters"]["tau_on"]["z"] is None and paper["parameters"]["tau_on"]["z"] is not None
    (row,) = csv.DictReader(io.StringIO(to_csv([clinic])))
    assert (row["tau_on_method"], row["test_kind"]) == ("protocol", "incremental")


def test_a_cycle_ramp_without_a_warm_up_gives_tau_from_the_watts():
    tau = analysed(warmup_s=0, tau_on=40, ramp_lag=40).estimates["tau_on"]
    assert tau.method == "protocol" and tau.value == pytest.approx(40, abs=2)


def test_exercise_starts_with_the_belt_and_not_with_the_marker():
    analysis = analyse(walk(rest_s=140, marked_early_s=97))
    assert analysis.phases.ramp.start == pytest.approx(142, abs=2) and analysis.phases.warmup is None
    assert analysis.estimates["tau_on"].value == pytest.approx(45, abs=2.5)


@pytest.mark.parametrize(("rest", "codes"), [(14, ("short_rest",)), (21, ())])
def test_onset_needs_a_little_rest(rest, codes):
    assert walked(rest_s=rest, marked_early_s=2)["tau_on"].reason_codes == codes


@pytest.mark.parametrize(("stage", "shown"), [(100, False), (115, True)])
def test_the_deficit_needs_a_first_stage_of_two_minutes(stage, shown):
    deficit = walked(first_stage_s=stage)["tau_on_deficit"]
    assert ("no_steady_stage" not in deficit.reason_codes) == (deficit.value is not None) == shown


def test_without_a_load_there_is_no_onset():
    estimates = analyse(with_channels(walk(), speed=None, grade=None)).estimates
    assert estimates["tau_on"].reason_codes == ("no_load",)


def test_a_belt_that_comes_up_slowly_is_a_caution_and_a_wider_interval():
    at_once, slowly = (walked(speed_steps=steps, first_stage_s=240)["tau_on"] for steps in (7, 16))
    assert at_once.reason_codes == () and slowly.reason_codes == ("belt_adjusted",)
    assert slowly.ci95[1] > slowly.value + 10


def test_a_treadmill_ramp_shows_the_lag_but_long_stages_do_not():
    # Walking costs 18 times as much for each metre climbed as for each metre on the level.
    costs = {"level_cost": 500, "climbing_cost": 90, "first_stage_s": 300, "exercise_s": 900, "tau_on": 35}
    ramp = walked(stage_s=10, grade_step=0.2, **costs)["mrt_ramp"]
    assert ramp.value == pytest.approx(35, abs=3) and ramp.reason_codes == ("calculated_load",)
    assert walked(first_stage_s=120, exercise_s=420)["mrt_ramp"].value is None


def test_a_change_from_walking_to_running_gives_no_lag():
    source = walk(first_stage_s=300, stage_s=10, grade_step=0.2, exercise_s=900)
    speed = source.channels["speed"] * (1.6 + np.maximum(source.time - 345, 0) / 200)
    assert analyse(with_channels(source, speed=speed)).estimates["mrt_ramp"].reason_codes == ("change_of_gait",)


def test_t12_5_worked_out_by_hand():
    # 2400 falls towards 750 with τ = 70 s, and the peak is 2357: the mark of 2062 is passed after 16.0 s.
    assert analysed().estimates["off_time_12_5"].value == pytest.approx(16.0, abs=0.4)


def test_t12_5_needs_less_than_a_minute():
    estimates = walked(USUAL_NOISE, recovery_s=45, off_delay=5, tau_off=60)
    assert estimates["off_reduction_60"].value is None
    low, high = estimates["off_time_12_5"].ci95
    assert low < true_treadmill_values(TreadmillSubject(off_delay=5, tau_off=60))["off_time_12_5"] < high < 35


def test_t12_5_that_is_not_reached_is_a_bound():
    unreached = walked(recovery_s=50, off_delay=40)["off_time_12_5"]
    assert (unreached.value, unreached.lower_bound, unreached.reason_codes) == (None, 50, ("not_reached",))


def test_t12_5_is_withheld_if_oxygen_uptake_fell_before_the_end():
    source = walk()
    sagging = source.vo2 * np.interp(source.time, [560, 625], [1, 0.82])
    assert analyse(with_channels(source, vo2=sagging)).estimates["off_time_12_5"].reason_codes == ("already_below",)


def test_heart_rate_recovery_uses_rows_without_oxygen():
    source = walk()
    with_mask = only_rows(source, source.time < 645 + 40)
    assert analyse(with_mask).estimates["hr_recovery_60"].reason_codes == ("heart_rate_too_seldom",)
    ecg_goes_on = replace(with_mask, vital_signs={"heart_rate": (source.time, source.channels["heart_rate"])})
    # The rise of 56 beats falls by 60%, with τ = 170 s.
    expected = 0.6 * 56 * (1 - np.exp(-60 / 170))
    assert analyse(ecg_goes_on).estimates["hr_recovery_60"].value == pytest.approx(expected, abs=1)
