"""When a fitted time constant may be shown."""

from statistics import NormalDist

from kinetics_core.estimate import Estimate
from kinetics_core.fitting.time_constant import ExponentialFit
from kinetics_core.ramp.prepared import Measured, Withheld

_WIDE = 4.0
_NORMAL = NormalDist()


def bounded_tau(fit: ExponentialFit, too_slow: str, doubts: list[str]) -> Measured:
    """`too_slow` is the reason, without its full stop, for a τ that the recording can't bound."""
    recorded = float(fit.time[-1] - fit.time[0])
    if fit.low is None and (fit.tau < recorded or not fit.on_bound):
        raise Withheld("V̇O₂ changes too abruptly or too noisily to give a time constant; check the phase's start.")
    if fit.on_bound or fit.high is None or fit.low is None:
        # Slowness is a finding, so it is named only where the data rule out a response that ends in time.
        slow = fit.tau > recorded and (fit.low or 0) > 0.45 * recorded
        cause = too_slow if slow else f"V̇O₂ is too slow or too noisy for the {recorded:.0f} s recorded to bound τ"
        if fit.low is None or fit.low < 10:
            raise Withheld(f"{cause}.")
        bound = float(int(min(fit.low, 2 * recorded)))
        raise Withheld(f"{cause}; τ is at least {bound:.0f} s.", bound)
    estimate = Estimate.of(fit.tau, (fit.low, fit.high)).cautioned(*doubts, wide_interval((fit.low, fit.high)))
    return Measured(estimate, (fit.time, fit.fitted))


def wide_interval(ci95: tuple[float, float]) -> str | None:
    if ci95[1] > _WIDE * ci95[0] and ci95[1] - ci95[0] > 30:
        return "Breath noise leaves this value very uncertain."
    return None


def positive_time(value: float, ci95: tuple[float, float], otherwise: str) -> Estimate:
    if value <= 0:
        raise Withheld(otherwise)
    shown = _lower_end(value, (value - ci95[0]) / _NORMAL.inv_cdf(0.975)), ci95[1]
    return Estimate.of(value, shown).cautioned(wide_interval(shown))


def _lower_end(value: float, error: float) -> float:
    """Withholding values under zero removes misses on that side, so the other may take what is left of the 5%."""
    low = value
    for _ in range(20):
        shown = _NORMAL.cdf(low / max(error, 1e-12))
        left = 0.05 * shown - max(0.025 - (1 - shown), 0)
        low = max(value - error * _NORMAL.inv_cdf(1 - left), 0.0)
    return low
