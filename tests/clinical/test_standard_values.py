"""Rest, VT1 and peak, and the values made from them, on channels that were set by hand."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from kinetics_core import Corrections, Estimate, Patient, analyse, read, to_json
from kinetics_core.clinical import standard_values as standard
from kinetics_core.norms.predictions import DETAILS_MISSING
from tests.conftest import shared_folder
from tests.made import recording, with_channels

MAN = Patient(age=60, sex="m", mass_kg=80, height_cm=175)
MISSING = Estimate.unavailable(standard.NO_PEAK_PRESSURE)


@cache
def known():
    """Rest until 180 s and exercise until 960 s. Each channel holds one level at rest, in the middle and at the end."""
    source = recording(patient=MAN)

    def levels(rest, middle, end):
        return np.interp(source.time, [185, 300, 850, 920, 965, 1100], [rest, middle, middle, end, end, rest])

    return with_channels(
        source,
        ve=source.channels["vco2"] * 30,
        breathing_rate=levels(14, 25, 40),
        pet_co2=levels(36, 42, 38),
        spo2=levels(98, 96, 93),
        heart_rate=np.interp(source.time, [180, 930, 960, 1140], [70, 150, 150, 100]),
    )


def with_pressures(*readings):
    times, systolic, diastolic = np.array(readings, float).T
    return replace(known(), vital_signs={"systolic": (times, systolic), "diastolic": (times, diastolic)})


def test_each_stage_holds_the_levels_that_were_set():
    analysis = analyse(known(), corrections=Corrections(vt1=1400))
    stages, values = analysis.stages, {id: each.value for id, each in analysis.estimates.items()}
    expected = {"breathing_rate": (14, 25, 40), "pet_co2": (36, 42, 38), "spo2": (98, 96, 93), "ve_vco2": (30, 30, 30)}
    for name, levels in expected.items():
        assert [stage[name] for stage in (stages.rest, stages.vt1, stages.peak)] == pytest.approx(levels, abs=0.1)
    assert stages.vt1["heart_rate"] == pytest.approx(70 + 80 * (stages.vt1["time"] - 180) / 750, abs=1)
    assert stages.vt1["o2_pulse"] == 1400 / stages.vt1["heart_rate"]
    assert (stages.peak["vo2"], stages.peak["rer"]) == (values["vo2_peak"], values["rer_peak"])
    assert (values["hr_rest"], values["pet_co2_rest"], values["pet_co2_rise"]) == pytest.approx((70, 36, 6), abs=0.1)
    assert values["chronotropic_index"] == pytest.approx((150 - 70) / (220 - 60 - 70), abs=0.01)
    assert values["ve_peak"] == pytest.approx(30 * stages.peak["vco2"] / 1000, rel=0.01)
    assert to_json(analysis)["stages"]["peak"]["ve_l_min"] == pytest.approx(values["ve_peak"])


def test_the_table_has_no_empty_row():
    table = analyse(with_channels(with_pressures((100, 120, 80)), spo2=None)).report.stages
    header, rows = table.header, table.rows
    cells = {row[0]: row[1:] for row in rows}
    assert header[1] == "Rest" and header[-1] == "Peak" and "SpO₂ (%)" not in cells
    assert (cells["Blood pressure (mmHg)"][0], cells["Blood pressure (mmHg)"][-1]) == ("120/80", "–")
    assert cells["Time into exercise (min:s)"][-1] == "13:00"


def test_ventilation_at_stpd_gives_no_reserve():
    analysis = analyse(replace(known(), ventilation_in_stpd=True), Patient(fev1_l=3))
    assert analysis.estimates["breathing_reserve"].value is None and "ve_vco2" not in analysis.stages.peak


def test_breathing_reserve_prefers_a_measured_mvv():
    reserves = [
        standard.breathing_reserve(Estimate.of(60), Patient(**details)).value
        for details in ({"fev1_l": 2}, {"fev1_l": 2, "mvv_l_min": 100}, {})
    ]
    assert reserves == [25, 40, None]


def test_the_powers_take_their_parts_doubts_and_reasons():
    pressure, doubtful = Estimate.of(160), Estimate.of(40).cautioned("A gap.")
    for power, value in ((standard.circulatory_power, 6400), (standard.ventilatory_power, 4)):
        assert (power(pressure, doubtful).value, power(pressure, doubtful).status) == (value, "caution")
        assert power(MISSING, doubtful) == power(pressure, MISSING) == MISSING


@pytest.mark.parametrize(("rest", "index"), [(130, 0.5), (131, None)])
def test_the_chronotropic_index_needs_room(rest, index):
    assert standard.chronotropic_index(Estimate.of(140), Estimate.of(rest), Patient(age=70)).value == index


def test_the_chronotropic_index_goes_by_220_minus_age_on_a_beta_blocker_too():
    blocked = replace(MAN, diagnosis="HFrEF", beta_blocker=True)
    rate = np.interp(known().time, [180, 930, 960, 1140], [70, 115, 115, 90])
    analysis = analyse(with_channels(known(), heart_rate=rate), blocked)
    assert analysis.estimates["chronotropic_index"].value == pytest.approx(45 / 90, abs=0.01)
    reading = analysis.readings["chronotropic_index"]
    assert (reading.verdict, reading.uncertain) == ("abnormal", False)


def test_real_patients():
    failing, obese = (analyse(read(shared_folder("clinic") / "patients" / f"{name}.xlsx")) for name in ("hf_1", "ms_7"))
    assert failing.heart_failure.known and failing.classes["ventilatory"].name == "IV" and failing.myers.lowest == 7
    assert failing.readings["ve_vco2_slope_full"].degree == "markedly_raised"
    assert obese.myers is None and obese.readings["vo2_peak"].verdict == "normal"
    percentages = [each.readings["vo2_peak"].percent_of_predicted for each in (failing, obese)]
    assert percentages == pytest.approx([83, 91], abs=1)


def test_a_missing_part_gives_its_own_reason():
    no_age = Patient()
    assert standard.chronotropic_index(Estimate.of(140), Estimate.of(70), no_age).has(DETAILS_MISSING)
    without = analyse(with_channels(known(), pet_co2=None)).estimates
    assert without["pet_co2_rest"].has(standard.NO_PET_CO2) and without["pet_co2_rise"].has(standard.NO_PET_CO2)
    only_at_rest = analyse(with_channels(known(), pet_co2=np.where(known().time < 200, 36, np.nan))).estimates
    assert only_at_rest["pet_co2_rest"].value == 36 and only_at_rest["pet_co2_rise"].has(standard.NO_PET_CO2)


def test_the_chronotropic_index_needs_both_heart_rates():
    rate, predicted = Estimate.of(100), MAN
    assert standard.chronotropic_index(MISSING, rate, predicted) == MISSING
    assert standard.chronotropic_index(rate, MISSING, predicted) == MISSING


def test_a_rise_of_end_tidal_carbon_dioxide_needs_its_value_at_rest():
    estimates = analyse(with_channels(known(), pet_co2=np.where(known().time > 200, 40, np.nan))).estimates
    assert estimates["pet_co2_rise"].value is None and estimates["pet_co2_rise"].has(standard.NO_REST)


def test_the_ratio_at_the_threshold_is_read_where_the_threshold_stands():
    source = recording()
    source = with_channels(source, ve=source.channels["vco2"] * np.interp(source.vo2, [1000, 2000], [25, 35]))
    estimate = analyse(source, corrections=Corrections(vt1=1500)).estimates["ve_vco2_at_vt1"]
    assert (estimate.value, estimate.status) == (pytest.approx(30, abs=0.2), "ok")
    estimates = analyse(with_channels(source, vco2=None)).estimates
    assert estimates["ve_vco2_at_vt1"].reason_codes == estimates["vt1"].reason_codes


def test_pedalling_is_not_taken_for_rest():
    estimates = analyse(recording(rest_vo2=800)).estimates
    for id in ("hr_rest", "chronotropic_index", "pet_co2_rest", "pet_co2_rise"):
        assert estimates[id].reason_codes == ("too_high_for_rest",)
