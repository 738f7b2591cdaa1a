"""Whether the time column can be the clock of an exercise test."""

import numpy as np

from kinetics_core.files.checks.block_medians import FEWEST_ROWS_TO_CHECK
from kinetics_core.files.columns import KeptRows
from kinetics_core.files.log import Log
from kinetics_core.reasons import Cause, Reason

ODD_DURATION = Cause(
    "odd_duration",
    "By “{header}” the test lasts {minutes:.0f} min, with a row every {step:.1f} s",
    "check the unit of time, and state it if it is right",
)
TIME_STANDS_STILL = Cause("time_stands_still", "“{header}” gives {rows} rows the same time", "check that column")
# Hardly any test is this long in such coarse steps, or this short in steps finer than any breath.
_LONGEST_TEST_S, _COARSE_STEP_S = 6_000.0, 12.0
_SHORTEST_TEST_S, _FINE_STEP_S = 180.0, 0.75
_MOST_AT_ONE_TIME = 0.1  # of the rows


def time_contradiction(breaths: KeptRows, log: Log) -> Reason | None:
    if len(breaths.time) < FEWEST_ROWS_TO_CHECK:
        return None
    header = log.header_of("time")
    at_one_time = int(np.unique(breaths.time, return_counts=True)[1].max())
    if at_one_time > max(FEWEST_ROWS_TO_CHECK / 2, _MOST_AT_ONE_TIME * len(breaths.time)):
        return TIME_STANDS_STILL(header=header, rows=at_one_time)
    span = float(breaths.time[-1] - breaths.time[0])
    step = span / (len(breaths.time) - 1)
    too_long = span > _LONGEST_TEST_S and step > _COARSE_STEP_S
    too_short = span < _SHORTEST_TEST_S and step < _FINE_STEP_S
    return ODD_DURATION(header=header, minutes=span / 60, step=step) if too_long or too_short else None
