"""What speaks for and against the four patterns of the practical guide's Table 2 (doi 10.1186/s12931-021-01895-6).

The patterns overlap, so none is chosen.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from kinetics_core.clinical.readings import Reading
from kinetics_core.clinical.readings.heart import RAISED_BY_LOW_RATE
from kinetics_core.clinical.safety import Safety

SOURCE = "Practical guide, doi 10.1186/s12931-021-01895-6, Table 2"

# A sign is True where its value is abnormal, and False where it is normal.
_PARAMETERS = {
    "peak_vo2": "vo2_peak",
    "vt1": "vt1",
    "o2_pulse": "o2_pulse_peak",
    "work_slope": "vo2_work_slope",
    "breathing_reserve": "breathing_reserve",
    "heart_rate": "hr_peak",
    "pet_co2": "pet_co2_rise",
    "saturation": "spo2_lowest",
}


@dataclass(frozen=True)
class _Pattern:
    abnormal: tuple[str, ...]
    may_be_abnormal: tuple[str, ...] = ()
    normal: tuple[str, ...] = ()


_LIMITED_CIRCULATION = ("peak_vo2", "vt1", "o2_pulse", "work_slope")
_PATTERNS = {
    "cardiovascular": _Pattern((*_LIMITED_CIRCULATION, "ecg_or_pressure"), ("ve_vco2",), ("breathing_reserve",)),
    "pulmonary_vascular": _Pattern(
        (*_LIMITED_CIRCULATION, "ve_vco2", "pet_co2", "saturation"), (), ("breathing_reserve",)
    ),
    "pulmonary": _Pattern(("peak_vo2", "vt1", "breathing_reserve", "ve_vco2", "heart_rate"), ("saturation",)),
    "unfit": _Pattern(("peak_vo2", "o2_pulse", "heart_rate"), ("vt1",), ("breathing_reserve",)),
}

Sign = tuple[str, bool]


@dataclass(frozen=True)
class Weighed:
    id: str
    speaking_for: tuple[Sign, ...]
    speaking_against: tuple[Sign, ...]


@dataclass(frozen=True)
class Patterns:
    weighed: tuple[Weighed, ...]
    borderline: tuple[str, ...]  # these signs count on neither side
    missing: tuple[str, ...]


def weigh_patterns(readings: Mapping[str, Reading], ventilation_id: str, safety: Safety) -> Patterns:
    """`ventilation_id` is the value that speaks for ventilatory efficiency."""
    verdicts = {sign: readings[id].verdict for sign, id in {**_PARAMETERS, "ve_vco2": ventilation_id}.items()}
    if readings["o2_pulse_peak"].has(RAISED_BY_LOW_RATE):
        verdicts["o2_pulse"] = "borderline"
    # Free text on the ECG is not interpreted, so it rules nothing out.
    is_clear = not safety.uncovered and not safety.has_free_text
    verdicts["ecg_or_pressure"] = "abnormal" if safety.is_cardiovascular else "normal" if is_clear else None
    signs = {sign: verdict == "abnormal" for sign, verdict in verdicts.items() if verdict in ("normal", "abnormal")}
    return Patterns(
        tuple(_weighed(id, pattern, signs) for id, pattern in _PATTERNS.items()),
        tuple(sign for sign, verdict in verdicts.items() if verdict == "borderline"),
        tuple(sign for sign, verdict in verdicts.items() if verdict is None),
    )


def _weighed(id: str, pattern: _Pattern, signs: Mapping[str, bool]) -> Weighed:
    expected = dict.fromkeys((*pattern.abnormal, *pattern.may_be_abnormal), True) | dict.fromkeys(pattern.normal, False)
    found = [(sign, signs[sign]) for sign in expected if sign in signs]
    return Weighed(
        id,
        tuple((sign, state) for sign, state in found if state == expected[sign]),
        tuple(
            (sign, state) for sign, state in found if state != expected[sign] and sign not in pattern.may_be_abnormal
        ),
    )
