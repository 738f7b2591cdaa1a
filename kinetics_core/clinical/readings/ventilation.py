"""Ventilatory efficiency and the breathing reserve.

Arena's classes of the slope over the whole test were made for heart failure, and are used only there. Healthy people
exceed them once they pass the compensation point. So in everyone else the slope below that point leads, and it is
abnormal only if the lowest V̇E/V̇CO₂ bears it out.
"""

from collections.abc import Mapping
from dataclasses import replace

from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.limits import LEAST_BREATHING_RESERVE_L_MIN
from kinetics_core.clinical.readings.alone import verdict_at
from kinetics_core.clinical.readings.reading import Reading
from kinetics_core.reasons import Cause

WHOLE_SLOPE, SLOPE_BELOW_RCP, LOWEST_RATIO = "ve_vco2_slope_full", "ve_vco2_slope", "ve_vco2_lowest"
RATIO_AT_VT1 = "ve_vco2_at_vt1"
VENTILATION_IDS = (WHOLE_SLOPE, SLOPE_BELOW_RCP, LOWEST_RATIO, RATIO_AT_VT1)

STEEPER_AT_THE_END = Cause(
    "steeper_past_compensation",
    "The whole ramp's slope is steeper, as it includes the hard breathing past the compensation point",
)
STEEPER_AFTER_START = Cause(
    "slopes_differ", "The slopes differ since only that of the whole ramp includes its first minute"
)
USUAL_LOWEST_RATIO = Cause(
    "usual_lowest_ratio", "This is borderline, not abnormal, since the lowest V̇E/V̇CO₂ is within its limit"
)
USUAL_SLOPE = Cause("usual_slope", "This is borderline, not abnormal, since the slope is within its limit")
RAISED_LOWEST_RATIO = Cause(
    "raised_lowest_ratio", "This is borderline, not normal, since V̇E/V̇CO₂ never fell below its limit"
)
NEAR_A_LIMIT = Cause(
    "near_limit_by_window", "A slightly different stretch of the test, or other averaging, could change the verdict"
)
_SLOPES_PART_BY = 5.0  # our choice: the width of the usual range, 25 to 30


def leading_value(evidence: Evidence) -> str:
    """The id of the value that speaks for ventilatory efficiency."""
    in_turn = VENTILATION_IDS[:3] if evidence.has_heart_failure else (SLOPE_BELOW_RCP, LOWEST_RATIO, WHOLE_SLOPE)
    return evidence.first_measured(*in_turn) or in_turn[0]


def read_ventilation(evidence: Evidence, alone: Mapping[str, Reading]) -> dict[str, Reading]:
    whole, below, lowest = (_over_its_range(alone[id], evidence, id) for id in VENTILATION_IDS[:3])
    below = _with_lowest_ratio(below, lowest)
    if not evidence.has_heart_failure:
        whole = whole.withheld() if whole.basis != "z" else whole
    elif whole.verdict:
        below = below.withheld()
    if why := _why_slopes_part(evidence):
        whole = whole.noted(why)
    reserve = _with_litres(alone["breathing_reserve"], evidence)
    # Both ratios start high and fall, so a short test or an early VT1 can raise one by itself.
    if evidence.has_heart_failure and (whole.verdict, lowest.verdict) == ("normal", "abnormal"):
        lowest = lowest.as_borderline(USUAL_SLOPE, "slightly_raised")
    at_vt1 = alone[RATIO_AT_VT1]
    if at_vt1.verdict == "abnormal" and lowest.verdict in ("normal", "borderline"):
        at_vt1 = at_vt1.as_borderline(
            USUAL_LOWEST_RATIO if lowest.verdict == "normal" else USUAL_SLOPE, "slightly_raised"
        )
    return dict(zip(VENTILATION_IDS, (whole, below, lowest, at_vt1), strict=True)) | {"breathing_reserve": reserve}


def _over_its_range(reading: Reading, evidence: Evidence, id: str) -> Reading:
    if reading.verdict is None:
        return reading
    return reading.widened(
        (verdict_at(reading, evidence, id, end) for end in evidence.ranges.get(id, ())), NEAR_A_LIMIT
    )


def _with_lowest_ratio(slope: Reading, lowest: Reading) -> Reading:
    # Anxious breathing or a missed compensation point steepens the slope, and leaves the lowest ratio alone.
    if (slope.verdict, lowest.verdict) == ("abnormal", "normal"):
        return slope.as_borderline(USUAL_LOWEST_RATIO, "slightly_raised").widened(["abnormal"] * lowest.uncertain)
    if (slope.verdict, lowest.verdict) == ("normal", "abnormal"):
        return slope.as_borderline(RAISED_LOWEST_RATIO, "slightly_raised").widened(["normal"] * lowest.uncertain)
    if slope.verdict == lowest.verdict and lowest.uncertain:
        return slope.widened(["borderline"])
    return slope


def _why_slopes_part(evidence: Evidence) -> Cause | None:
    whole, below = (evidence.estimates[id].value for id in (WHOLE_SLOPE, SLOPE_BELOW_RCP))
    if whole is None or below is None or abs(whole - below) < _SLOPES_PART_BY:
        return None
    return STEEPER_AT_THE_END if whole > below and evidence.estimates["rcp"].value else STEEPER_AFTER_START


def _with_litres(reserve: Reading, evidence: Evidence) -> Reading:
    # With small lungs, a fair share in reserve may still be too few litres.
    percent, ventilation = (evidence.estimates[id].value for id in ("breathing_reserve", "ve_peak"))
    if reserve.verdict != "normal" or percent is None or ventilation is None:
        return reserve
    litres = ventilation * percent / (100 - percent)
    is_low = round(litres) < LEAST_BREATHING_RESERVE_L_MIN
    return replace(reserve, verdict="abnormal", could_be=(), degree="low") if is_low else reserve
