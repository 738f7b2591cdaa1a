"""Whether the effort was maximal, by peak RER."""

from dataclasses import dataclass
from typing import Literal

from kinetics_core.clinical.diagnosis import heart_failure_of
from kinetics_core.estimate import Estimate
from kinetics_core.patient import Patient

# (From this age, lowest maximal RER): Wagner et al., Med Sci Sports Exerc 2020;52:1915. It gives none for 70+.
_LOWEST_RER_BY_AGE = ((60, 1.06), (40, 1.10), (20, 1.13))
YOUNGEST_Y = _LOWEST_RER_BY_AGE[-1][0]
# Maximal above this: ISHLT listing criteria, 2016.
HEART_FAILURE_RER = 1.05
# Our choice: a few dropped breaths, or a cart's averaging, move the mean RER of 30 s by about this much.
_RER_DOUBT = 0.01

Grounds = Literal["heart_failure", "age", "no_vco2", "not_measured", "age_unknown", "too_young"]


@dataclass(frozen=True)
class Effort:
    """`grounds` names the criterion, or says why there is none. `edge` is the criterion's RER."""

    level: Literal["maximal", "submaximal", "unknown"]
    grounds: Grounds = "not_measured"
    edge: float | None = None
    uncertain: bool = False


def judge_effort(rer: Estimate, patient: Patient, has_vco2: bool) -> Effort:
    if rer.value is None:
        return Effort("unknown", "not_measured" if has_vco2 else "no_vco2")
    grounds: Grounds = "heart_failure" if heart_failure_of(patient).known else "age"
    if grounds == "heart_failure":
        edge = HEART_FAILURE_RER
    elif patient.age is None:
        return Effort("unknown", "age_unknown")
    elif patient.age < YOUNGEST_Y:
        return Effort("unknown", "too_young")
    else:
        edge = next(lowest for age, lowest in _LOWEST_RER_BY_AGE if patient.age >= age)

    def is_maximal(value: float) -> bool:
        shown = round(value, 2)  # the figure that is judged is the one that is shown
        return shown > edge if grounds == "heart_failure" else shown >= edge

    uncertain = rer.status == "caution" or is_maximal(rer.value - _RER_DOUBT) != is_maximal(rer.value + _RER_DOUBT)
    return Effort("maximal" if is_maximal(rer.value) else "submaximal", grounds, edge, uncertain)
