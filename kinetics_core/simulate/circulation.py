"""Lung V̇O₂ after a step, shaped by the circulation between muscle and lung, so that it has a phase I.

The distributions are Table 1 of Benson et al. 2017. That paper does not print its equations: these are a
reconstruction, and the split of the venous volume is an assumption of ours.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from kinetics_core.arrays import FloatArray

_MUSCLE_VOLUME_SHARE = 0.2  # the rest is mixed venous blood
_STEP_S = 0.1
_LEAD_S = 90.0  # of steady baseline, longer than any transit

# Ranges from which values are drawn evenly.
_BASELINE_WATTS, _LEAST_STEP_WATTS, _MAX_WATTS = (0, 100), 50, 150.0
_MUSCLE_TAU_S = (15, 40)
# Means and SDs. Uptake and flow are those of unloaded pedalling.
_ARTERIAL_O2_ML_PER_ML = (0.200, 0.010)
_VENOUS_VOLUME_ML = (3070, 610)
_UPTAKE_ML_MIN, _MUSCLE_UPTAKE_SHARE = (870, 80), (0.57, 0.11)
_FLOW_ML_MIN, _MUSCLE_FLOW_SHARE = (8890, 440), (0.57, 0.08)
_LUNG_GAIN_ML_MIN_W, _MUSCLE_GAIN_ML_MIN_W = (9.47, 0.85), (11.04, 1.36)
_FLOW_PER_UPTAKE = (6.03, 0.53)
_FLOW_TAU_PER_MUSCLE_TAU = (1.08, 0.08)


@dataclass(frozen=True, eq=False)
class StepSubject:
    """A noise-free response from the step at time 0 on, with what a perfect analysis would find in it."""

    time: FloatArray
    vo2: FloatArray
    watts_before: float
    watts_after: float
    amplitude: float
    phase1_duration: float
    phase1_share: float  # of the amplitude
    tau: float  # of an exponential fitted from the end of phase I

    def at(self, time: FloatArray) -> FloatArray:
        return np.interp(time, self.time, self.vo2)


def draw_subject(rng: np.random.Generator, *, loaded_baseline: bool = False, duration: float = 360.0) -> StepSubject:
    """A healthy young adult. As in the paper, one whose veins would run out of oxygen is drawn again."""
    while True:
        subject = _attempt(rng, loaded_baseline, duration)
        if subject is not None:
            return subject


def _attempt(rng: np.random.Generator, loaded_baseline: bool, duration: float) -> StepSubject | None:
    before = rng.uniform(*_BASELINE_WATTS) if loaded_baseline else 0.0
    step = rng.uniform(_LEAST_STEP_WATTS, _MAX_WATTS - before)
    arterial, volume = rng.normal(*_ARTERIAL_O2_ML_PER_ML), rng.normal(*_VENOUS_VOLUME_ML)
    uptake = rng.normal(*_UPTAKE_ML_MIN) * _muscle_and_body(rng.normal(*_MUSCLE_UPTAKE_SHARE))
    flow = rng.normal(*_FLOW_ML_MIN) * _muscle_and_body(rng.normal(*_MUSCLE_FLOW_SHARE))
    lung_gain, muscle_gain = rng.normal(*_LUNG_GAIN_ML_MIN_W), rng.normal(*_MUSCLE_GAIN_ML_MIN_W)
    gains = np.array([[muscle_gain], [lung_gain - muscle_gain]])
    flow_per_uptake, tau = rng.normal(*_FLOW_PER_UPTAKE), rng.uniform(*_MUSCLE_TAU_S)
    flow_tau = tau * rng.normal(*_FLOW_TAU_PER_MUSCLE_TAU)

    time = np.arange(-_LEAD_S, duration + _STEP_S, _STEP_S)
    uptakes = uptake + gains * (before - step * np.expm1(-np.maximum(time, 0) / tau))
    flows = flow + flow_per_uptake * gains * (before - step * np.expm1(-np.maximum(time, 0) / flow_tau))
    if min(uptakes.min(), flows.min(), volume) <= 0 or np.max(uptakes / flows) >= arterial:
        return None

    total = flows.sum(axis=0)
    left_muscle = _departure(time, flows[0], _MUSCLE_VOLUME_SHARE * volume)
    left_mixing = _departure(time, total, (1 - _MUSCLE_VOLUME_SHARE) * volume)
    mixed_extraction = (flows[0] * np.interp(left_muscle, time, uptakes[0] / flows[0]) + uptakes[1]) / total
    vo2 = total * np.interp(left_mixing, time, mixed_extraction)

    phase1_end = float(np.interp(0.0, np.interp(left_mixing, time, left_muscle), time))
    share = float(np.interp(phase1_end, time, vo2) - vo2[0]) / (lung_gain * step)
    phase2_tau = _exponential_tau(time[time >= phase1_end], vo2[time >= phase1_end])
    return StepSubject(time, vo2, before, before + step, lung_gain * step, phase1_end, share, phase2_tau)


def _muscle_and_body(muscle_share: float) -> FloatArray:
    return np.array([[muscle_share], [1 - muscle_share]])


def _departure(time: FloatArray, flow: FloatArray, volume: float) -> FloatArray:
    """When the blood that now leaves a vessel entered it."""
    passed = np.cumsum(flow) * _STEP_S / 60
    return np.interp(passed - volume, passed, time)


def _exponential_tau(time: FloatArray, vo2: FloatArray) -> float:
    def unexplained(tau: float) -> float:
        return 1 - float(np.corrcoef(np.exp(-(time - time[0]) / tau), vo2)[0, 1]) ** 2

    return float(minimize_scalar(unexplained, bounds=(2, 120), method="bounded", options={"xatol": 1e-3}).x)
