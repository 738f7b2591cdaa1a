"""Mask leaks and oscillating ventilation. The limits here are checks of data quality, not diagnostic criteria."""

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray, moving_mean, moving_median, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.load import load_of
from kinetics_core.breaths.phases import Phases
from kinetics_core.fitting.linear import seconds
from kinetics_core.recording import Recording

_DIP_SHARE = 0.25
_DROP_SHARE = 0.4
_LOWEST_VO2 = 100.0  # mL/min
_PERIODS_S = (40.0, 140.0)


def find_leaks(
    recording: Recording, breaths: Breaths, phases: Phases, oscillating: bool
) -> tuple[tuple[float, float], ...]:
    """Stretches in which V̇O₂ is lower than the body could make it: it dips, drops at once, or nearly vanishes.

    Oscillating ventilation makes dips and drops of its own, so then only the last counts.
    """
    first = phases.warmup or phases.ramp
    start = max(first.start, breaths.start) if first else breaths.start
    grid = seconds(start, phases.recovery.stop if phases.recovery else breaths.end)
    if len(grid) < 60:
        return ()
    vo2 = np.interp(grid, breaths.time, breaths.vo2)
    scatter = 1.5 * np.abs(breaths.vo2 - moving_median(breaths.vo2, 15))
    noise = np.interp(grid, breaths.time, moving_median(scatter, 61))

    smooth = moving_mean(vo2, 30)
    depth = _depth(smooth)
    leaking = _grown(depth > np.maximum(_DIP_SHARE * (smooth + depth), 3 * noise + 100), depth > 0.1 * smooth)
    leaking &= ~_load_dips(recording, grid) & (phases.ramp is not None and not oscillating)
    leaking |= moving_mean(vo2, 15) < _LOWEST_VO2
    if breaths.interval() <= 6 and not oscillating:
        short = moving_mean(vo2, 10)
        before, after = (
            short[:-10],
            np.maximum(short[10:], smooth[np.minimum(np.arange(20, len(grid) + 10), len(grid) - 1)]),
        )
        drops = np.flatnonzero(before - after > np.maximum(_DROP_SHARE * before, 4 * noise[10:] + 100))
        for drop in drops[np.diff(drops, prepend=-99) > 1]:
            back = np.flatnonzero(smooth[drop + 20 :] > 0.8 * before[drop])
            leaking[drop + 5 : drop + 20 + back[0] if len(back) else None] = True
    return tuple((float(grid[a]), float(grid[b - 1])) for a, b in runs(leaking) if b - a >= 10)


def _depth(values: FloatArray) -> FloatArray:
    """How far each value lies below the lower of the highest before and the highest after it."""
    return np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1]) - values


def _grown(core: BoolArray, fringe: BoolArray) -> BoolArray:
    grown = core.copy()
    for start, stop in runs(fringe):
        grown[start:stop] |= core[start:stop].any()
    return grown


def _load_dips(recording: Recording, grid: FloatArray) -> BoolArray:
    """Where V̇O₂ has reason to dip, because the load does. The load before `grid` counts too."""
    measured = load_of(recording)
    if measured is None:
        return np.zeros(len(grid), bool)
    time, load = measured
    lowered = np.interp(grid, time, _depth(load)) > 0.15 * load.max()
    return moving_mean(lowered.astype(float), 241) > 0


def oscillation_period(recording: Recording, breaths: Breaths, phases: Phases) -> float | None:
    """The period, in s, of a regular swing of ventilation (of V̇O₂ without it) that dominates the ramp."""
    if phases.ramp is None:
        return None
    time, flow = breaths.channel(recording, "ve") or (breaths.time, breaths.vo2)
    grid = seconds(phases.ramp.start, phases.ramp.start + 0.8 * phases.ramp.duration)
    if len(grid) < 180 or breaths.interval() > 12:
        return None
    logs = moving_mean(np.log(np.maximum(np.interp(grid, time, flow), 1.0)), 10)
    position = np.linspace(-1, 1, len(grid))
    swing = logs - np.polyval(np.polyfit(position, logs, 4), position)
    power = np.abs(np.fft.rfft(swing, 8 * len(grid))) ** 2
    frequency = np.fft.rfftfreq(8 * len(grid))
    possible = (frequency <= 1 / _PERIODS_S[0]) & (frequency >= max(1 / _PERIODS_S[1], 3 / len(grid)))
    strongest = frequency[possible][np.argmax(power[possible])]
    share = power[np.abs(frequency - strongest) <= 1.2 / len(grid)].sum() / max(power.sum(), 1e-12)
    amplitude = np.sqrt(2 * share * swing.var())
    return float(1 / strongest) if share > 0.6 and amplitude > 0.08 else None
