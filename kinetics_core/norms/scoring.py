"""From an estimate to its z-score. The verdict is not decided here, but in `clinical/readings`."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

from kinetics_core.estimate import Estimate
from kinetics_core.norms.choice import other_ergometer, uncovered
from kinetics_core.norms.derived import size_caveat
from kinetics_core.norms.reference import Reference
from kinetics_core.parameters import PARAMETERS, RECOVERY_IDS
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import Ergometer

FineVerdict = Literal["normal", "probably normal", "inconclusive", "borderline", "possibly abnormal", "abnormal"]
# The percentiles that Wagner et al. 2021 draw. Calling the outer pair abnormal and the inner borderline is ours.
FLAG_Z = NormalDist().inv_cdf(0.97)
BORDERLINE_Z = NormalDist().inv_cdf(0.85)
_AFTER_EXERCISE = (*RECOVERY_IDS, "hr_recovery_60")

OTHER_RECOVERY = Cause("other_recovery", "Recovery was {used}; the reference used {reference} recovery")
EXTENDED_TAIL = Cause(
    "extended_tail", "This lies beyond the reference's outer percentiles; its tail is extended by a fitted distribution"
)
SUBMAXIMAL_PEAK = Cause("submaximal_effort", "The effort was submaximal, so the true peak may be higher")
SUBMAXIMAL_SLOPE = Cause(
    "submaximal_effort", "The effort was submaximal, which flattens the slope: stopping at 70% of peak costs about 1 z"
)
_SUBMAXIMAL = {"vo2_peak": SUBMAXIMAL_PEAK, "vo2_peak_per_kg": SUBMAXIMAL_PEAK, "off_slope": SUBMAXIMAL_SLOPE}


@dataclass(frozen=True)
class Score:
    """Without a z, `reason` says why. `verdict` is the value's reading in finer words; a small group gives none."""

    reference: Reference
    z: float | None = None
    z_ci95: tuple[float, float] | None = None
    verdict: FineVerdict | None = None
    predicted: float | None = None  # the median of healthy people of this age and sex
    doubts: tuple[Reason, ...] = ()  # where the test or the patient differs from the reference's
    reason: str | None = None
    refusal: Reason | None = None  # why the reference does not cover this patient or test
    passed_over: tuple[Reason, ...] = ()  # why a laboratory's own reference was not used in its place

    @classmethod
    def refused(cls, reference: Reference, why: Reason) -> "Score":
        return cls(reference, reason=why.sentence, refusal=why)

    @property
    def caveats(self) -> tuple[str, ...]:
        return tuple(doubt.fact for doubt in self.doubts)

    @property
    def percentile(self) -> float | None:
        return None if self.z is None else 100 * NormalDist().cdf(self.z)

    @property
    def worse_sign(self) -> int:
        """1 where a higher z is worse, −1 where a lower one is, and 0 where neither is."""
        return {"higher": 1, "lower": -1, None: 0}[PARAMETERS[self.reference.parameter].worse]

    @property
    def gives_verdict(self) -> bool:
        return self.z is not None and self.reference.grade != "group" and self.worse_sign != 0

    @property
    def flag(self) -> bool:
        """Whether the z lies beyond the 3rd or 97th percentile on the worse side."""
        return self.gives_verdict and self.worse_sign * (self.z or 0) > FLAG_Z


@dataclass(frozen=True)
class Circumstances:
    """What about a test bears on how well a reference fits it."""

    ergometer: Ergometer | None = None
    passive_recovery: bool | None = None
    submaximal: bool = False


def score(estimate: Estimate, reference: Reference, patient: Patient, circumstances: Circumstances) -> Score:
    if refusal := uncovered(reference, patient):
        return Score.refused(reference, refusal)
    predicted = reference.value_at(0.0, patient)
    if estimate.value is None:
        return Score(reference, predicted=predicted, reason=estimate.reason)
    ends = estimate.ci95 or (estimate.value, estimate.value)
    z, low, high = (reference.z_of(value, patient) for value in (estimate.value, *ends))
    held_back = _SUBMAXIMAL.get(reference.parameter) if circumstances.submaximal else None
    extended = reference.extended_beyond is not None and abs(z) > reference.extended_beyond
    doubts = (
        held_back and held_back(),
        other_ergometer(reference, circumstances.ergometer),
        _other_recovery(reference, circumstances.passive_recovery),
        size_caveat(reference, patient),
        EXTENDED_TAIL() if extended else None,
    )
    interval = None if estimate.ci95 is None else (low, high)
    return Score(reference, z, interval, None, predicted, tuple(doubt for doubt in doubts if doubt))


def _other_recovery(reference: Reference, passive: bool | None) -> Reason | None:
    if reference.parameter not in _AFTER_EXERCISE or reference.active_recovery is None or passive is None:
        return None
    if passive and reference.active_recovery:
        return OTHER_RECOVERY(used="passive or unloaded", reference="active")
    if not passive and not reference.active_recovery:
        return OTHER_RECOVERY(used="active", reference="passive")
    return None
