"""RER and the ventilatory slopes, on one row a second with relations that were set by hand."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from kinetics_core import Corrections, Recording, analyse, read
from kinetics_core.breaths.phases import Phase
from kinetics_core.ramp import gas_exchange
from kinetics_core.ramp.peak import find_peak
from kinetics_core.ramp.prepared import attempt, prepare
from kinetics_core.reasons import Cause
from tests.conftest import shared_folder
from tests.ramp.drawn import drawn, level, outcome

TIME = np.arange(0.0, 901)
START, END = 120, 720
VO2 = np.interp(TIME, [START, END, 900], [300, 2100, 600])


@cache
def prepared():
    corrections = Corrections(ramp_start=START, recovery_start=END, kind="incremental")
    test = prepare(Recording(time=TIME, channels={"vo2": VO2}), corrections)
    return replace(test, breaths=replace(test.breaths, time=TIME, vo2=VO2, rows=np.arange(len(TIME))))


def holding(ramp_s=END - START, stpd=False, **channels):
    test, channels = prepared(), {"vo2": VO2, "vco2": VO2, "ve": 3000 + 32 * VO2} | channels
    phases = replace(test.phases, ramp=Phase(START, START + ramp_s, "user"))
    return replace(test, recording=replace(test.recording, channels=channels, ventilation_in_stpd=stpd), phases=phases)


def slope(test, *window):
    return attempt(lambda: gas_exchange.ventilatory_slope(test, *window)).estimate


def test_rer_is_that_of_the_last_thirty_seconds_of_exercise():
    test = holding(vco2=VO2 * np.where((TIME >= END - 30) & (TIME <= END), 1.15, 1.6))
    assert gas_exchange.rer_peak(test, find_peak(test)).value == pytest.approx(1.15, abs=1e-6)


def test_a_slope_keeps_to_its_window():
    bent = holding(ve=32 * VO2 + 20 * np.maximum(VO2 - VO2[600], 0) + np.where(TIME < START + 60, 9000, 0))
    assert slope(bent, 60, 600).value == pytest.approx(32) and slope(bent, 60).value > 33


@pytest.mark.parametrize(("ramp_s", "status"), [(119, "unavailable"), (120, "caution"), (179, "caution"), (180, "ok")])
def test_a_brief_exercise_gives_its_slopes_with_a_caution(ramp_s, status):
    test = holding(ramp_s)
    assert slope(test).status == attempt(lambda: gas_exchange.oues(test)).estimate.status == status
    assert slope(test).has(gas_exchange.BRIEF_EXERCISE) == (status == "caution")


def test_a_line_needs_a_minute_before_compensation():
    assert slope(holding(), 60, START + 120).value == pytest.approx(32)
    assert slope(holding(), 60, START + 119).has(gas_exchange.EARLY_COMPENSATION)


@pytest.mark.parametrize(("correlation", "given"), [(0.71, True), (0.69, False)])
def test_a_slope_needs_a_line_through_the_breaths(correlation, given):
    scatter = 32 * VO2[START : END + 1].std() * np.sqrt(1 / correlation**2 - 1) * (-1) ** TIME
    assert slope(holding(ve=30e3 + 32 * VO2 + scatter)).has(gas_exchange.SCATTERED) != given


@pytest.mark.parametrize("channel", ["ve", "vco2"])
def test_a_frozen_channel_gives_no_slope(channel):
    assert slope(holding(**{channel: np.full(len(TIME), 1000.0)})).has(gas_exchange.SCATTERED)


def test_no_slope_at_stpd_or_without_a_rising_load():
    assert slope(holding(stpd=True)).has(gas_exchange.VENTILATION_AT_STPD)
    assert slope(replace(holding(), kind="constant_load")).has(gas_exchange.NO_RISING_LOAD)


def test_a_doubtful_boundary_bears_on_the_slope_unless_it_is_the_warm_ups():
    doubt = Cause("doubt", "In doubt")()
    statuses = [slope(replace(holding(), misfits={name: doubt})).status for name in ("warmup", "ramp")]
    assert statuses == ["ok", "caution"]


def test_a_patient_who_stops_in_the_second_stage_gets_a_slope():
    analysis = analyse(read(shared_folder("clinic") / "patients" / "hf_5.xlsx"))
    assert analysis.estimates["ve_vco2_slope_full"].reason_codes == ("brief_exercise",)
    assert analysis.readings["ve_vco2_slope_full"].degree == "markedly_raised"


def test_the_whole_slope_starts_with_the_ramp():
    assert slope(holding(ve=32 * VO2 + np.where(TIME == START, 9000, 0))).value < 31.97


def lowest_ratio_of(ratio, **options):
    channels = {"vco2": level(1000), "ve": lambda time: 1000 * ratio(time)}
    return outcome(gas_exchange.lowest_ratio, drawn(channels=channels, **options))


def test_the_lowest_ratio_is_that_of_a_whole_minute_of_exercise():
    assert lowest_ratio_of(level(36, (600, 659, 30), (0, 179, 20), (961, 1140, 20))).value == pytest.approx(30)
    assert lowest_ratio_of(level(36, (600, 629, 30))).value == pytest.approx(33)


def test_a_minute_with_a_leak_cannot_give_the_lowest_ratio():
    assert lowest_ratio_of(level(36, (600, 659, 30)), leaks=((580, 680),)).value == pytest.approx(36)
