"""The standard values that join the measurements with predictions, or with what the physician has entered."""

from collections.abc import Mapping

from kinetics_core.estimate import Estimate
from kinetics_core.norms.predictions import DETAILS_MISSING, FOR_ADULTS
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.ramp.prepared import RampTest
from kinetics_core.ramp.stage_values import exercise_means
from kinetics_core.ramp.stages import Stages
from kinetics_core.reasons import Cause

NO_REST = Cause("no_resting_value", "No steady {quantity} was recorded at rest before exercise")
NO_PET_CO2 = Cause("no_pet_co2", "The file has no PETCO₂ for this test")
NO_PEAK_VENTILATION = Cause("no_peak_ventilation", "The file has no usable ventilation at the end of exercise")
NO_RATIO_AT_VT1 = Cause("no_ratio_at_vt1", "The file has no usable ventilation at the first threshold")
NO_SPIROMETRY = Cause("no_spirometry", "Neither FEV₁ nor MVV is known", "enter one in the details")
NO_PEAK_PRESSURE = Cause("no_peak_pressure", "Blood pressure at peak is not known", "enter it in the details")
NO_HEART_RATE_RESERVE = Cause("no_heart_rate_reserve", "The resting heart rate lies too near the predicted peak")

MVV_PER_FEV1 = 40.0  # L/min for each litre: the practical guide, doi 10.1186/s12931-021-01895-6
_RATE_AT_BIRTH = 220.0  # Dobre et al., PMC3858021
# Our choice: with less room between rest and the predicted peak, a few beats swing the index across its limit.
_LEAST_RESERVE_BEATS = 20.0


def standard_values(
    test: RampTest,
    measured: Mapping[str, Estimate],
    stages: Stages,
    patient: Patient,
) -> dict[str, Estimate]:
    """By parameter id, for the group `STANDARD` of the parameters."""
    resting_rate = _checked("hr_rest", _at_rest(stages, "heart_rate", "heart rate"))
    ventilation = _checked("ve_peak", _of(stages.peak.get("ve"), NO_PEAK_VENTILATION).scaled(1e-3))
    pressure = _checked("systolic_peak", _of(stages.peak.get("systolic"), NO_PEAK_PRESSURE))
    resting_pet_co2 = _checked("pet_co2_rest", _resting_pet_co2(test, stages))
    values = {
        "hr_rest": resting_rate,
        "chronotropic_index": chronotropic_index(measured["hr_peak"], resting_rate, patient),
        "ve_peak": ventilation,
        "ve_vco2_at_vt1": _ratio_at_vt1(stages, measured["vt1"]),
        "breathing_reserve": breathing_reserve(ventilation, patient),
        "pet_co2_rest": resting_pet_co2,
        "pet_co2_rise": _pet_co2_rise(test, resting_pet_co2),
        "systolic_peak": pressure,
        "circulatory_power": circulatory_power(pressure, measured["vo2_peak_per_kg"]),
        "ventilatory_power": ventilatory_power(pressure, measured["ve_vco2_slope_full"]),
    }
    if patient.lowest_spo2_percent is not None:
        values["spo2_lowest"] = Estimate.of(patient.lowest_spo2_percent)
    return {id: _checked(id, estimate) for id, estimate in values.items()}


def chronotropic_index(peak: Estimate, rest: Estimate, patient: Patient) -> Estimate:
    """Against 220 − age, whatever predicts the peak heart rate: Dobre's limit belongs to that formula alone."""
    if peak.value is None or rest.value is None:
        return _first_missing(peak, rest)
    if patient.age is None or patient.is_child:
        return Estimate.unavailable(FOR_ADULTS if patient.is_child else DETAILS_MISSING(details="age"))
    reserve = _RATE_AT_BIRTH - patient.age - rest.value
    if reserve < _LEAST_RESERVE_BEATS:
        return Estimate.unavailable(NO_HEART_RATE_RESERVE)
    return Estimate.of((peak.value - rest.value) / reserve).cautioned(*peak.reasons)


def breathing_reserve(ventilation_l_min: Estimate, patient: Patient) -> Estimate:
    """In % of the maximal voluntary ventilation, which is taken from FEV₁ where it was not measured."""
    capacity = patient.mvv_l_min or (patient.fev1_l and MVV_PER_FEV1 * patient.fev1_l)
    if ventilation_l_min.value is None:
        return ventilation_l_min
    if not capacity:
        return Estimate.unavailable(NO_SPIROMETRY)
    return Estimate.of(100 * (1 - ventilation_l_min.value / capacity))


def circulatory_power(pressure: Estimate, peak_per_kg: Estimate) -> Estimate:
    if pressure.value is None or peak_per_kg.value is None:
        return _first_missing(pressure, peak_per_kg)
    return Estimate.of(pressure.value * peak_per_kg.value).cautioned(*peak_per_kg.reasons)


def ventilatory_power(pressure: Estimate, slope: Estimate) -> Estimate:
    if pressure.value is None or slope.value is None:
        return _first_missing(pressure, slope)
    return Estimate.of(pressure.value / slope.value).cautioned(*slope.reasons)


def _resting_pet_co2(test: RampTest, stages: Stages) -> Estimate:
    if "pet_co2" not in test.recording.channels:
        return Estimate.unavailable(NO_PET_CO2)
    return _at_rest(stages, "pet_co2", "PETCO₂")


def _at_rest(stages: Stages, name: str, words: str) -> Estimate:
    if name not in stages.rest:
        return Estimate.unavailable(stages.no_rest or NO_REST(quantity=words))
    return Estimate.of(stages.rest[name])


def _ratio_at_vt1(stages: Stages, vt1: Estimate) -> Estimate:
    # It is as sure as the threshold.
    if vt1.value is None:
        return _first_missing(vt1)
    return _of(stages.vt1.get("ve_vco2"), NO_RATIO_AT_VT1).cautioned(*vt1.reasons)


def _pet_co2_rise(test: RampTest, rest: Estimate) -> Estimate:
    """From rest to the highest in exercise, since PETCO₂ falls again with respiratory compensation."""
    if rest.value is None:
        return rest
    means = exercise_means(test, "pet_co2")
    return Estimate.unavailable(NO_PET_CO2) if means is None else Estimate.of(means.max() - rest.value)


def _of(value: float | None, lacking: Cause) -> Estimate:
    return Estimate.unavailable(lacking) if value is None else Estimate.of(value)


def _checked(id: str, estimate: Estimate) -> Estimate:
    return PARAMETERS[id].checked(estimate)


def _first_missing(*estimates: Estimate) -> Estimate:
    missing = next(estimate for estimate in estimates if estimate.value is None)
    return Estimate(None, None, "unavailable", missing.reason, reasons=missing.reasons)
