"""A smooth curve through a whole test. It only separates noise from signal: no parameter is read from it."""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.breaths.phases import Phase, Phases

_MOST_KNOTS = 60


def trend_design(time: FloatArray, phases: Phases) -> FloatArray:
    """Columns that bend quickly just after each boundary, and slowly elsewhere."""
    columns = [np.ones(len(time))]
    known_from = known_to = float(time[-1])
    if phases.ramp is not None:
        known_from = (phases.warmup or phases.ramp).start
        known_to = phases.ramp.stop
        if phases.rest is not None:
            known_from = max(known_from - 180, phases.rest.start)
            columns += _hinges(time, known_from, phases.rest.stop, 120)
        if phases.warmup is not None:
            columns += _bends(time, phases.warmup, (25, 70)) + _hinges(
                time, phases.warmup.start, phases.ramp.start, 200
            )
        columns += _bends(time, phases.ramp, (45,)) + _hinges(time, phases.ramp.start, phases.ramp.stop, 110)
        if phases.recovery is not None:
            start, known_to = phases.recovery.start, min(phases.recovery.stop, phases.recovery.start + 240)
            columns += _bends(time, phases.recovery, (15, 40, 100)) + _hinges(time, start, known_to, 240)
            columns += _hinges(time, start, start + 25, 25)
    columns += _hinges(time, float(time[0]), known_from, 30) + _hinges(time, known_to, float(time[-1]), 30)
    return np.column_stack(columns)


def _bends(time: FloatArray, phase: Phase, taus: tuple[float, ...]) -> list[FloatArray]:
    elapsed = np.clip(time - phase.start, 0, phase.duration)
    return [1 - np.exp(-elapsed / tau) for tau in taus]


def _hinges(time: FloatArray, start: float, stop: float, spacing: float) -> list[FloatArray]:
    """Straight pieces of about `spacing` seconds, and at least five samples, each."""
    samples = int(np.searchsorted(time, stop) - np.searchsorted(time, start))
    if stop <= start or samples < 2:
        return []
    pieces = max(min(round((stop - start) / spacing), samples // 5, _MOST_KNOTS), 1)
    return [np.clip(time, knot, stop) - knot for knot in np.linspace(start, stop, pieces + 1)[:-1]]
