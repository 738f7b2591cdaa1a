"""Each value with its reading, in the words and roundings that all outputs show; and the table that it stands in."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.classes import SUBMAXIMAL_CLASS
from kinetics_core.clinical.limits import LEAST_BREATHING_RESERVE_L_MIN, Band, Limit, Verdict
from kinetics_core.clinical.readings import Reading
from kinetics_core.clinical.readings.alone import NEAR_LIMIT
from kinetics_core.clinical.readings.capacity import LOW_PER_KG_BY_MASS
from kinetics_core.clinical.readings.recovery import FALL_60, FALL_120, NEAR_MARKER, RECOVERY_BY_RANK
from kinetics_core.clinical.readings.ventilation import LOWEST_RATIO, SLOPE_BELOW_RCP, WHOLE_SLOPE
from kinetics_core.estimate import Estimate
from kinetics_core.norms.choice import UNKNOWN_ERGOMETER
from kinetics_core.norms.derived import OTHER_BODY_SIZE
from kinetics_core.norms.predictions import CYCLE_ASSUMED
from kinetics_core.norms.scoring import BORDERLINE_Z, EXTENDED_TAIL, OTHER_RECOVERY, SUBMAXIMAL_PEAK, Score
from kinetics_core.parameters import ONSET_IDS, PARAMETERS
from kinetics_core.reasons import Cause, Reason, as_reason
from kinetics_core.report.model import Tone, Value
from kinetics_core.report.wording import say, say_or, z_text

TONES: dict[Verdict | None, Tone] = {"abnormal": "flag", "borderline": "borderline"}
SIGNS = {"under": "<", "up_to": "≤", "from": "≥", "over": ">"}
_OPPOSITE_SIGNS = {"under": "≥", "up_to": ">", "from": "<", "over": "≤"}
_CLASS_OF = {"vo2_peak_per_kg": "weber", WHOLE_SLOPE: "ventilatory"}
# On a log scale, an interval that reaches a time of zero has no lower end.
_ENDLESS_Z, _USUAL_LOWEST_Z = -6.0, -3.0

_FINE_PRINT = (EXTENDED_TAIL, OTHER_BODY_SIZE, OTHER_RECOVERY)
_TOLD_BY_UNCERTAIN = (NEAR_LIMIT, NEAR_MARKER)  # the word beside the verdict is enough
# These bear on several values, each in its own words. One note speaks for them all.
_HELD_BACK = Cause(
    SUBMAXIMAL_PEAK.code, "A submaximal effort lowers peak values, the recovery slope and the fall of heart rate"
)
_CYCLE_NORMS = Cause(
    CYCLE_ASSUMED.code, "The ergometer is not known, so the norms for a cycle were assumed", "enter it in the details"
)
_SAID_ONCE = {SUBMAXIMAL_PEAK.code: _HELD_BACK, CYCLE_ASSUMED.code: _CYCLE_NORMS, UNKNOWN_ERGOMETER.code: _CYCLE_NORMS}

_KEY = (
    "vo2_peak_per_kg",
    "vo2_peak",
    WHOLE_SLOPE,
    SLOPE_BELOW_RCP,
    LOWEST_RATIO,
    "vt1",
    "work_rate_peak",
    "vo2_work_slope",
    "o2_pulse_peak",
    "hr_peak",
    "chronotropic_index",
    "hr_recovery_60",
    "breathing_reserve",
    "pet_co2_rise",
    "spo2_lowest",
)
_MAIN_RECOVERY = (FALL_60, FALL_120, "off_slope", "off_time_12_5", "tau_off")
_AMONG_STAGES = ("rer_peak", "hr_rest", "ve_peak", "pet_co2_rest", "systolic_peak")

Ids = tuple[str, ...]


def table_ids(values: Mapping[str, Value], speakers: Iterable[str]) -> tuple[Ids, Ids, Ids]:
    """The key values and the kinetics of page 1, and the further ones. Any value beyond its limit is on page 1.

    `speakers` are the values that speak for the topics. Of the two slopes, the one that speaks comes first.
    """
    beyond = [id for id, value in values.items() if value.verdict == "abnormal"]
    judged_recovery = [id for id in RECOVERY_BY_RANK if id in values and values[id].verdict]
    kinetics = dict.fromkeys([*_MAIN_RECOVERY, *judged_recovery, *ONSET_IDS])
    key = [id for id in dict.fromkeys([*_KEY, *beyond]) if id not in kinetics]
    if SLOPE_BELOW_RCP in speakers:
        key.remove(WHOLE_SLOPE)
        key.insert(key.index(LOWEST_RATIO) + 1, WHOLE_SLOPE)
    further = [id for id in values if id not in (*key, *kinetics, *_AMONG_STAGES)]
    return tuple(id for id in key if id in values), tuple(id for id in kinetics if id in values), tuple(further)


def plain_value(id: str, estimate: Estimate) -> Value:
    """Without a norm or a reading. A bound on a time constant tells a clinician little, so it is put in words."""
    parameter = PARAMETERS[id]
    result, explanation = parameter.result(estimate), parameter.explanation
    if id == "tau_off" and estimate.value is None and result:
        result, explanation = say("value.too_slow"), f"{explanation} {say('value.bound', bound=result)}"
    reasons = estimate.reasons or tuple(map(as_reason, filter(None, [estimate.reason])))
    return Value(
        id=id,
        label=parameter.label,
        unit=parameter.unit,
        explanation=explanation,
        estimate=estimate,
        result=result,
        interval=parameter.interval(estimate.ci95),
        missing=None if result else reasons[0],
        cautions=() if estimate.value is None else reasons,
    )


def shown_value(analysis: Analysis, id: str) -> Value:
    value, reading = plain_value(id, analysis.estimates[id]), analysis.readings[id]
    if not value.result:
        return value
    score, remark = analysis.scores.get(id), analysis.measurements.remarks.get(id)
    if remark and remark not in value.cautions:
        value = replace(value, cautions=(*value.cautions, remark))
    caveats, fine_print = _caveats(value, reading, score)
    word = say("degree.normal_for_build") if reading.has(LOW_PER_KG_BY_MASS) and id != "vt1" else None
    value = replace(
        value,
        verdict=reading.verdict,
        uncertain=reading.uncertain,
        reading=verdict_words(reading.verdict, reading.uncertain, word),
        tone=TONES.get(reading.verdict, "plain"),
        detail=_detail(analysis, id),
        limit=_usual_limit(analysis, id),
        percent=percent_words(id, reading),
        caveats=caveats,
        fine_print=fine_print,
    )
    return _with_z(value, score) if score else value


def verdict_words(verdict: Verdict | None, uncertain: bool, word: str | None = None) -> str:
    """As in "abnormal (uncertain)". `word` stands in place of the verdict's own."""
    if verdict is None:
        return ""
    word = word or say(f"verdict.{verdict}")
    return say("verdict.uncertain", verdict=word) if uncertain else word


def percent_words(id: str, reading: Reading) -> str:
    """As in "83% of predicted", or "" where nothing is predicted."""
    if reading.percent_of_predicted is None:
        return ""
    return say("limit.share_of_peak" if id == "vt1" else "limit.share", percent=reading.percent_of_predicted)


def band_words(id: str, band: Band, signs: Mapping[str, str] = SIGNS) -> str:
    """As in "≥ 35 s"."""
    parameter = PARAMETERS[id]
    edge = f"{band.edge:.{parameter.decimals if band.edge % 1 else 0}f}"
    return f"{signs[band.side]} {edge}{'' if parameter.unit == '%' else ' '}{parameter.unit}".strip()


def limit_words(id: str, limit: Limit) -> str:
    """Where normal ends, as in "< 35 s"."""
    band = limit.bands[-1]
    figures = {"side": _OPPOSITE_SIGNS[band.side], "edge": band.edge, "litres": LEAST_BREATHING_RESERVE_L_MIN}
    usual = say("limit.percent", **figures) if limit.of_predicted else band_words(id, band, _OPPOSITE_SIGNS)
    return say_or(f"limit.{id}", usual, **figures)


def _usual_limit(analysis: Analysis, id: str) -> str:
    """A published limit, or the 15th or 85th percentile of the norm that judges the value."""
    reading, score = analysis.readings[id], analysis.scores.get(id)
    if reading.verdict and reading.limit:
        return limit_words(id, reading.limit)
    if reading.verdict is None or score is None or not score.gives_verdict:
        return ""
    edge = score.reference.value_at(score.worse_sign * BORDERLINE_Z, analysis.patient)
    return f"{'≤' if score.worse_sign > 0 else '≥'} {PARAMETERS[id].with_unit(edge)}"


def _detail(analysis: Analysis, id: str) -> str:
    graded = analysis.classes.get(_CLASS_OF.get(id, ""))
    if graded and graded.name and analysis.heart_failure.known:  # the classes grade heart failure
        name = say(f"value.{_CLASS_OF[id]}", name=graded.name)
        return say("value.class_held_back", name=name) if SUBMAXIMAL_CLASS() in graded.reasons else name
    if id == SLOPE_BELOW_RCP:
        return say("value.ve_vco2_slope")
    if id in (FALL_60, FALL_120) and analysis.protocol.cool_down:
        return say("value.cool_down", load=analysis.protocol.cool_down.words)
    method, score = analysis.estimates[id].method, analysis.scores.get(id)
    is_worse_upwards = score is not None and score.gives_verdict and score.worse_sign > 0
    parts = [method and say(f"value.method.{method}"), is_worse_upwards and say("value.worse_upwards")]
    return "; ".join(part for part in parts if isinstance(part, str))


def _caveats(value: Value, reading: Reading, score: Score | None) -> tuple[tuple[Reason, ...], tuple[Reason, ...]]:
    """Those that bear on a verdict, and the fine print."""
    caveats = [reason for reason in reading.reasons if reason.cause not in _TOLD_BY_UNCERTAIN]
    fine_print: list[Reason] = []
    if score and value.estimate.value is not None:
        is_aside = score.reference.grade == "group"
        if score.refusal:
            (fine_print if is_aside or reading.verdict else caveats).append(score.refusal)
        own = [as_reason(score.reference.caveat)] if score.reference.caveat and score.z is not None else []
        for reason in (*score.passed_over, *score.doubts, *own):
            (fine_print if is_aside or reason.cause in _FINE_PRINT else caveats).append(reason)
    said_once = [_SAID_ONCE[each.code]() if each.code in _SAID_ONCE else each for each in caveats]
    told = [each for each in dict.fromkeys(said_once) if each not in value.cautions]
    return tuple(told), tuple(each for each in fine_print if each.code not in _SAID_ONCE and each not in value.cautions)


def _with_z(value: Value, score: Score) -> Value:
    if score.z is None or score.percentile is None:
        return value
    percentile = "<1" if score.percentile < 1 else ">99" if score.percentile > 99 else f"{score.percentile:.0f}"
    return replace(
        value,
        z=z_text(score.z),
        z_interval=_z_interval(*score.z_ci95) if score.z_ci95 else "",
        percentile=percentile,
        grade=score.reference.grade_beside_z,
        tone="muted" if score.reference.grade == "group" and value.verdict is None else value.tone,
    )


def _z_interval(low: float, high: float) -> str:
    if low < _ENDLESS_Z and high > _USUAL_LOWEST_Z:
        return say("value.z_up_to", z=z_text(high))
    return say("quality.text.stretch", start=z_text(low), stop=z_text(high))
