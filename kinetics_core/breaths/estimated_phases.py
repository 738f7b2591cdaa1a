"""Phase boundaries estimated from V̇O₂ alone, for files with neither markers nor load."""

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.fitting.breakpoint import best_columns
from kinetics_core.fitting.linear import seconds

_SHORTEST_RECOVERY_S = 35.0
_RECOVERED_SHARE = 0.78  # of peak V̇O₂; a plateau or a late sag stays above this
# V̇O₂ turns down a little after exercise ends: by a median of 5 s in healthy people (Bailey et al. 2018).
_HEALTHY_DELAY_S = 5.0
_RAMP_LAG_S = 40.0
_SMALLEST_STEP = 100.0  # mL/min


def estimate_recovery(breaths: Breaths) -> float | None:
    """Where a rising line gives way to an exponential fall."""
    grid, vo2 = _each_second(breaths, breaths.end)
    smooth = moving_mean(vo2, 30)
    last_high = float(grid[np.flatnonzero(smooth >= 0.9 * smooth.max())[-1]])
    if np.mean(vo2[-25:]) > _RECOVERED_SHARE * smooth.max():
        return None
    near = (grid >= last_high - 150) & (grid <= last_high + 150)
    time, vo2 = grid[near][::2], moving_mean(vo2[near], 2)[::2]
    turns = np.arange(max(last_high - 70, time[0] + 20), min(last_high + 100, time[-1] - 15), 2.0)
    if len(turns) == 0:
        return None
    turn, tau = (each.ravel() for each in np.meshgrid(turns, [30.0, 45.0, 70.0, 120.0, 400.0]))
    since = time - turn[:, None]
    choices = np.stack([np.minimum(since, 0), 1 - np.exp(-np.maximum(since, 0) / tau[:, None])], axis=2)
    best, coefficients, _ = best_columns(vo2, np.ones((len(time), 1)), choices)
    if coefficients[2] >= 0 or breaths.end - turn[best] < _SHORTEST_RECOVERY_S:
        return None
    return float(round(turn[best] - _HEALTHY_DELAY_S))


def has_several_bouts(breaths: Breaths) -> bool:
    """Whether V̇O₂ comes most of the way down for over a minute, and goes up again."""
    smooth = moving_mean(_each_second(breaths, breaths.end)[1], 30)
    crest = np.minimum(np.maximum.accumulate(smooth), np.maximum.accumulate(smooth[::-1])[::-1])
    return any(stop - start > 60 for start, stop in runs(crest - smooth > 0.4 * np.ptp(smooth) + _SMALLEST_STEP))


def estimate_onset(
    breaths: Breaths, exercise_end: float, warmup: float | None, ramp: float | None
) -> tuple[float | None, float | None]:
    """The starts of the warm-up and the ramp: a level, perhaps a step, then a lagging rise. Known starts are kept."""
    # V̇O₂ may level off in the last part of the ramp.
    stop = exercise_end - 0.2 * (exercise_end - (ramp or warmup or breaths.start))
    if stop - breaths.start < 120:
        return warmup, ramp
    grid, vo2 = _each_second(breaths, stop)
    width = max(5, len(grid) // 160)
    time, vo2 = grid[::width], moving_mean(vo2, width)[::width]
    ramps = np.array([ramp]) if ramp is not None else np.linspace(warmup or time[0], stop - 100, 60)
    level = np.ones((len(time), 1))
    best, coefficients, plain = best_columns(vo2, level, _ramp_response(time, ramps)[..., None])
    found_warmup, found_ramp, climb = warmup, float(ramps[best]), coefficients[1]

    steps = np.array([warmup]) if warmup is not None else time[(time >= time[0] + 20) & (time < stop - 150)][::2]
    step, start = (each.ravel() for each in np.meshgrid(steps, ramps))
    step, start = step[start - step >= 60], start[start - step >= 60]
    if len(step):
        choices = np.stack([_step_response(time, step, 35.0), _ramp_response(time, start)], axis=2)
        best, coefficients, stepped = best_columns(vo2, level, choices)
        if warmup is not None or (coefficients[1] > _SMALLEST_STEP and stepped < 0.75 * plain):
            found_ramp, climb = float(start[best]), coefficients[2]
            found_warmup = warmup if warmup is not None else _refine_step(breaths, float(step[best]), found_ramp)
    if ramp is not None:
        return found_warmup, ramp
    rises = climb * (exercise_end - found_ramp) > max(0.3 * np.ptp(vo2), 1.5 * _SMALLEST_STEP)
    if not rises or exercise_end - found_ramp < 150:
        return warmup, None
    return found_warmup, float(max(round(found_ramp), breaths.start))


def _refine_step(breaths: Breaths, rough: float, ramp: float) -> float:
    time = seconds(max(rough - 90, breaths.start), min(ramp, rough + 180))
    starts = np.arange(max(rough - 30, time[0] + 5), rough + 31)
    start, tau = (each.ravel() for each in np.meshgrid(starts, [20.0, 30.0, 45.0, 65.0, 100.0]))
    choices = _step_response(time, start, tau[:, None])[..., None]
    best = best_columns(np.interp(time, breaths.time, breaths.vo2), np.ones((len(time), 1)), choices)[0]
    return float(round(start[best]))


def _each_second(breaths: Breaths, stop: float) -> tuple[FloatArray, FloatArray]:
    grid = seconds(breaths.start, stop)
    return grid, np.interp(grid, breaths.time, breaths.vo2)


def _step_response(time: FloatArray, starts: FloatArray, tau: float | FloatArray) -> FloatArray:
    return 1 - np.exp(-np.maximum(time - starts[:, None], 0) / tau)


def _ramp_response(time: FloatArray, starts: FloatArray) -> FloatArray:
    return np.maximum(time - starts[:, None], 0) - _RAMP_LAG_S * _step_response(time, starts, _RAMP_LAG_S)
