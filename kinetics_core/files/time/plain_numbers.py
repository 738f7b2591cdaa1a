"""The unit of a time column that holds plain numbers, from its heading, its steps and its span."""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.hints import unsure_of_unit
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import DAY_S, HOUR_S
from kinetics_core.files.vocabulary.quantities import CLOCK, HOURS, MILLISECONDS, MINUTES, SECONDS, TIME_OF_DAY, Unit

DAYS = Unit("days", DAY_S)  # a spreadsheet keeps times as parts of a day, and shows them so once their format is lost
_MINUTES_POINT_SECONDS = Unit("min.s", 60)  # 1.30 for a minute and a half
_MINUTES_A_DAY = 1440

# Rows come at most 3 min apart and a test lasts under 6 h, which in days are these.
_LONGEST_STEP_D, _LONGEST_TEST_D = 0.002, 0.25
# Where the spreadsheet first took minutes for hours, both are sixty times as long.
_LONGEST_STRETCHED_STEP_D, _LONGEST_STRETCHED_TEST_D = 0.03, 3.0
_LONGEST_STRETCHED_BREATH_D = 0.01
# Nobody breathes this fast for a test this short, or is sampled this seldom for a test this long.
_FASTEST_STEP_S, _SHORTEST_TEST_S, _FEWEST_ROWS = 0.2, 60.0, 30
_SLOWEST_STEP_S, _LONGEST_TEST_S = 60.0, 4 * HOUR_S
_SHORTEST_STEP_MS = 200.0
_LONGEST_TEST_MIN = 150.0


def scale_of(values: FloatArray, header: str, unit: Unit | None, given: bool, log: Log) -> Unit:
    """`unit` is what the heading states, or with `given` the user."""
    step, span = _step_and_span(values)
    stated = None if unit in (CLOCK, TIME_OF_DAY) else unit
    if step == 0 or (given and stated):
        return stated or SECONDS
    if _are_days(values, step, span, stated):
        return DAYS
    if stated in (None, MINUTES) and _is_minutes_point_seconds(values):
        log.warnings.append(remarks.MINUTES_POINT_SECONDS(header=header))
        return _MINUTES_POINT_SECONDS
    if stated is None:
        headed_as_clock = unit is not None
        if headed_as_clock and span < _LONGEST_STRETCHED_TEST_D and step < _LONGEST_STRETCHED_STEP_D:
            return DAYS
        stated = _likely_unit(step, span)
        if stated is None:
            raise unsure_of_unit("time", header, "could be in seconds or in minutes")
        log.notes.append(remarks.TIME_UNIT_FOUND(header=header, unit=stated.name))
    step_s, span_s = step * stated.factor, span * stated.factor
    too_short = step_s < _FASTEST_STEP_S and span_s < _SHORTEST_TEST_S and len(values) > _FEWEST_ROWS
    if too_short or (step_s > _SLOWEST_STEP_S and span_s > _LONGEST_TEST_S):
        raise unsure_of_unit("time", header, f"gives a test of an impossible length when read in {stated.name}")
    return stated


def in_seconds(numbers: FloatArray, scale: Unit) -> FloatArray:
    """Rounded, to drop the noise of the conversion."""
    if scale == _MINUTES_POINT_SECONDS:
        return np.trunc(numbers) * 60 + np.round(np.fmod(numbers, 1) * 100)
    if scale == SECONDS:
        return numbers
    decimals = 3 if scale == DAYS else 6  # a spreadsheet keeps a time of day only to the millisecond
    return np.round(numbers * scale.factor, decimals)


def _step_and_span(values: FloatArray) -> tuple[float, float]:
    steps = np.abs(np.diff(values))
    return (float(np.median(steps[steps > 0])), float(np.ptp(values))) if np.any(steps > 0) else (0.0, 0.0)


def _are_days(values: FloatArray, step: float, span: float, stated: Unit | None) -> bool:
    if step < _LONGEST_STEP_D and span < _LONGEST_TEST_D and stated != HOURS:
        return True
    minutes = values * _MINUTES_A_DAY
    return step < _LONGEST_STRETCHED_BREATH_D and np.allclose(minutes, np.round(minutes), rtol=0, atol=1e-3)


def _likely_unit(step: float, span: float) -> Unit | None:
    # A step of 1 or a little under may be a second or a minute, so the span must tell.
    if step > _SHORTEST_STEP_MS:
        return MILLISECONDS
    if step > 1 or span > _LONGEST_TEST_MIN or (step == 1 and span >= _SHORTEST_TEST_S):
        return SECONDS
    if step < _FASTEST_STEP_S or (step < 1 and span < _SHORTEST_TEST_S):
        return MINUTES
    return None


def _is_minutes_point_seconds(values: FloatArray) -> bool:
    """Two decimals that take several values and never pass .59, over enough rows and minutes to rule out chance."""
    if len(values) < 20 or np.ptp(values) < 3:
        return False
    hundredths = np.abs(np.fmod(values, 1)) * 100
    whole = np.round(hundredths)
    two_decimals = np.abs(hundredths - whole).max() < 1e-6
    return bool(two_decimals and whole.max() < 60 and len(np.unique(whole)) >= 4)
