"""The starts of the warm-up and the ramp, estimated from V̇O₂, for files with neither markers nor load."""

import numpy as np

from kinetics_core.arrays import FloatArray, depth_of_dips, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.fitting.breakpoint import best_columns
from kinetics_core.fitting.linear import seconds

SMALLEST_STEP_ML_MIN = 100.0  # about 10 W; anything less is lost among the breaths
_USUAL_TAU_S, _RAMP_LAG_S = 35.0, 40.0  # near the healthy groups' means
_TAUS_S = [20.0, 30.0, 45.0, 65.0, 100.0]
_MEAN_S = 30

_PAUSE_S = 60
_PAUSE_SHARE = 0.3  # of the range of V̇O₂; oscillating ventilation dips for a shorter time

_LEVELLING_SHARE = 0.2  # V̇O₂ may level off in this last part of the ramp, so it is left out
_SHORTEST_FIT_S = 120.0
_SHORTEST_RISE_S = 100.0
_SHORTEST_RAMP_S = 150.0
_SHORTEST_REST_S = 20.0
_SHORTEST_WARMUP_S = 60.0
_SHORTEST_LEVEL_S = 3 * _USUAL_TAU_S  # with less, no level shows, and a ramp that rises fast at first looks the same
_FINEST_STEP_S, _MOST_POINTS, _RAMP_CHOICES = 5, 160, 60
_WORTH_A_STEP = 0.75  # a warm-up must take a quarter off the squared misfit
_LEAST_CLIMB_SHARE = 0.3  # of the range of V̇O₂
_REFINE_BEFORE_S, _REFINE_AFTER_S, _REFINE_REACH_S = 90.0, 180.0, 30.0


def pauses(breaths: Breaths) -> list[float]:
    """The times at which V̇O₂ is lowest, wherever it comes well down for over a minute and goes up again."""
    grid, vo2 = _each_second(breaths, breaths.start, breaths.end)
    smooth = moving_mean(vo2, _MEAN_S)
    depth = depth_of_dips(smooth)
    deep = runs(depth > _PAUSE_SHARE * np.ptp(smooth) + SMALLEST_STEP_ML_MIN)
    return [float(grid[start + np.argmax(depth[start:stop])]) for start, stop in deep if stop - start > _PAUSE_S]


def estimate_onset(
    breaths: Breaths, exercise: tuple[float, float], warmup: float | None, ramp: float | None
) -> tuple[float | None, float | None]:
    """The starts of the warm-up and the ramp: a level, perhaps a step, then a lagging rise. Known starts are kept.

    `exercise` is the stretch to search: from rest, or a pause, to the end of exercise.
    """
    first, end = exercise
    stop = end - _LEVELLING_SHARE * (end - (ramp or warmup or first))
    if stop - first < _SHORTEST_FIT_S:
        return warmup, ramp
    grid, vo2 = _each_second(breaths, first, stop)
    width = max(_FINEST_STEP_S, len(grid) // _MOST_POINTS)
    time, vo2 = grid[::width], moving_mean(vo2, width)[::width]
    ramps = np.linspace(warmup or first, stop - _SHORTEST_RISE_S, _RAMP_CHOICES) if ramp is None else np.array([ramp])
    level = np.ones((len(time), 1))
    best, coefficients, plain_misfit = best_columns(vo2, level, _ramp_response(time, ramps)[..., None])
    found_warmup, found_ramp, climb = warmup, float(ramps[best]), coefficients[1]
    if ramp is not None:
        # Pedalling may begin with the ramp, and the step that this makes is no warm-up before it.
        at_once = np.stack([_step_response(time, ramps, _USUAL_TAU_S), _ramp_response(time, ramps)], axis=2)
        _, sizes, misfit = best_columns(vo2, level, at_once)
        plain_misfit = misfit if sizes[1] > 0 else plain_misfit

    may_step = (time >= first + _SHORTEST_REST_S) & (time < stop - _SHORTEST_RAMP_S)
    steps = time[may_step][::2] if warmup is None else np.array([warmup])
    step, start = (each.ravel() for each in np.meshgrid(steps, ramps))
    apart = start - step >= _SHORTEST_WARMUP_S
    step, start = step[apart], start[apart]
    if len(step):
        choices = np.stack([_step_response(time, step, _USUAL_TAU_S), _ramp_response(time, start)], axis=2)
        best, coefficients, misfit = best_columns(vo2, level, choices)
        if warmup is not None:
            found_ramp, climb = float(start[best]), coefficients[2]
        elif coefficients[1] > SMALLEST_STEP_ML_MIN and misfit < _WORTH_A_STEP * plain_misfit:
            found_ramp, climb = float(start[best]), coefficients[2]
            stepped = _refine_step(breaths, float(step[best]), found_ramp)
            if ramp is None and found_ramp - stepped < _SHORTEST_LEVEL_S:
                found_ramp = stepped
            else:
                found_warmup = stepped
    if ramp is not None:
        return found_warmup, ramp
    rises = climb * (end - found_ramp) > max(_LEAST_CLIMB_SHARE * np.ptp(vo2), 1.5 * SMALLEST_STEP_ML_MIN)
    if not rises or end - found_ramp < _SHORTEST_RAMP_S:
        return warmup, None
    return found_warmup, float(max(round(found_ramp), breaths.start))


def _refine_step(breaths: Breaths, rough: float, ramp: float) -> float:
    time, vo2 = _each_second(breaths, max(rough - _REFINE_BEFORE_S, breaths.start), min(ramp, rough + _REFINE_AFTER_S))
    starts = seconds(max(rough - _REFINE_REACH_S, time[0] + _FINEST_STEP_S), rough + _REFINE_REACH_S)
    start, tau = (each.ravel() for each in np.meshgrid(starts, _TAUS_S))
    choices = _step_response(time, start, tau[:, None])[..., None]
    best = best_columns(vo2, np.ones((len(time), 1)), choices)[0]
    return float(round(start[best]))


def _each_second(breaths: Breaths, start: float, stop: float) -> tuple[FloatArray, FloatArray]:
    grid = seconds(start, stop)
    return grid, np.interp(grid, breaths.time, breaths.vo2)


def _step_response(time: FloatArray, starts: FloatArray, tau: float | FloatArray) -> FloatArray:
    return 1 - np.exp(-np.maximum(time - starts[:, None], 0) / tau)


def _ramp_response(time: FloatArray, starts: FloatArray) -> FloatArray:
    return np.maximum(time - starts[:, None], 0) - _RAMP_LAG_S * _step_response(time, starts, _RAMP_LAG_S)
