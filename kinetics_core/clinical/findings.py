"""A test in three to five sentences. They describe measurements: no diagnosis, and no NYHA class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.quality import Check, concerns
from kinetics_core.estimate import Estimate
from kinetics_core.norms.derived import PROVISIONAL_LIMIT
from kinetics_core.norms.scoring import NO_Z, Score
from kinetics_core.parameters import PARAMETERS
from kinetics_core.ramp.recovery import TOO_SLOW
from kinetics_core.text import in_sentence, listed, number

_RECOVERY = ("off_reduction_60", "off_slope", "off_reduction_120")
_PEAK = ("vo2_peak_per_kg", "vo2_peak")
# The worst verdict among the recovery values speaks for them.
_PACE = {
    "abnormal": "Recovery was slow",
    "possibly abnormal": "Recovery was possibly slow",
    "borderline": "Recovery was borderline",
    "inconclusive": "Recovery was too noisy to judge",
    "probably normal": "Recovery was probably within the expected range",
    "normal": "Recovery was within the expected range",
}


@dataclass(frozen=True)
class Evidence:
    estimates: Mapping[str, Estimate]
    scores: Mapping[str, Score]
    effort: Effort
    quality: Sequence[Check]
    ventilatory_class: str | None  # it grades heart failure, so it is given only with a NYHA class
    recovery_estimated: bool

    def z_of(self, id: str) -> Score | None:
        score = self.scores.get(id)
        return score if score and score.z is not None else None


def write_findings(evidence: Evidence) -> tuple[str, ...]:
    main = [_peak(evidence), _recovery(evidence)]
    if evidence.effort.level == "submaximal":
        main.reverse()
    return tuple(filter(None, [_effort(evidence), *main, _further(evidence), _trust(evidence)]))


def fails_to_fall(estimates: Mapping[str, Estimate]) -> bool:
    """Whether the first minute of recovery shows no fall, or none that noise could not explain. Needs no reference."""
    fall, slope = estimates["off_reduction_60"], estimates["off_slope"]
    if fall.value is None or slope.value is None or fall.ci95 is None or slope.ci95 is None:
        return False
    return fall.value <= 0 or slope.value >= 0 or (fall.ci95[0] <= 0 and slope.ci95[1] >= 0)


def _effort(evidence: Evidence) -> str:
    effort = evidence.effort
    opening = "The effort can't be judged" if effort.level == "unknown" else f"The effort was {effort.level}"
    leads = effort.level == "submaximal" and evidence.estimates["off_reduction_60"].value is not None
    limits = concerns(evidence.quality)
    return (
        f"{opening} ({effort.basis})"
        + (", so recovery says more than peak V̇O₂" if leads else "")
        + (f"; the reading is limited by {limits}." if limits else ".")
    )


def _z(score: Score | None, graded: bool = False) -> str:
    if score is None or score.z is None:
        return ""
    notes = [f"z\u00a0{number(score.z, 1, signed=True)}", score.verdict]
    if graded:
        notes.append(f"{score.reference.grade_word} reference")
    return f" ({', '.join(filter(None, notes))})"


def _peak(evidence: Evidence) -> str:
    id = next((id for id in _PEAK if evidence.estimates[id].value is not None), "vo2_peak")
    estimate, score = evidence.estimates[id], evidence.z_of(id)
    if estimate.value is None:
        return f"Peak V̇O₂ can't be given: {in_sentence(estimate.reason or '')}."
    sentence = f"Peak V̇O₂ was {PARAMETERS[id].with_unit(estimate.value)}"
    if score and score.predicted:
        sentence += f", {100 * estimate.value / score.predicted:.0f}% of predicted{_z(score, graded=True)}"
    if evidence.effort.level == "submaximal":
        return f"{sentence}, but the true peak may be higher."
    return sentence + (", to be read with caution." if estimate.status == "caution" else ".")


def _recovery(evidence: Evidence) -> str:
    values = {id: value for id in _RECOVERY if (value := evidence.estimates[id].value) is not None}
    if not values:
        return f"Recovery can't be assessed: {in_sentence(evidence.estimates['off_slope'].reason or '')}."
    scores = [score for id in values if (score := evidence.z_of(id)) and score.verdict]
    grades = {score.reference.grade_word for score in scores}
    wording = {
        "off_reduction_60": "a fall of {} at 60\u00a0s",
        "off_slope": "a slope of {}",
        "off_reduction_120": "a fall of {} at 120\u00a0s",
    }
    figures = listed([
        wording[id].format(PARAMETERS[id].with_unit(value)) + _z(evidence.z_of(id), graded=len(grades) > 1)
        for id, value in values.items()
    ])  # fmt: skip
    norms = f"{grades.pop()} norms" if len(grades) == 1 else "the norms"
    if fails_to_fall(evidence.estimates):
        opening = "V̇O₂ did not measurably fall in the first minute of recovery, with"
        figures += f" by {norms}" if scores else ""
    elif scores:
        verdicts = {_weight(score) for score in scores}
        worst = next(pace for verdict, pace in _PACE.items() if verdict in verdicts)
        opening = f"{worst} by {norms}, with"
    else:
        opening = "In recovery V̇O₂ showed"
    if evidence.recovery_estimated:
        return f"{opening} {figures}; its start is estimated, so it may look faster than it was."
    cautious = any(evidence.estimates[id].status == "caution" for id in values)
    mismatch = any(score.caveats for score in scores if score.reference.parameter != "off_slope")
    ending = "; read these with caution" if cautious else "; the protocol may not match the norms" if mismatch else ""
    return f"{opening} {figures}{ending}."


def _weight(score: Score) -> str | None:
    """The slope also reflects body size and fitness, so by itself it counts for one step less."""
    milder = {"abnormal": "possibly abnormal", "borderline": "probably normal"}
    return milder.get(score.verdict or "", score.verdict) if score.reference.parameter == "off_slope" else score.verdict


def _further(evidence: Evidence) -> str | None:
    estimates, clauses = evidence.estimates, []
    tau = estimates["tau_off"]
    if tau.value is None and (tau.reason or "").startswith(TOO_SLOW):
        clauses.append("recovery was too slow to give its τ in the time recorded")
    slope, ventilatory = estimates["ve_vco2_slope_full"], evidence.ventilatory_class
    if slope.value is not None:
        notes = [ventilatory and f"ventilatory class {ventilatory}", slope.reason and "read with caution"]
        note = f" ({'; '.join(filter(None, notes))})" if any(notes) else ""
        clauses.append(f"the V̇E/V̇CO₂ slope over the whole ramp was {number(slope.value, 1)}{note}")
    # Values that only a laboratory's own reference can flag.
    for id, score in evidence.scores.items():
        value = estimates[id].value
        if score.flag and value is not None and id not in (*_RECOVERY, "vo2_peak_per_kg"):
            clauses.append(
                f"{in_sentence(PARAMETERS[id].label)} was {PARAMETERS[id].with_unit(value)}{_z(score, True)}"
            )
    sentence = listed(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}." if sentence else None


def _trust(evidence: Evidence) -> str | None:
    used = [score.reference for id in evidence.scores if (score := evidence.z_of(id))]
    if not used:
        lacking = (score.reason for id, score in evidence.scores.items() if evidence.estimates[id].value is not None)
        reason = next(lacking, None)
        return reason and f"The values are not compared with healthy people: {reason.removeprefix(NO_Z)}"
    own = {reference.name: reference for reference in used if not reference.built_in}
    named = listed([f"“{name}” ({each.grade_word}; {each.population})" for name, each in own.items()])
    provisional = any(reference.built_in and reference.grade == "derived" for reference in used)
    if own and provisional:
        return f"Some values are scored against {named}; for the others, {in_sentence(PROVISIONAL_LIMIT)}."
    if own:
        return f"Scores rest on the laboratory's reference {named} for the values that it covers."
    return PROVISIONAL_LIMIT if provisional else None
