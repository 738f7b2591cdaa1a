"""The windows and guards of rest, VT1 and peak, on one row a second with values that were set by hand."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from kinetics_core import Corrections, Estimate, Patient, Recording
from kinetics_core.breaths.phases import Phase
from kinetics_core.ramp.prepared import prepare
from kinetics_core.ramp.pressures import Pressures
from kinetics_core.ramp.stage_values import exercise_means
from kinetics_core.ramp.stages import read_stages

TIME = np.arange(0.0, 901)
START, VT1, END = 120.0, 400.0, 720.0
VO2 = np.interp(TIME, [START, END, 900], [300, 2100, 600])
PEAK_VALUES = ("vo2_peak", "rer_peak", "hr_peak", "o2_pulse_peak", "work_rate_peak")


@cache
def prepared():
    test = prepare(Recording(time=TIME, channels={"vo2": VO2}), Corrections(ramp_start=START, recovery_start=END))
    every_row = replace(test.breaths, time=TIME, vo2=VO2, rows=np.arange(len(TIME)))
    return with_phases(replace(test, breaths=every_row), rest=Phase(0, START, "user"), warmup=None)


def with_phases(test, **phases):
    return replace(test, phases=replace(test.phases, **phases))


def holding(*pressures, **channels):
    """A channel is a level or a value for each row. A pressure is its time and its systolic value."""
    rows = {name: np.broadcast_to(np.asarray(values, float), TIME.shape) for name, values in channels.items()}
    times, systolic = np.array(pressures, float).reshape(-1, 2).T
    signs = {"systolic": (times, systolic), "diastolic": (times, systolic / 2)}
    return replace(
        prepared(), recording=replace(prepared().recording, channels={"vo2": VO2, **rows}, vital_signs=signs)
    )


def stages(test, patient=None, vt1_time=VT1, **values):
    values = dict.fromkeys(PEAK_VALUES) | {"vo2_peak": 2050, "vt1": 1200} | values
    threshold = SimpleNamespace(time=vt1_time, heart_rate=121, load={"work_rate": 75})
    measurements = SimpleNamespace(
        estimates={id: Estimate(value) for id, value in values.items()},
        thresholds=SimpleNamespace(vt1=threshold),
        peak=SimpleNamespace(stop=700.0),
    )
    return read_stages(test, measurements, patient or Patient())


def during(start, stop, value, otherwise):
    return np.where((start <= TIME) & (stop >= TIME), value, otherwise)


def test_each_stage_is_the_mean_of_its_own_window():
    curved = (TIME / 100) ** 2 + 10
    found = stages(holding(breathing_rate=curved))
    for stage, (start, stop) in ((found.rest, (60, 120)), (found.vt1, (385, 415)), (found.peak, (690, 720))):
        assert stage["breathing_rate"] == pytest.approx(curved[start : stop + 1].mean(), abs=1e-9)


def test_heart_rate_and_load_are_medians_of_the_values_held():
    found = stages(holding(heart_rate=TIME / 10 + 60, speed=TIME / 100, grade=during(717, 720, 0, 12)))
    assert (found.rest["heart_rate"], found.peak["speed"], found.peak["grade"]) == (69, 7.05, 12)
    assert "speed" not in found.rest


def test_measured_values_are_repeated_and_withheld_ones_stay_out():
    found = stages(holding(heart_rate=120, vco2=VO2, work_rate=100), hr_peak=160)
    assert (found.peak["vo2"], found.peak["heart_rate"]) == (2050, 160)
    assert not {"rer", "o2_pulse", "work_rate"} & set(found.peak)
    assert [found.vt1[name] for name in ("vo2", "heart_rate", "work_rate", "time")] == [1200, 121, 75, VT1]
    assert stages(holding(), vo2_peak=None).peak == stages(holding(), vt1=None).vt1 == {}
    assert stages(holding(), vt1_time=None).vt1 == {}


def test_without_a_recovery_the_window_of_peak_vo2_ends_the_exercise():
    assert stages(with_phases(holding(), recovery=None)).peak["time"] == 700


def test_peak_ventilation_is_the_highest_mean_of_exercise():
    ventilation = during(600, 629, 90e3, 60e3) + during(730, 800, 50e3, 0)
    assert stages(holding(ve=ventilation)).peak["ve"] == pytest.approx(90e3)


def test_means_of_exercise_take_in_the_warm_up_and_need_thirty_seconds():
    test = holding(pet_co2=during(60, 100, 44, 40))
    assert exercise_means(test, "pet_co2").max() == pytest.approx(40)
    assert exercise_means(with_phases(test, warmup=Phase(50, START, "user")), "pet_co2").max() == pytest.approx(44)
    ramps = (Phase(START, START + 30, "user"), Phase(START, START + 29, "user"), None)
    assert [exercise_means(with_phases(test, ramp=ramp), "pet_co2") is None for ramp in ramps] == [False, True, True]


def test_rest_needs_twenty_seconds():
    rests = (Phase(100, START, "user"), Phase(101, START, "user"), None)
    assert [bool(stages(with_phases(holding(), rest=rest)).rest) for rest in rests] == [True, False, False]


@pytest.mark.parametrize(("breaths", "vo2", "is_rest"), [(30, 900, True), (9, 905, False), (8, 905, True)])
def test_a_pause_after_exercise_is_no_rest(breaths, vo2, is_rest):
    test = holding()
    earlier = replace(test.breaths, vo2=during(11, 10 + breaths, vo2, VO2))
    assert bool(stages(replace(test, breaths=earlier)).rest) == is_rest


@pytest.mark.parametrize(("rows", "jump", "given"), [(20, 45, True), (7, 46, False), (6, 46, True), (6, -40, True)])
def test_an_erratic_heart_rate_is_left_out(rows, jump, given):
    assert ("heart_rate" in stages(holding(heart_rate=during(81, 80 + rows, 70 + jump, 70))).rest) == given


def test_a_leak_through_the_window_leaves_its_values_out():
    assert stages(replace(holding(), leaks=((70.0, 110.0),))).rest == {}


@pytest.mark.parametrize(("last_row", "given"), [(675, True), (674, False)])
def test_a_channel_that_ended_early_says_nothing_of_the_peak(last_row, given):
    assert ("spo2" in stages(holding(spo2=during(0, last_row, 97, np.nan))).peak) == given


@pytest.mark.parametrize(
    ("name", "lowest", "highest", "channels"),
    [
        ("ve", 1e3, 300e3, lambda value: {"ve": value}),
        ("breathing_rate", 2, 120, lambda value: {"breathing_rate": value}),
        ("pet_co2", 10, 75, lambda value: {"pet_co2": value}),
        ("heart_rate", 25, 235, lambda value: {"heart_rate": value}),
        ("spo2", 50, 100, lambda value: {"spo2": value}),
        ("rer", 0.5, 1.7, lambda value: {"vco2": 300 * value}),
        ("ve_vo2", 10, 150, lambda value: {"ve": 300 * value}),
        ("ve_vco2", 10, 150, lambda value: {"ve": 200 * value, "vco2": 200}),
    ],
)
def test_what_no_person_could_show_is_left_out(name, lowest, highest, channels):
    values = (0, 0.999 * lowest, lowest, highest, 1.001 * highest)
    assert [name in stages(holding(**channels(value))).rest for value in values] == [False, False, True, True, False]


@pytest.mark.parametrize(("pet_co2", "given"), [(32.0, True), (31.9, False)])
def test_mixed_expired_co2_is_not_taken_for_end_tidal(pet_co2, given):
    # At a V̇E/V̇CO₂ of 30 the mixed expired pressure is 28.77 mmHg.
    assert ("pet_co2" in stages(holding(ve=7500, vco2=250, pet_co2=pet_co2)).rest) == given


@pytest.mark.parametrize(("stage", "first", "last"), [("vt1", 340, 460), ("peak", 540, 780)])
def test_a_pressure_must_be_taken_near_its_stage(stage, first, last):
    counted = [
        "systolic" in getattr(stages(holding((time, 180))), stage) for time in (first - 1, first, last, last + 1)
    ]
    assert counted == [False, True, True, False]


def test_in_a_short_test_an_early_pressure_is_not_that_of_vt1_or_peak():
    def found(time):
        return stages(with_phases(holding((time, 130)), recovery=Phase(280, 900, "user")), vt1_time=150.0)

    assert ["systolic" in found(time).peak for time in (199, 200)] == [False, True]
    assert ["systolic" in found(time).vt1 for time in (119, 121)] == [False, True]


def test_the_nearest_pressure_is_taken_and_an_entered_one_replaces_it():
    test = holding((20, 130), (100, 120), (125, 140), (600, 190), (700, 180), (710, 170))
    found = stages(test)
    assert [(each["systolic"], each["diastolic"]) for each in (found.rest, found.peak)] == [(120, 60), (170, 85)]
    entered = stages(test, Patient(peak_systolic_mmhg=200, rest_diastolic_mmhg=75))
    assert (entered.peak["systolic"], entered.peak.get("diastolic"), entered.rest["diastolic"]) == (200, None, 75)


@pytest.mark.parametrize(("every_s", "is_new"), [(30, False), (31, True)])
def test_a_pressure_that_the_cart_repeats_in_its_rows_is_no_new_reading(every_s, is_new):
    found = stages(holding(*((time, 120) for time in range(0, 900, every_s))))
    assert found.rest["systolic"] == 120 and ("systolic" in found.peak) == is_new


def test_the_oxygen_pulse_at_vt1_is_that_of_the_thresholds_own_values():
    assert stages(holding(heart_rate=140)).vt1["o2_pulse"] == pytest.approx(1200 / 121)


def test_ventilation_at_stpd_is_left_out_with_its_ratios():
    test = holding(ve=9000, vco2=250)
    at_stpd = replace(test, recording=replace(test.recording, ventilation_in_stpd=True))
    assert set(stages(test).rest) - set(stages(at_stpd).rest) == {"ve", "ve_vo2", "ve_vco2"}


def test_a_file_without_a_cuff_gives_no_pressure():
    assert "systolic" not in stages(prepared()).peak


def test_a_channels_first_row_stands_for_the_seconds_before_it():
    late = np.select([TIME < 100, TIME == 100], [np.nan, 90], 97)
    assert stages(holding(spo2=late)).rest["spo2"] == 90


@pytest.mark.parametrize(
    ("vo2", "mass_kg", "is_rest"),
    [(629, 70, True), (631, 70, False), (889, 135, True), (891, 135, False), (749, None, True), (751, None, False)],
)
def test_what_is_too_high_for_rest_gives_no_resting_values(vo2, mass_kg, is_rest):
    test = holding((100, 130), heart_rate=90)
    test = replace(test, vo2=replace(test.vo2, values=np.maximum(VO2, vo2)))
    found = stages(test, Patient(mass_kg=mass_kg))
    assert set(found.rest) == ({"vo2", "heart_rate", "o2_pulse", "systolic", "diastolic"} if is_rest else set())
    assert (found.no_rest and found.no_rest.code) == (None if is_rest else "too_high_for_rest")


def test_the_pressure_response_is_read_from_the_readings_of_exercise():
    readings = (30, 150), (110, 140), (300, 134), (500, 170), (700, 160)
    assert stages(holding(*readings, (END + 61, 200))).pressures == Pressures(140, 170, 134, 85)
    assert stages(holding()).pressures == Pressures()


def test_a_reading_just_after_exercise_may_be_the_highest_but_shows_no_fall():
    assert stages(holding((110, 140), (500, 170), (END + 60, 200))).pressures == Pressures(140, 200, 170, 100)
    assert stages(holding((110, 140), (500, 170), (END + 1, 100))).pressures == Pressures(140, 170, 170, 85)


def test_entered_pressures_replace_those_of_rest_and_peak_in_the_response():
    entered = Patient(rest_systolic_mmhg=135, peak_systolic_mmhg=95, peak_diastolic_mmhg=60)
    assert stages(holding((110, 140), (500, 170), (700, 260)), entered).pressures == Pressures(135, 170, 95, 85)
    assert stages(holding(), entered).pressures == Pressures(135, 95, 95, 60)
    assert stages(holding((700, 260)), Patient(peak_diastolic_mmhg=90)).pressures.highest_diastolic == 90
