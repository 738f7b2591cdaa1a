"""Weber and ventilatory class. They grade a measurement, and are no diagnosis."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from kinetics_core.clinical.effort import Effort
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient


@dataclass(frozen=True)
class Classification:
    """`note` is the reason where there is no class, and any caveat where there is one."""

    title: str
    name: str | None
    basis: str
    note: str | None
    scale: str
    source: str


def weber_class(per_kg: float) -> str:
    return "A" if per_kg > 20 else "B" if per_kg >= 16 else "C" if per_kg >= 10 else "D"


def ventilatory_class(slope: float) -> str:
    return "I" if slope < 30 else "II" if slope < 36 else "III" if slope < 45 else "IV"


def classify(estimates: Mapping[str, Estimate], patient: Patient, effort: Effort) -> dict[str, Classification]:
    def graded(id: str, grade: Callable[[float], str], caveat: str | None = None) -> tuple[str | None, str, str | None]:
        parameter, estimate = PARAMETERS[id], estimates[id]
        if estimate.value is None:
            return None, "", estimate.reason
        basis = f"{parameter.label}: {parameter.with_unit(estimate.value)}"
        if patient.is_child:
            return None, basis, "The classes are for adults."
        # The figure that is graded is the one that is shown.
        name, *ends = (grade(round(value, parameter.decimals)) for value in (estimate.value, *(estimate.ci95 or ())))
        reach = [f"The 95% interval reaches into class {end}." for end in ends if end != name]
        caveat = None if name == "A" else caveat  # more effort could not better it
        return name, basis, " ".join(filter(None, [caveat, *reach, estimate.reason])) or None

    effort_caveat = {
        "submaximal": "The effort was submaximal, so the true class may be better.",
        "unknown": "It is not known whether the effort was maximal.",
    }.get(effort.level)
    return {
        "weber": Classification(
            "Weber class", *graded("vo2_peak_per_kg", weber_class, effort_caveat),
            "A: over 20; B: 16–20; C: 10 to under 16; D: under 10 mL/kg/min", "the usual convention",
        ),
        "ventilatory": Classification(
            "Ventilatory class", *graded("ve_vco2_slope_full", ventilatory_class),
            "I: under 30; II: 30–35.9; III: 36–44.9; IV: from 45", "Arena et al. 2007, PMID 17452607",
        ),
    }  # fmt: skip
