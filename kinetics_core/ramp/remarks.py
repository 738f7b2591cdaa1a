"""What explains a value that looks odd beside the others. A remark is no caution: the value is as defined."""

from collections.abc import Mapping

from kinetics_core.estimate import Estimate
from kinetics_core.ramp.peak import Peak, end_exercise_vo2
from kinetics_core.ramp.prepared import RampTest
from kinetics_core.ramp.recovery_times import EARLY_SHARE
from kinetics_core.reasons import Cause, Reason

PEAK_IN_RECOVERY = Cause("peak_in_recovery", "V̇O₂ went on rising, and peaked about {after:.0f} s after exercise ended")
LEFT_PEAK = Cause("left_peak", "V̇O₂ was already {below:.0f}% under its peak as exercise ended, which shortens T12.5")
FALL_FROM_LOWER_LEVEL = Cause(
    "fall_from_lower_level",
    "The fall counts from the end of exercise, {below:.0f}% under the peak, and T12.5 from the peak itself",
)

_MARK_PERCENT = 100 * (1 - EARLY_SHARE)
# In healthy people too the highest 30 s often reach a few seconds into recovery, by noise and the blood's transit.
_CLEARLY_AFTER_S = 10.0
_MINUTE_S = 60.0
_LEAST_PERCENT = 2.0  # a smaller difference puzzles nobody
_STILL_LOW_S = 15.0


def remarks_on(test: RampTest, peak: Peak, estimates: Mapping[str, Estimate]) -> dict[str, Reason]:
    """By parameter id."""
    recovery = test.phases.recovery
    if recovery is None or estimates["vo2_peak"].value is None:
        return {}
    remarks = {}
    after = (peak.start + peak.stop) / 2 - recovery.start
    if after > _CLEARLY_AFTER_S:
        remarks["vo2_peak"] = PEAK_IN_RECOVERY(after=after)
    early, fall = estimates["off_time_12_5"].value, estimates["off_reduction_60"].value
    if early is None:
        return remarks
    below = 100 * (1 - end_exercise_vo2(test).value / peak.mean.value)
    # A dip from which V̇O₂ comes back shortens nothing.
    stays_below = 100 * (1 - test.vo2.mean(recovery.start, recovery.start + _STILL_LOW_S).value / peak.mean.value)
    if min(below, stays_below) > _MARK_PERCENT / 2:
        remarks["off_time_12_5"] = LEFT_PEAK(below=below)
    if fall is not None and fall < _MARK_PERCENT <= fall + below and early < _MINUTE_S and below >= _LEAST_PERCENT:
        remarks["off_reduction_60"] = FALL_FROM_LOWER_LEVEL(below=below)
    return remarks
