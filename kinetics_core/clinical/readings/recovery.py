"""The values of recovery.

- The falls of V̇O₂ at 60 and 120 s go by their z. So does any value that a laboratory has its own norm for.
- V̇O₂ that does not measurably fall in the first minute is abnormal, with or without a norm.
- The slope also reflects body size and fitness, so beyond its limit it is never certain.
- Beside a scored fall, a long T12.5 counts as borderline. One that says nothing of recovery gets no verdict.
- A verdict is certain only if it stands with the marker a few seconds off, and under the reference's cool-down.
"""

from collections.abc import Mapping
from dataclasses import replace

from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.limits import LIMITS, Verdict
from kinetics_core.clinical.readings.alone import has_open_caution, verdict_at
from kinetics_core.clinical.readings.reading import Reading, severity
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import RECOVERY_IDS
from kinetics_core.ramp.recovery_times import FELL_AT_ONCE
from kinetics_core.ramp.remarks import LEFT_PEAK
from kinetics_core.reasons import Cause, Reason

FALL_60, FALL_120, SLOPE, T12_5 = "off_reduction_60", "off_reduction_120", "off_slope", "off_time_12_5"
FALLS = {60: FALL_60, 120: FALL_120}  # by the second of recovery
# Of equally grave readings, the earliest here speaks for recovery.
RECOVERY_BY_RANK = tuple(dict.fromkeys([FALL_60, FALL_120, T12_5, SLOPE, *RECOVERY_IDS]))

NEAR_MARKER = Cause("near_limit_by_marker", "The verdict would change if exercise had ended a few seconds off")
COOL_DOWN_SLOWS = Cause("cool_down_slows", "The load in recovery slows the fall, and may explain the verdict")
COOL_DOWN_FLATTERS = Cause(
    "cool_down_flatters", "The cool-down may have been lighter than the reference's, which flatters the value"
)
COOL_DOWN_UNKNOWN = Cause("cool_down_unknown", "The load in recovery was not recorded, and a heavy one slows the fall")
SLOPE_COUNTS_LESS = Cause(
    "slope_counts_less",
    "The slope also reflects body size and fitness, so it counts less than the falls at 60 and 120 s",
)
FALLS_LEAD = Cause(
    "falls_lead", "The limit for T12.5 comes from one study alone, so it counts as no more than borderline here"
)

# Our choice: the fall by which T12.5 shows that recovery has begun. A larger one is never called absent, however noisy.
CLEAR_FALL_PERCENT = 12.5
# The cool-down of Wagner's protocols, as a share of the peak load's O₂ cost. It also stands in for that of a
# laboratory's reference with active recovery, and for that of the study of T12.5, which are not known.
ACTIVE_RECOVERY_SHARE = 0.25
# Our choice: V̇O₂ lags the ramp, so the share understates a heavy load, and from here on referring falls short.
HEAVY_COOL_DOWN_SHARE = 0.5
_HEAVIEST_SHARE = 0.9  # our choice: at the peak load itself nothing falls, and no fall can be referred
_LONGEST_S = 3600.0  # stands in for a time that was not reached
_GROW_WITH_FALL = (FALL_60, FALL_120, SLOPE, "off_drop_60", "off_drop_120")
_SHRINK_WITH_FALL = (T12_5, "off_half_time", "off_delay")


def read_recovery(evidence: Evidence, alone: Mapping[str, Reading]) -> dict[str, Reading]:
    readings = {id: _under_other_conditions(alone[id], evidence, id) for id in RECOVERY_BY_RANK}
    if says_nothing(T12_5, evidence.estimates[T12_5]):
        readings[T12_5] = readings[T12_5].withheld()
    if fails_to_fall(evidence.estimates):
        readings[FALL_60] = _no_fall(readings[FALL_60], evidence)
    if readings[SLOPE].is_beyond_normal:
        readings[SLOPE] = readings[SLOPE].doubted(SLOPE_COUNTS_LESS)
    has_scored_fall = readings[FALL_60].verdict or readings[FALL_120].verdict
    if has_scored_fall and readings[T12_5].basis == "limit":
        readings[T12_5] = _at_most_borderline(readings[T12_5])
    return {id: reading.doubted() for id, reading in readings.items()} if evidence.sagged else readings


def says_nothing(id: str, estimate: Estimate) -> bool:
    """Whether this is a T12.5 that is short only because V̇O₂ had left its peak before exercise ended."""
    return id == T12_5 and estimate.has(FELL_AT_ONCE, LEFT_PEAK)


def doubted_if_short(t12_5: Estimate, remark: Reason | None) -> Estimate:
    """Where V̇O₂ had left its peak already, a long T12.5 stands, and a short one proves nothing."""
    is_short = t12_5.value is not None and LIMITS[T12_5].verdict_of(round(t12_5.value)) == "normal"
    return t12_5.cautioned(remark) if is_short else t12_5


def fails_to_fall(estimates: Mapping[str, Estimate]) -> bool:
    """Whether the fall of V̇O₂ at 60 s is small, and no more than noise could explain. Needs no reference."""
    fall = estimates[FALL_60]
    if fall.value is None or fall.ci95 is None:
        return False
    return fall.ci95[0] <= 0 and fall.value < CLEAR_FALL_PERCENT


def referred(id: str, value: float, share: float, to_share: float) -> float:
    """What a value would be after another cool-down. V̇O₂ falls towards the cost of the load, with the same τ.

    This is our own first-order argument, and no published correction, so it only tests whether a verdict holds.

    >>> referred("off_reduction_60", 20.0, 0.5, 0.25)
    30.0
    """
    factor = (1 - to_share) / (1 - min(share, _HEAVIEST_SHARE))
    if id in _GROW_WITH_FALL:
        return value * factor
    return value / factor if id in _SHRINK_WITH_FALL else value


def _under_other_conditions(reading: Reading, evidence: Evidence, id: str) -> Reading:
    if reading.verdict is None:
        return reading

    def verdicts(values: list[float]) -> list[Verdict]:
        return [verdict_at(reading, evidence, id, value) for value in values]

    possible = _possible_values(evidence, id)
    reading = reading.widened(verdicts(possible), None if reading.uncertain else NEAR_MARKER)
    if reading.is_beyond_normal and (why := _cool_down_doubt(evidence, id)):
        return reading.doubted(why)
    measured = possible[:1]
    for verdict in verdicts(_after_reference_cool_down(evidence, id, measured)):
        why = COOL_DOWN_SLOWS if severity(verdict) < severity(reading.verdict) else COOL_DOWN_FLATTERS
        reading = reading.widened([verdict], None if reading.has(why) else why)
    return reading.widened(verdicts(_after_reference_cool_down(evidence, id, possible)))


def _cool_down_doubt(evidence: Evidence, id: str) -> Cause | None:
    """Why no fall can be referred to another cool-down. τ does not depend on it."""
    if id == "tau_off":
        return None
    if evidence.cool_down is None:
        return COOL_DOWN_UNKNOWN
    return COOL_DOWN_SLOWS if evidence.cool_down.highest >= HEAVY_COOL_DOWN_SHARE else None


def _possible_values(evidence: Evidence, id: str) -> list[float]:
    """The value or its bound, and then how far the noise and the marker could move it."""
    estimate = evidence.estimates[id]
    figure = estimate.lower_bound if estimate.value is None else estimate.value
    moved = [min(end, _LONGEST_S) for end in evidence.ranges.get(id, ())]
    return [each for each in (figure, *(estimate.ci95 or ()), *moved) if each is not None]


def _after_reference_cool_down(evidence: Evidence, id: str, values: list[float]) -> list[float]:
    """Where no load was recorded, the patient may have rested, which flatters the values most."""
    score = evidence.norm_of(id)
    to_share = 0.0 if score and score.reference.active_recovery is False else ACTIVE_RECOVERY_SHARE
    shares = (evidence.cool_down.lowest, evidence.cool_down.highest) if evidence.cool_down else (0.0,)
    return [referred(id, value, share, to_share) for value in values for share in shares]


def _no_fall(by_norm: Reading, evidence: Evidence) -> Reading:
    """An abnormal reading. It is certain if the z is, or if not even the most that it could be is a clear fall."""
    reading = replace(by_norm, verdict="abnormal", could_be=(), degree="delayed", basis="no_fall")
    if (by_norm.verdict, by_norm.uncertain) == ("abnormal", False):
        return reading
    possible = _possible_values(evidence, FALL_60)
    may_be_clear = max(*possible, *_after_reference_cool_down(evidence, FALL_60, possible)) >= CLEAR_FALL_PERCENT
    if why := _cool_down_doubt(evidence, FALL_60):
        return reading.doubted(why)
    return reading.doubted() if may_be_clear or has_open_caution(evidence, FALL_60) else reading


def _at_most_borderline(reading: Reading) -> Reading:
    if reading.verdict == "abnormal":
        return reading.as_borderline(FALLS_LEAD)
    return replace(reading, could_be=("borderline",) if reading.uncertain else ())
