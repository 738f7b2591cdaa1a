"""Oscillatory ventilation: at least 3 cycles in a row, each of 40 to 140 s, with a mean amplitude of 5 L/min or more.

That is the definition of Vainshelboim et al. (Int J Cardiol 2017;249:287). Irregular breathing meets its letter in
many healthy people, so the cycles must also be regular, large for the person's V̇E, and stand out from the scatter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from statistics import fmean, stdev
from typing import Literal

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, runs
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.phases import Phases
from kinetics_core.recording import Recording

OscillationState = Literal["none", "possible", "confirmed", "dismissed"]

FEWEST_CYCLES = 3
SHORTEST_CYCLE_S, LONGEST_CYCLE_S = 40.0, 140.0
LEAST_AMPLITUDE = 5000.0  # mL/min, from trough to peak

# Of the mean V̇E during the cycles. Published rules ask for 15% of resting V̇E (Kremser 1987), or for 25 to 30% of
# this mean (Ben-Dov 1992, Sun 2010; all as tabulated in Cardiol Res 2025;16:475).
# We take the lowest share, of this mean, because the program only proposes.
_LEAST_SHARE = 0.15
_MOST_VARIATION = 0.2  # the SD of the cycles' lengths over their mean (Leite et al. 2003)
_TIMING_ERROR = 0.1  # of one cycle's length, from the noise. The mean length must meet the definition itself
_UNEVENNESS = 1.5  # a cycle is at most this many times as long as its neighbour
_LONGEST_PAUSE = 0.25  # between two cycles in a row, as a share of a cycle: a trough may be flat
_TROUGH_REACH = 0.6  # from a crest's foot to its trough, at most, as a share of its width. A sine wave has 0.5
_FAINTEST_CYCLE = 0.5  # of the mean amplitude, so that one large sigh can't carry two flat cycles
_LEAST_CLARITY = 40.0  # see `_clarity`. Set so that the breathing of healthy runners seldom reaches it
_COARSEST_S = 17.5  # between values: the shortest cycle needs more than two of them, and 15-s means pass
_USUAL_EQUIVALENT = 30.0  # V̇E/V̇O₂
_STEP_S = 2.0
_MEAN_S = 10.0  # scatter is judged on means of this length, as on a cart's plot
# Troughs are sought in three bands of cycle length, as the difference of two smoothings with these SDs, in s.
_BANDS_S = ((6.0, 20.0), (10.0, 32.0), (16.0, 50.0))


@dataclass(frozen=True)
class Cycle:
    """From one trough of V̇E to the next."""

    start: float
    stop: float
    amplitude: float  # mL/min, from trough to peak
    scatter: float  # the variance that the wave leaves unexplained
    level: float  # mean V̇E

    @property
    def length(self) -> float:
        return self.stop - self.start


@dataclass(frozen=True)
class Oscillation:
    """A run of cycles that meets the definition."""

    cycles: tuple[Cycle, ...]

    @property
    def start(self) -> float:
        return self.cycles[0].start

    @property
    def stop(self) -> float:
        return self.cycles[-1].stop

    @property
    def period(self) -> float:
        return (self.stop - self.start) / len(self.cycles)

    @property
    def amplitude(self) -> float:
        return sum(cycle.amplitude for cycle in self.cycles) / len(self.cycles)


@dataclass(frozen=True)
class Ventilation:
    """What the search found in a test's V̇E, and what the physician made of it."""

    state: OscillationState | None  # None where the test can't be judged
    oscillation: Oscillation | None = None

    @property
    def oscillates(self) -> bool:
        return self.state in ("possible", "confirmed")


def judge_ventilation(recording: Recording, breaths: Breaths, phases: Phases, confirmed: bool | None) -> Ventilation:
    """`confirmed` is the physician's word, which holds whatever the search finds."""
    exercise = _through_exercise(breaths.channel(recording, "ve"), phases)
    found = None if exercise is None else find_oscillation(*exercise, breaths.gaps)
    if confirmed is not None:
        return Ventilation("confirmed" if confirmed else "dismissed", found)
    if exercise is None:
        return Ventilation(None)
    return Ventilation("possible" if found else "none", found)


def oxygen_swings(breaths: Breaths, phases: Phases) -> bool:
    """For a file without V̇E. It is no finding, but keeps the troughs from being taken for leaks of the mask."""
    exercise = _through_exercise((breaths.time, _USUAL_EQUIVALENT * breaths.vo2), phases)
    return exercise is not None and find_oscillation(*exercise, breaths.gaps) is not None


def _through_exercise(
    channel: tuple[FloatArray, FloatArray] | None, phases: Phases
) -> tuple[FloatArray, FloatArray] | None:
    """V̇E on an even grid through warm-up and ramp. None where three cycles could not be seen in it."""
    if channel is None or phases.ramp is None:
        return None
    time, ve = channel
    start, stop = max((phases.warmup or phases.ramp).start, time[0]), min(phases.ramp.stop, time[-1])
    if stop - start < FEWEST_CYCLES * SHORTEST_CYCLE_S:
        return None
    if np.count_nonzero((time >= start) & (time <= stop)) < (stop - start) // _COARSEST_S:
        return None
    grid = np.arange(start, stop, _STEP_S)
    return grid, np.interp(grid, time, ve)


def find_oscillation(time: FloatArray, ve: FloatArray, gaps: Sequence[tuple[float, float]] = ()) -> Oscillation | None:
    """The run with the most cycles that meets the definition, in V̇E on a grid of 2 s."""
    cubic = np.vander(np.linspace(-1, 1, len(time)), 4)
    swing = ve - cubic @ np.linalg.solve(cubic.T @ cubic, cubic.T @ ve)
    means = moving_mean(swing, round(_MEAN_S / _STEP_S))
    found: list[Oscillation] = []
    for narrow, wide in _BANDS_S:
        band = _smoothed(swing, narrow) - _smoothed(swing, wide)
        spans = [each for each in _trough_to_trough(band) if _is_in_range(time[each.stop] - time[each.start])]
        cycles = [_cycle(time, ve, swing, means, between) for between in spans]
        recorded = [each for each in cycles if not any(a < each.stop and b > each.start for a, b in gaps)]
        found += filter(_meets_definition, _regular_runs(recorded))
    return max(found, key=lambda run: (len(run.cycles), _clarity(run)), default=None)


def _smoothed(values: FloatArray, sd_s: float) -> FloatArray:
    bell = _bell(sd_s)
    return np.convolve(np.pad(values, len(bell) // 2, mode="reflect"), bell, "valid")


@cache
def _bell(sd_s: float) -> FloatArray:
    reach = round(3 * sd_s / _STEP_S)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) * _STEP_S / sd_s) ** 2)
    return kernel / kernel.sum()


def _trough_to_trough(band: FloatArray) -> Iterator[slice]:
    """Around each crest. A trough lies halfway to the next crest, or close by where no other crest follows soon."""
    crests = runs(band > 0)
    halfway = [0, *((before[1] + after[0]) // 2 for before, after in pairwise(crests)), len(band) - 1]
    for (first, last), (earliest, latest) in zip(crests, pairwise(halfway), strict=False):
        reach = round(_TROUGH_REACH * (last - first))
        if first >= reach and last + reach < len(band):
            yield slice(max(earliest, first - reach), min(latest, last + reach))


def _cycle(time: FloatArray, ve: FloatArray, swing: FloatArray, means: FloatArray, between: slice) -> Cycle:
    """The amplitude is that of a wave fitted to the breaths, so that neither noise nor smoothing changes it."""
    count = between.stop - between.start
    shapes, sizes = _shapes_of_a_cycle(count)
    height = float(shapes[2] @ swing[between] / sizes[2])
    residuals = means[between] - (shapes @ means[between] / sizes) @ shapes
    scatter, level = float(residuals @ residuals) / count, float(ve[between].mean())
    return Cycle(float(time[between.start]), float(time[between.stop]), 2 * height, scatter, level)


@cache
def _shapes_of_a_cycle(count: int) -> tuple[FloatArray, FloatArray]:
    """A level, a slope and the wave, and their sums of squares. They are orthogonal, so each is fitted on its own."""
    position = (np.arange(count) + 0.5) / count - 0.5
    shapes = np.array([np.ones(count), position, np.cos(2 * np.pi * position)])
    return shapes, np.maximum(np.vecdot(shapes, shapes), 1e-9)


def _is_in_range(length: float) -> bool:
    return (1 - _TIMING_ERROR) * SHORTEST_CYCLE_S <= length <= (1 + _TIMING_ERROR) * LONGEST_CYCLE_S


def _regular_runs(cycles: Sequence[Cycle]) -> Iterator[Oscillation]:
    """Every run of three or more cycles that follow each other, with lengths that are in range and alike."""
    run: list[Cycle] = []
    for cycle in cycles:
        if not _is_in_range(cycle.length):
            continue
        run = [*run, cycle] if run and _follows(cycle, run[-1]) else [cycle]
        for first in range(len(run) - FEWEST_CYCLES + 1):
            yield Oscillation(tuple(run[first:]))


def _follows(cycle: Cycle, before: Cycle) -> bool:
    pause = cycle.start - before.stop
    return pause <= _LONGEST_PAUSE * before.length and 1 / _UNEVENNESS <= cycle.length / before.length <= _UNEVENNESS


def _meets_definition(run: Oscillation) -> bool:
    amplitude = run.amplitude
    if amplitude < LEAST_AMPLITUDE or not SHORTEST_CYCLE_S <= run.period <= LONGEST_CYCLE_S:
        return False
    if any(cycle.amplitude < _FAINTEST_CYCLE * amplitude for cycle in run.cycles):
        return False
    if amplitude < _LEAST_SHARE * fmean(cycle.level for cycle in run.cycles):
        return False
    if stdev(cycle.length for cycle in run.cycles) > _MOST_VARIATION * run.period:
        return False
    clarity = _clarity(run)
    # The best of many runs owes some of its height to noise, so one standard error is taken off.
    return clarity >= _LEAST_CLARITY and amplitude * (1 - clarity**-0.5) >= LEAST_AMPLITUDE


def _clarity(run: Oscillation) -> float:
    """The wave's variance over that of the remaining scatter, times the number of 10-s means that are left free.

    It is like an F statistic: a long run may be fainter than a short one, since chance seldom keeps time for long.
    """
    wave = (run.amplitude / 2) ** 2 / 2
    scatter = sum(cycle.scatter for cycle in run.cycles) / len(run.cycles)
    free = (run.stop - run.start) / _MEAN_S - 3 * len(run.cycles)
    return wave / max(scatter, 1.0) * free
