"""When a fitted time constant may be shown."""

from statistics import NormalDist

from kinetics_core.estimate import Estimate
from kinetics_core.fitting.time_constant import ExponentialFit
from kinetics_core.ramp.prepared import Measured, Withheld
from kinetics_core.reasons import Cause, Reason

ABRUPT = Cause(
    "abrupt_change", "V̇O₂ changes too abruptly or too noisily to give a time constant", "check the phase's start"
)
UNBOUNDED = Cause("unbounded", "V̇O₂ is too slow or too noisy for the {recorded:.0f} s recorded to give τ")
WIDE_INTERVAL = Cause("wide_interval", "Breath noise leaves this value very uncertain")

_WIDE_RATIO, _WIDE_S = 4.0, 30.0  # such an interval reaches from fast to slow
_SLOW_SHARE = 0.45  # of the time recorded: with a longer τ, a tenth of the change is still to come at the end
_SMALLEST_BOUND_S = 10.0  # everyone's τ is longer, so less says nothing
_LARGEST_BOUND = 2.0  # times the time recorded; beyond it the curve is a straight line, whatever its τ
_NORMAL = NormalDist()
_MISSES = 0.05
_ROUNDS = 20


def bounded_tau(fit: ExponentialFit, too_slow: Reason, doubts: list[Reason]) -> Measured:
    """`too_slow` is the reason for a τ that is clearly too long for the recording to bound."""
    recorded = float(fit.time[-1] - fit.time[0])
    runs_off_the_top = fit.on_bound and fit.tau >= recorded
    if fit.low is None and not runs_off_the_top:
        raise Withheld(ABRUPT)
    if fit.on_bound or fit.high is None or fit.low is None:
        # Slowness is a finding, so it is named only where the data rule out a response that ends in time.
        slow = fit.tau > recorded and (fit.low or 0) > _SLOW_SHARE * recorded
        raise Withheld(too_slow if slow else UNBOUNDED(recorded=recorded), lower_bound(fit))
    estimate = Estimate.of(fit.tau, (fit.low, fit.high)).cautioned(*doubts, wide_interval((fit.low, fit.high)))
    return Measured(estimate, (fit.time, fit.fitted))


def lower_bound(fit: ExponentialFit) -> float | None:
    """What τ is at least, in whole seconds, if that says anything."""
    if fit.low is None or fit.low < _SMALLEST_BOUND_S:
        return None
    return float(int(min(fit.low, _LARGEST_BOUND * (fit.time[-1] - fit.time[0]))))


def wide_interval(ci95: tuple[float, float]) -> Reason | None:
    low, high = ci95
    return WIDE_INTERVAL() if high > _WIDE_RATIO * low and high - low > _WIDE_S else None


def positive_time(value: float, ci95: tuple[float, float], otherwise: Cause) -> Estimate:
    if value <= 0:
        raise Withheld(otherwise)
    error = (value - ci95[0]) / _NORMAL.inv_cdf(1 - _MISSES / 2)
    shown = _lower_end(value, error), ci95[1]
    return Estimate.of(value, shown).cautioned(wide_interval(shown))


def _lower_end(value: float, error: float) -> float:
    # Withholding values under zero removes misses on that side, so the other may take what is left of the 5%.
    low = value
    for _ in range(_ROUNDS):
        shown = _NORMAL.cdf(low / max(error, 1e-12))
        left = _MISSES * shown - max(_MISSES / 2 - (1 - shown), 0)
        low = max(value - error * _NORMAL.inv_cdf(1 - left), 0.0)
    return low
