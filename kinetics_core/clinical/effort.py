"""Whether the effort was maximal, by peak RER."""

from dataclasses import dataclass
from typing import Literal

from kinetics_core.estimate import Estimate
from kinetics_core.patient import Patient

# (From this age, lowest maximal RER): Wagner et al., Med Sci Sports Exerc 2020;52:1915. It gives none for 70+.
_BY_AGE = ((60, 1.06), (40, 1.10), (20, 1.13))
# Maximal above this: ISHLT listing criteria, 2016.
_HEART_FAILURE = 1.05


@dataclass(frozen=True)
class Effort:
    level: Literal["maximal", "submaximal", "unknown"]
    basis: str  # a clause that gives the grounds


def judge_effort(rer: Estimate, patient: Patient, has_vco2: bool) -> Effort:
    if rer.value is None:
        return Effort("unknown", "peak RER could not be measured" if has_vco2 else "the file has no V̇CO₂")
    # The figure that is judged is the one that is shown.
    value = round(rer.value, 2)
    measured = f"peak RER {value:.2f}" + (", to be read with caution" if rer.status == "caution" else "")
    if patient.nyha is not None:
        maximal, criterion = value > _HEART_FAILURE, f"criterion in heart failure: over {_HEART_FAILURE:.2f}"
    elif patient.age is None:
        return Effort("unknown", f"{measured}; the criterion depends on age, which is not known")
    elif patient.age < _BY_AGE[-1][0]:
        return Effort("unknown", f"{measured}; there is no criterion under {_BY_AGE[-1][0]} years")
    else:
        needed = next(limit for age, limit in _BY_AGE if patient.age >= age)
        maximal, criterion = value >= needed, f"criterion at this age: at least {needed:.2f}"
    return Effort("maximal" if maximal else "submaximal", f"{measured}; {criterion}")
