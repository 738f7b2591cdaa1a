"""Weber and ventilatory class. They grade a measurement, and are no diagnosis."""

from collections.abc import Mapping
from dataclasses import dataclass

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.limits import Band
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason

CLASSES_FOR_ADULTS = Cause("for_adults", "The classes are for adults")
SUBMAXIMAL_CLASS = Cause("submaximal_effort", "The effort was submaximal, so the true class may be better")
EFFORT_UNKNOWN = Cause("effort_unknown", "It is not known whether the effort was maximal")
REACHES_OTHER_CLASS = Cause("near_limit", "The 95% interval reaches into class {name}")


@dataclass(frozen=True)
class Classification:
    """`reasons` say why there is no class, or what to bear in mind where there is one."""

    parameter: str
    name: str | None = None
    reasons: tuple[Reason, ...] = ()


@dataclass(frozen=True)
class _Scale:
    """Each band is a class, the gravest first. A figure in none of them has the `best`."""

    parameter: str
    bands: tuple[Band, ...]
    best: str

    def class_of(self, figure: float) -> str:
        return next((band.degree for band in self.bands if band.holds(figure)), self.best)


# Weber's classes by the usual convention, with no primary source opened; the others by Arena 2007, PMID 17452607.
_WEBER = _Scale("vo2_peak_per_kg", (Band("under", 10, "D"), Band("under", 16, "C"), Band("up_to", 20, "B")), "A")
_VENTILATORY = _Scale(
    "ve_vco2_slope_full", (Band("from", 45, "IV"), Band("from", 36, "III"), Band("from", 30, "II")), "I"
)


def classify(estimates: Mapping[str, Estimate], patient: Patient, effort: Effort) -> dict[str, Classification]:
    effort_caveat = {"submaximal": SUBMAXIMAL_CLASS, "unknown": EFFORT_UNKNOWN}.get(effort.level)
    return {
        "weber": _graded(_WEBER, estimates, patient, effort_caveat),
        "ventilatory": _graded(_VENTILATORY, estimates, patient, None),
    }


def _graded(
    scale: _Scale, estimates: Mapping[str, Estimate], patient: Patient, effort_caveat: Cause | None
) -> Classification:
    parameter, estimate = PARAMETERS[scale.parameter], estimates[scale.parameter]
    if estimate.value is None:
        return Classification(parameter.id, reasons=estimate.reasons)
    if patient.is_child:
        return Classification(parameter.id, reasons=(CLASSES_FOR_ADULTS(),))
    # The figure that is graded is the one that is shown.
    name, *ends = (
        scale.class_of(round(value, parameter.decimals)) for value in (estimate.value, *(estimate.ci95 or ()))
    )
    reasons = [REACHES_OTHER_CLASS(name=end) for end in ends if end != name]
    if effort_caveat and name != scale.best:  # more effort could not better the best class
        reasons.insert(0, effort_caveat())
    return Classification(parameter.id, name, (*reasons, *estimate.reasons))
