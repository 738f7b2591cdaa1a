"""Reasons to distrust a fit that its interval does not show."""

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.fitting.delayed_exponentials import Component
from kinetics_core.fitting.linear import Sum
from kinetics_core.step.fit import StepFit
from kinetics_core.step.prepared import COARSE_S, Prepared
from kinetics_core.step.uncertainty import solver_of, sums_of

NO_BASELINE = "There are no breaths before the transition to give a baseline."

_TIMING = ("tau", "delay", "mrt")
_RESPONSE = (*_TIMING, "amplitude", "gain", "phase1_share")
_TOO_COARSE_S = 22.0
_CLEAR = 1.5  # times the half-width of the 95% interval, so about 3 standard errors


def with_sampling_doubts(fit: StepFit, interval: float) -> StepFit:
    if interval > _TOO_COARSE_S:
        reason = f"Rows are {interval:.0f} s apart, too coarse for kinetics; export the test breath by breath."
        return fit.withheld(reason, *_TIMING, "delay_2", "tau_2", "phase1_share")
    if interval > COARSE_S:
        reason = (
            f"Rows are {interval:.0f} s apart, which lengthens τ and the delay; a breath-by-breath export is better."
        )
        return fit.cautioned(reason, *_TIMING)
    return fit


def with_doubts(fit: StepFit, prepared: Prepared, shape_doubt: str | None) -> StepFit:
    """`shape_doubt` applies to fits of one component."""
    fit = with_sampling_doubts(fit, prepared.interval)
    if not prepared.has_baseline:
        return fit.withheld(NO_BASELINE, "baseline", "amplitude", "gain", "delay", "mrt", "phase1_share")
    if prepared.onsets_estimated:
        circular = "It counts from the onset, which was estimated from V̇O₂; enter the true onsets."
        fit = fit.withheld(circular, "delay", "mrt", "delay_2", "phase1_share")
        fit = fit.cautioned("The onsets were estimated from V̇O₂; enter the true ones if you know them.", "tau")
    fit = fit.cautioned(_unsteady_baseline(prepared), "baseline", *_RESPONSE)
    return fit.cautioned(shape_doubt, *_RESPONSE) if fit.order == 1 else fit


def shape_doubt(prepared: Prepared, phase2: StepFit) -> str | None:
    """Whether V̇O₂ drifts late in the bout in a way that one exponential can't follow."""
    tau = phase2.estimates["tau"].value
    if tau is None or prepared.end < 170:
        return None
    time, start = prepared.time, float(phase2.time[0])
    size = float(np.ptp(phase2.fitted))
    shape = Component(1.0, start - 1e-6, tau).derivatives(time)
    late = np.maximum(time - 90, 0) / (prepared.end - 90)
    drift = _coefficient(prepared, late, shape, time >= start)
    if abs(drift.value) < max(_CLEAR * drift.critical * drift.error, 0.06 * size):
        return None
    if drift.value < 0:
        return "V̇O₂ turns back late in the bout, which one exponential can't follow; check the bout's length."
    return "A slow component lengthens a single exponential; use two components, or end the fit earlier."


def _unsteady_baseline(prepared: Prepared) -> str | None:
    time = prepared.time
    before = time < 0
    if before.sum() < 8 or np.ptp(time[before]) < 20:
        return None
    drift = _coefficient(prepared, time / np.ptp(time[before]), np.ones((len(time), 1)), before)
    size = abs(np.mean(prepared.vo2[time >= np.max(time) / 2]) - np.mean(prepared.vo2[before]))
    if abs(drift.value) < max(_CLEAR * drift.critical * drift.error, 0.15 * size):
        return None
    return "V̇O₂ was not steady before the transition; check the onsets, or allow a longer baseline."


def _coefficient(prepared: Prepared, term: FloatArray, others: FloatArray, breaths: BoolArray) -> Sum:
    weights = solver_of(np.column_stack([term, others]) * breaths[:, None])[:1]
    return sums_of(weights @ prepared.vo2, weights, prepared.noise)[0]
