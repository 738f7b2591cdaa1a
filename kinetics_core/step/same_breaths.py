"""How closely each method's curve follows the same raw breaths.

The methods are fitted to differently smoothed points over different stretches, so their own errors can't be compared.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kinetics_core.step.fit import StepFit
from kinetics_core.step.step_analysis import StepAnalysis


@dataclass(frozen=True)
class MethodComparison:
    """`errors` holds each method's root-mean-square error in mL/min, on `breaths` breaths within `window` (s)."""

    window: tuple[float, float]
    breaths: int
    errors: Mapping[str, float]


def on_same_breaths(analysis: StepAnalysis) -> MethodComparison | None:
    """Over the part of the response that every method describes. A fit to a whole test has other breaths, and one
    that failed has no curve to trust, so neither takes part."""
    prepared = analysis.prepared
    fits = {name: fit for name, fit in analysis.fits.items() if not fit.whole_test and _has_curve(fit)}
    if prepared is None or not fits:
        return None
    start = max(float(fit.time[fit.time >= 0][0]) for fit in fits.values())
    stop = min(float(fit.time[-1]) for fit in fits.values())
    inside = (prepared.time >= start) & (prepared.time <= stop)
    if not inside.any():
        return None
    time, vo2 = prepared.time[inside], prepared.sign * prepared.vo2[inside]
    errors = {
        name: float(np.sqrt(np.mean((vo2 - np.interp(time, fit.time, fit.fitted)) ** 2))) for name, fit in fits.items()
    }
    return MethodComparison((start, stop), len(time), errors)


def _has_curve(fit: StepFit) -> bool:
    # A sound fit may lack τ because the onset is a guess, or its amplitude because there is no baseline.
    return any(fit.estimates[id].value is not None for id in ("tau", "amplitude"))
