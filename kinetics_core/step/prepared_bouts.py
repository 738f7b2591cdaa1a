"""Bouts cut from the recordings, cleared of outliers, with a model of their noise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from kinetics_core.arrays import BoolArray, FloatArray, IntArray, moving_median
from kinetics_core.breaths.bouts import Bout
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.fitting.delayed_exponentials import Limits, Problem
from kinetics_core.fitting.global_search import rough_search
from kinetics_core.fitting.noise import Noise, estimate_noise
from kinetics_core.step.options import StepOptions
from kinetics_core.step.transitions import Transition

# In s. Phase II alone may extrapolate to a start well before the onset; a τ at either end is withheld.
MAIN_LIMITS = Limits(delay=(-90.0, 60.0), tau=(2.0, 600.0))
AT_LIMIT_S = 0.1  # a delay this close to a limit of its search rests on it
COARSE_S = 8.0  # rows further apart than this are averages, not breaths

_BASELINE_S = 120.0
_UNLOADED_WATTS = 20.0  # many ergometers can't go lower
_PHASE1_S, _LOADED_PHASE1_S = 20.0, 15.0  # the best times to leave out, by Benson et al. 2017
_LONGEST_AVERAGE_S = 30.0

# The trend that noise and outliers are judged against bends at these times, where there are breaths enough.
_PHASE1_KNOTS_S = (12.0, 24.0)
_EARLY_S, _FEWEST_EARLY = 30.0, 5
_SLOW_KNOTS_S = (90.0, 150.0, 210.0, 300.0, 420.0, 600.0)
_FEWEST_LATE = 20
_LAST_PIECE_S = 50.0  # a shorter piece at the end would follow single breaths

_BAND = 0.997  # 3 SD
_FEWEST_FOR_BAND = 5.0  # degrees of freedom
_NEIGHBOURHOOD, _IN_LINE_SHARE = 7, 0.02  # a breath this close to the median of so many is no outlier
# Cutting normal noise off at 3 SD shrinks its SD by 1.3%, and widens the scatter of a fit by 1.5%.
_TRIMMING = 1.029


@dataclass(frozen=True, eq=False)
class PreparedBouts:
    """V̇O₂ is multiplied by `sign`, so that every response rises. `noise` covers all bouts, one after another."""

    bouts: tuple[Bout, ...]
    outliers: Bout
    noise: Noise
    sign: float
    end: float
    phase1: float  # the time left out for it
    loaded_baseline: bool
    watts: float | None  # the size of the step
    onsets_estimated: bool

    @cached_property
    def time(self) -> FloatArray:
        return np.concatenate([bout.time for bout in self.bouts])

    @cached_property
    def vo2(self) -> FloatArray:
        return np.concatenate([bout.vo2 for bout in self.bouts])

    @cached_property
    def has_baseline(self) -> bool:
        return any(_has_baseline(bout) for bout in self.bouts)

    @cached_property
    def interval(self) -> float:
        """Seconds between rows during the response, in the coarsest bout."""
        return _interval(self.bouts)

    def baseline_weights(self, only: int | None = None) -> FloatArray:
        """The baseline as a weighted sum of breaths: each bout's mean counts alike, or `only` one bout's.

        With no breath before the transition the first one stands in. That leaves τ of phase II as it is.
        """
        counted = [index for index, bout in enumerate(self.bouts) if _has_baseline(bout)]
        if only in counted:
            counted = [only]
        if counted:
            parts = [(bout.time < 0) & (index in counted) for index, bout in enumerate(self.bouts)]
        else:
            parts = [bout.time == bout.time[0] for bout in self.bouts]
        weights = np.concatenate([part / max(part.sum(), 1) for part in parts])
        return weights / weights.sum()


def prepare(transitions: Sequence[Transition], breaths: Sequence[Breaths], options: StepOptions) -> PreparedBouts:
    sign = 1.0 if transitions[0].direction == "on" else -1.0
    end = min(options.fit_to or np.inf, *(each.duration for each in transitions))
    raw = [_cut(each, breaths[each.recording], end, sign) for each in transitions]
    time, vo2 = np.concatenate([bout.time for bout in raw]), np.concatenate([bout.vo2 for bout in raw])
    member = np.repeat(np.arange(len(raw)), [len(bout.time) for bout in raw])
    design = _trend_design(time, vo2, member, end)
    kept = ~_outside_band(vo2, design)
    loads = [each.watts for each in transitions if each.watts is not None]
    loaded = bool(loads) and all(_UNLOADED_WATTS < before < after for before, after in loads)
    return PreparedBouts(
        bouts=tuple(Bout(time[kept & (member == at)], vo2[kept & (member == at)]) for at in range(len(raw))),
        outliers=Bout(time[~kept], vo2[~kept]),
        noise=_noise(time[kept], sign * vo2[kept], design[kept]),
        sign=sign,
        end=float(end),
        phase1=_usual_phase1(loaded, _interval(raw)) if options.drop is None else options.drop,
        loaded_baseline=loaded,
        watts=float(np.mean(np.abs(np.diff(loads)))) if len(loads) == len(transitions) else None,
        onsets_estimated=any(each.source == "estimated" for each in transitions),
    )


def _interval(bouts: Sequence[Bout]) -> float:
    return max(float(np.median(np.diff(bout.time[bout.time > 0]))) for bout in bouts)


def _usual_phase1(loaded: bool, interval: float) -> float:
    # A row that is a mean over many seconds carries phase I with it for that much longer.
    phase1 = _LOADED_PHASE1_S if loaded else _PHASE1_S
    return phase1 + round(min(interval, _LONGEST_AVERAGE_S)) if interval > COARSE_S else phase1


def _has_baseline(bout: Bout) -> bool:
    return bool(np.sum(bout.time < 0) >= 2)


def _cut(transition: Transition, breaths: Breaths, end: float, sign: float) -> Bout:
    """The baseline is the last 2 min, but never the first half of a stage, when V̇O₂ was still settling."""
    # Outliers are judged afresh against the fit: the mean of a breath's neighbours lags behind a fast response.
    time = np.concatenate([breaths.time, breaths.dropped_time]) - transition.time
    vo2 = np.concatenate([breaths.vo2, breaths.dropped_vo2])
    order = np.argsort(time, kind="stable")
    order = order[(time[order] >= -min(_BASELINE_S, transition.steady_for / 2)) & (time[order] <= end)]
    return Bout(time[order], sign * vo2[order])


def _trend_design(time: FloatArray, vo2: FloatArray, member: IntArray, end: float) -> FloatArray:
    """The fitted exponential, with room for what is no noise: phase I, a slow component and each bout's own levels."""
    fitted = (time < 0) | ((time >= _LOADED_PHASE1_S) & (time <= _SLOW_KNOTS_S[1]))
    (main,) = rough_search(Problem(time[fitted], vo2[fitted], (MAIN_LIMITS,))).components
    main = main._replace(amplitude=1.0, delay=max(main.delay, 0.0))
    levels = [(member == at) * part for at in np.unique(member) for part in (time < 0, time >= 0)]
    columns = [*levels, *main.derivatives(time).T]
    if np.sum((time >= 0) & (time < _EARLY_S)) >= _FEWEST_EARLY:
        columns += [np.maximum(1 - time / knot, 0) * (time >= 0) for knot in _PHASE1_KNOTS_S]
    if np.sum(time > _SLOW_KNOTS_S[0]) >= _FEWEST_LATE:
        columns += [np.maximum(time - knot, 0) for knot in _SLOW_KNOTS_S if knot < end - _LAST_PIECE_S]
    return np.column_stack(columns).astype(float)


def _noise(time: FloatArray, vo2: FloatArray, design: FloatArray) -> Noise:
    # Phase I has no known shape to measure noise around, so its breaths take the noise of those on either side.
    known = (time < 0) | (time >= _PHASE1_KNOTS_S[-1])
    noise = estimate_noise(vo2[known], design[known])[1]
    return replace(noise, sd=_TRIMMING * np.interp(np.arange(len(time)), np.flatnonzero(known), noise.sd))


def _outside_band(vo2: FloatArray, design: FloatArray) -> BoolArray:
    """Breaths outside the fit's 99.7% prediction band. A second pass finds those that a gross outlier hid.

    Breath noise often differs between rest and exercise, so the band's width moves with the level of V̇O₂.
    """
    outside = np.zeros(len(vo2), bool)
    # In smooth data the largest residuals are the model's own faults. Those breaths are in line with their neighbours.
    stands_out = np.abs(vo2 - moving_median(vo2, _NEIGHBOURHOOD)) > _IN_LINE_SHARE * np.abs(vo2)
    for _ in range(2):
        solver = np.linalg.pinv(design[~outside], rcond=1e-10)
        trend = design @ (solver @ vo2[~outside])
        leverage = np.sum(design @ (solver @ solver.T) * design, axis=1)
        upper = trend > np.mean(np.percentile(trend, (5, 95)).tolist())
        sides = [side & ~outside for side in (~upper, upper)]
        if min(np.sum(1 - leverage[side]) for side in sides) < _FEWEST_FOR_BAND:
            sides = [~outside]
        spare = np.array([np.sum(1 - leverage[side]) for side in sides])
        if spare.min() < _FEWEST_FOR_BAND:
            break
        sds = np.sqrt([np.sum((vo2 - trend)[side] ** 2) for side in sides] / spare)
        band = np.interp(
            trend, [float(np.median(trend[side])) for side in sides], sds * stdtrit(spare, (1 + _BAND) / 2)
        )
        outside |= stands_out & (np.abs(vo2 - trend) > band * np.sqrt(1 + leverage))
        if not outside.any():
            break
    return outside
