"""From a damaged simulated test to the whole analysis. Each single rule is tried in its own module's tests."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinetics_core import Corrections, InputError, Recording, analyse
from kinetics_core.parameters import KINETICS
from kinetics_core.simulate.ramp import NO_NOISE, USUAL_NOISE, BreathNoise
from tests.made import analysed, assert_supported, averaged, between, only_rows, recording, with_channels

SICK = {"end_vo2": 1200, "warmup_watts": 10, "recovery_s": 120}


@pytest.mark.parametrize(
    "shape", [{"off_line": 4.0}, {"off_delay": 25, "tau_off": 100}, {"off_delay": 30, "tau_off": 45}]
)
@pytest.mark.parametrize("noise", [NO_NOISE, USUAL_NOISE])
def test_a_straight_or_late_recovery_gives_no_tau_but_all_else(shape, noise):
    for seed in range(12 if noise.sd else 1):
        estimates = analysed(noise, seed, **SICK, **shape).estimates
        assert estimates["tau_off"].value is None
        assert estimates["tau_off"].reason_codes[0] in ("recovery_too_slow", "late_and_short", "unbounded")
        assert all(estimates[id].value is not None for id in ("off_slope", "off_reduction_60", "off_reduction_120"))


def test_a_slow_recovery_gives_a_lower_bound_and_a_finding():
    analysis = analysed(BreathNoise(30), **SICK, off_line=4.0)
    tau = analysis.estimates["tau_off"]
    assert tau.reason_codes == ("recovery_too_slow",) and tau.lower_bound >= 60
    assert any("a recovery τ of over" in finding for finding in analysis.findings)


def test_noise_is_not_reported_as_a_slow_recovery():
    for seed in range(25):
        findings = analyse(averaged(recording(BreathNoise(400), seed, tau_off=35, recovery_s=125), 15)).findings
        assert not any(finding.startswith(("Recovery was slow", "Recovery was delayed")) for finding in findings)


def test_an_unloaded_warm_up_is_lost_in_the_noise():
    estimates = analysed(USUAL_NOISE, warmup_watts=0, pedalling_vo2=20).estimates
    assert all(estimates[id].reason_codes == ("rise_in_noise",) for id in ("tau_on", "tau_on_deficit"))


@pytest.mark.parametrize(
    ("protocol", "withheld", "given"),
    [
        ({"recovery_s": 0}, "off_slope", "vo2_peak"),
        ({"recovery_s": 70}, "off_reduction_120", "off_reduction_60"),
        ({"recovery_s": 90}, "tau_off", "off_slope"),
        ({"recovery_s": 113}, "off_reduction_120", "tau_off"),
        ({"rest_s": 10}, "tau_on", "mrt_ramp"),
        ({"warmup_s": 0}, "mrt_ramp", "off_slope"),
        ({"ramp_s": 200}, "mrt_ramp", "tau_on"),
    ],
)
def test_a_short_phase_costs_only_what_needs_it(protocol, withheld, given):
    estimates = analysed(**protocol).estimates
    assert estimates[withheld].status == "unavailable" and estimates[given].value is not None


def test_a_recording_that_stops_just_short_is_carried_on_by_a_line():
    short, whole = (analysed(recovery_s=length).estimates["off_reduction_120"].value for length in (116, 180))
    assert short == pytest.approx(whole, abs=0.6)


def test_a_mask_taken_off_is_not_a_fast_recovery():
    source = recording(USUAL_NOISE, **SICK, off_line=2.0)
    for share, code in ((0.3, "short_phase"), (0.5, "leak")):
        estimates = analyse(with_channels(source, vo2=source.vo2 * np.where(source.time > 990, share, 1))).estimates
        for id in ("off_slope", "off_reduction_60"):
            assert (estimates[id].value, estimates[id].reason_codes) == (None, (code,))


def test_a_leak_in_the_ramp_is_found():
    source = recording(USUAL_NOISE)
    analysis = analyse(with_channels(source, vo2=source.vo2 * np.where(between(source, 600, 650), 0.5, 1)))
    assert "leak" in analysis.estimates["mrt_ramp"].reason_codes and "mask leak" in analysis.findings[0]


def test_coarse_sampling():
    assert analyse(averaged(recording(USUAL_NOISE), 10)).estimates["off_slope"].status == "caution"
    coarse = analyse(averaged(recording(USUAL_NOISE), 30)).estimates
    assert all(coarse[id].reason_codes == ("too_coarse",) for id in KINETICS) and coarse["vo2_peak"].value


def test_oscillating_ventilation():
    source = recording(BreathNoise(30))
    swing = 1 + 0.2 * np.sin(2 * np.pi * source.time / 60)
    analysis = analyse(with_channels(source, ve=source.channels["ve"] * swing, vo2=source.vo2 * swing**0.4))
    assert analysis.ventilation.oscillation.period == pytest.approx(60, abs=3)
    assert "oscillation" in analysis.estimates["off_slope"].reason_codes
    assert analysis.estimates["vt1"].status != "ok"


def test_an_overshoot_after_exercise_is_shown_and_flagged():
    source = recording(**SICK, off_delay=50, off_line=3.0)
    analysis = analyse(with_channels(source, vo2=source.vo2 * (1 + 0.45 * np.exp(-(((source.time - 995) / 20) ** 2)))))
    assert "overshoot" in analysis.estimates["off_reduction_60"].reason_codes
    assert analysis.scores["off_reduction_60"].flag


def test_a_wrong_start_of_recovery_is_noticed():
    late, early = (analyse(recording(), corrections=Corrections(recovery_start=start)) for start in (1030, 900))
    assert late.estimates["off_slope"].value is None and late.effort.level == "unknown"
    for id in ("off_slope", "off_reduction_60", "rer_peak", "hr_recovery_60", "ve_vco2_slope_full"):
        assert "boundary_misfit" in early.estimates[id].reason_codes
    assert "does not fit the load" in early.findings[0] and "start entered" in early.report.quality[1].text


@pytest.mark.parametrize(
    ("marked", "taken", "misfit"), [(944, 944, True), (946, 946, False), (974, 974, False), (976, 960, False)]
)
def test_a_marker_stands_unless_it_comes_long_after_the_load_fell(marked, taken, misfit):
    source = recording(**SICK, off_delay=25)
    analysis = analyse(replace(source, markers=(*source.markers[:-1], replace(source.markers[-1], time=marked))))
    assert analysis.phases.recovery.start == taken
    assert ("boundary_misfit" in analysis.estimates["off_slope"].reason_codes) == misfit


def test_a_late_but_fast_recovery_is_not_called_too_slow():
    analysis = analysed(off_delay=16, tau_off=30, recovery_s=122)
    assert analysis.estimates["tau_off"].value is None and not any("too slow" in each for each in analysis.findings)


@settings(max_examples=150)
@given(
    seed=st.integers(0, 999),
    sd=st.sampled_from([0, 60, 400]),
    cut=st.tuples(st.floats(0, 1140), st.floats(0, 700)),
    thinned=st.sampled_from([1, 1, 4, 15]),
    marked=st.booleans(),
    scale=st.sampled_from([1, 1, 0.05, 9]),
    lost=st.sets(st.sampled_from(["work_rate", "ve", "vco2", "heart_rate"])),
    zeroed=st.sampled_from([None, "ve", "vco2", "heart_rate", "work_rate"]),
    start=st.none() | st.floats(0, 1140),
    phase=st.sampled_from(["warmup_start", "ramp_start", "recovery_start"]),
)
def test_any_damage_ends_in_values_or_reasons(seed, sd, cut, thinned, marked, scale, lost, zeroed, start, phase):
    source = recording(BreathNoise(sd), seed)
    kept = ~between(source, cut[0], sum(cut)) & (np.arange(len(source.time)) % thinned == 0)
    source = with_channels(source, vo2=source.vo2 * scale, **({zeroed: source.time * 0} if zeroed else {}))
    source = only_rows(with_channels(source, **dict.fromkeys(lost)), kept)
    try:
        analysis = analyse(source if marked else replace(source, markers=()), corrections=Corrections(**{phase: start}))
    except InputError as error:
        assert any(cause in str(error) for cause in ("too short", "outside the recording", "can't start"))
    else:
        assert_supported(analysis)


def test_a_flat_line_gives_no_value_at_all():
    analysis = analyse(Recording(time=np.arange(300) * 3.0, channels={"vo2": np.full(300, 400.0)}))
    assert all(estimate.value is None for estimate in analysis.estimates.values())
