"""V̇O₂ after exercise, measured as the falls at 60 and 120 s are."""

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.arrays import moving_mean
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.peak import end_exercise_vo2
from kinetics_core.report.chart import Line
from kinetics_core.report.ramp.charts.whole_test import unbridged

BEFORE_RECOVERY_S, LONGEST_RECOVERY_S = 30, 240
_SMOOTHING_S = 15  # the window of the falls
_SHOWS_RECOVERY = ("off_slope", "off_time_12_5")


def recovery_curve(analysis: Analysis) -> Line | None:
    """Seconds from the end of exercise, and the change since then in % of peak V̇O₂. A fall is negative."""
    test, recovery = analysis.test, analysis.phases.recovery
    estimates = [analysis.estimates[id] for id in _SHOWS_RECOVERY]
    if recovery is None or all(each.value is None and each.lower_bound is None for each in estimates):
        return None
    time = seconds(recovery.start - BEFORE_RECOVERY_S, min(recovery.stop, recovery.start + LONGEST_RECOVERY_S))
    smooth = moving_mean(test.vo2.at(time), _SMOOTHING_S)
    change = 100 * (smooth - end_exercise_vo2(test).value) / analysis.measurements.peak.mean.value
    return Line(np.round(time - recovery.start, 2), np.round(unbridged(analysis, time, change), 2))
