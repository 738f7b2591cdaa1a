"""Every parameter that is measured on the breaths of a prepared test."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from kinetics_core.arrays import FloatArray
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.ramp import gas_exchange, heart_rate, onset, ramp_response, recovery, recovery_times
from kinetics_core.ramp.bin_timing import Method, allowing_for_bins
from kinetics_core.ramp.efficiency import efficiency_ranges, slope_below_rcp
from kinetics_core.ramp.oxygen_pulse import PulseShape, o2_pulse_shape
from kinetics_core.ramp.peak import Peak, find_peak, peak_vo2
from kinetics_core.ramp.prepared import Measured, RampTest, attempt
from kinetics_core.ramp.ranges import Range, recovery_ranges
from kinetics_core.ramp.remarks import remarks_on
from kinetics_core.ramp.saturation import spo2_lowest
from kinetics_core.ramp.thresholds import Thresholds, find_thresholds
from kinetics_core.reasons import Cause, Reason

NO_MASS = Cause("no_mass", "Body mass is not known", "enter it")

# Each method takes the test and its peak. It gives an estimate, or raises `Withheld` with the reason.
METHODS: dict[str, Method] = {
    "vo2_peak": peak_vo2,
    "off_reduction_60": allowing_for_bins(partial(recovery.off_reduction, after=60)),
    "off_reduction_120": allowing_for_bins(partial(recovery.off_reduction, after=120)),
    "off_drop_60": allowing_for_bins(partial(recovery.off_drop, after=60)),
    "off_drop_120": allowing_for_bins(partial(recovery.off_drop, after=120)),
    "off_slope": allowing_for_bins(recovery.off_slope),
    "tau_off": allowing_for_bins(recovery.tau_off, lowest=0),
    "off_time_12_5": allowing_for_bins(recovery_times.off_time_12_5, lowest=0),
    "off_half_time": allowing_for_bins(recovery_times.off_half_time, lowest=0),
    "off_delay": recovery_times.off_delay,
    "tau_on": allowing_for_bins(lambda test, _: onset.tau_on(test), lowest=0),
    "tau_on_deficit": allowing_for_bins(lambda test, _: onset.tau_on_deficit(test), lowest=0),
    "mrt_ramp": allowing_for_bins(lambda test, _: ramp_response.mrt_ramp(test), lowest=0),
    "vo2_work_slope": lambda test, _: ramp_response.vo2_work_slope(test),
    "work_rate_peak": lambda test, _: ramp_response.work_rate_peak(test),
    "rer_peak": gas_exchange.rer_peak,
    "ve_vco2_slope_full": lambda test, _: gas_exchange.ventilatory_slope(test),
    "ve_vco2_lowest": lambda test, _: gas_exchange.lowest_ratio(test),
    "oues": lambda test, _: gas_exchange.oues(test),
    "hr_peak": heart_rate.hr_peak,
    "hr_recovery_60": heart_rate.hr_recovery_60,
    "o2_pulse_peak": heart_rate.o2_pulse_peak,
    "spo2_lowest": lambda test, _: spo2_lowest(test),
}


@dataclass(frozen=True, eq=False)
class Measurements:
    estimates: Mapping[str, Estimate]
    curves: Mapping[str, tuple[FloatArray, FloatArray]]  # time and fitted V̇O₂, for values that are shown
    peak: Peak
    thresholds: Thresholds
    o2_pulse_shape: PulseShape | None
    ranges: Mapping[str, Range]  # for the values that decide on recovery and on ventilation
    remarks: Mapping[str, Reason]  # by parameter id


def measure(test: RampTest, mass_kg: float | None) -> Measurements:
    peak, thresholds = find_peak(test), find_thresholds(test)
    results = {id: attempt(partial(method, test, peak)) for id, method in METHODS.items()}
    results |= {
        "vo2_peak_per_kg": Measured(_per_kg(results["vo2_peak"].estimate, mass_kg)),
        "vt1": Measured(thresholds.vt1.estimate),
        "rcp": Measured(thresholds.rcp.estimate),
        "ve_vco2_slope": attempt(lambda: slope_below_rcp(test, thresholds)),
    }
    for id in ("tau_on", "tau_on_deficit"):
        results[id] = replace(results[id], estimate=onset.only_from_rest(test, results[id].estimate, mass_kg))
    estimates = {id: PARAMETERS[id].checked(result.estimate) for id, result in results.items()}
    curves = {id: result.curve for id, result in results.items() if result.curve and estimates[id].value is not None}
    ranges = recovery_ranges(test, peak, METHODS, estimates) | efficiency_ranges(test, thresholds, estimates)
    remarks = remarks_on(test, peak, estimates)
    return Measurements(estimates, curves, peak, thresholds, o2_pulse_shape(test, peak), ranges, remarks)


def _per_kg(peak: Estimate, mass_kg: float | None) -> Estimate:
    if mass_kg is None:
        return Estimate.unavailable(NO_MASS)
    return PARAMETERS["vo2_peak"].checked(peak).scaled(1 / mass_kg)
