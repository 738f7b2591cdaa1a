"""What each channel showed over one stretch of a test."""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.prepared import RampTest, Withheld
from kinetics_core.ramp.saturation import POSSIBLE_SPO2

WINDOW_S = 30  # as for peak V̇O₂
# A row further than this from a window says nothing about it.
_LONGEST_SILENCE_S = 30.0
# A heart rate that spans more than this within a minute of steady state is a strap that loses contact.
_ERRATIC_BEATS = 45.0

# Mixed expired CO₂ pressure is this constant over V̇E/V̇CO₂. Dead space, the mask's included, keeps it at least this
# share below the end-tidal pressure.
_BTPS_PRESSURE_MMHG, _LEAST_DEAD_SPACE = 863.0, 0.1

_AVERAGED = ("vco2", "ve", "breathing_rate", "pet_co2")
# A median passes over a dropout, and gives a load that was really set.
_BY_MEDIAN = ("heart_rate", "spo2", "work_rate", "speed", "grade")
# Beyond these a value is a lost signal or a wrong unit, whether at rest or at peak.
_POSSIBLE = {
    "ve": (1e3, 300e3),
    "breathing_rate": (2, 120),
    "pet_co2": (10, 75),
    "heart_rate": (25, 235),
    "spo2": POSSIBLE_SPO2,
    "rer": (0.5, 1.7),
    "ve_vo2": (10, 150),
    "ve_vco2": (10, 150),
}

# More than anyone uses while sitting or standing, in mL/min. It is our own limit: 4 mL/kg/min, and room for restless
# people, for children and for the noise of a short rest. Unloaded pedalling may pass under it.
_MOST_AT_REST, _MOST_AT_REST_PER_KG = 350.0, 4.0
_MASS_IF_UNKNOWN_KG = 100.0

Values = dict[str, float]


def is_too_high_for_rest(vo2: float, mass_kg: float | None) -> bool:
    return vo2 > _MOST_AT_REST + _MOST_AT_REST_PER_KG * (mass_kg or _MASS_IF_UNKNOWN_KG)


def exercise_means(test: RampTest, name: str) -> FloatArray | None:
    """Every rolling 30-s mean of a channel during exercise. None where the file lacks it."""
    try:
        start, stop = test.exercise()
        channel = test.channel_over(name, name, start, stop)
    except Withheld:
        return None
    each_second = np.interp(seconds(start, stop), *channel)
    return np.convolve(each_second, np.full(WINDOW_S, 1 / WINDOW_S), "valid") if stop - start >= WINDOW_S else None


def values_over(test: RampTest, start: float, stop: float) -> Values:
    """Nothing where a gap, a leak or an exclusion takes much of the window."""
    try:
        test.faults(start, stop)
    except Withheld:
        return {}
    grid = seconds(start, stop)
    values = {"vo2": float(test.vo2.at(grid).mean())}
    for name in (*_AVERAGED, *_BY_MEDIAN):
        channel = test.channel(name)
        if channel is None or np.abs(channel[0] - (start + stop) / 2).min() > _LONGEST_SILENCE_S:
            continue
        if name in _AVERAGED:
            values[name] = float(np.interp(grid, *channel).mean())
            continue
        held = np.sort(channel[1][np.maximum(np.searchsorted(channel[0], grid, "right") - 1, 0)])
        tenth = len(held) // 10
        if name != "heart_rate" or held[-1 - tenth] - held[tenth] <= _ERRATIC_BEATS:
            values[name] = float(held[len(held) // 2])
    if test.recording.ventilation_in_stpd:
        values.pop("ve", None)
    values = _possible(values)
    values |= _possible(_ratios(values))
    if "pet_co2" in values and _is_mixed_expired(values["pet_co2"], values.get("ve_vco2")):
        del values["pet_co2"]
    return values


def _possible(values: Values) -> Values:
    def is_possible(name: str, value: float) -> bool:
        lowest, highest = _POSSIBLE.get(name, (-np.inf, np.inf))
        return lowest <= value <= highest

    return {name: value for name, value in values.items() if is_possible(name, value)}


def _is_mixed_expired(pet_co2: float, ve_vco2: float | None) -> bool:
    # A cart with a mixing chamber may export the CO₂ of mixed expired air under the name PETCO₂.
    return ve_vco2 is not None and _BTPS_PRESSURE_MMHG / ve_vco2 > (1 - _LEAST_DEAD_SPACE) * pet_co2


def _ratios(values: Values) -> Values:
    terms = {
        "rer": ("vco2", "vo2"),
        "o2_pulse": ("vo2", "heart_rate"),
        "ve_vo2": ("ve", "vo2"),
        "ve_vco2": ("ve", "vco2"),
    }
    return {
        name: values[above] / values[below]
        for name, (above, below) in terms.items()
        if above in values and values.get(below)
    }
