"""On-kinetics of the warm-up, and the response to the ramp."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray, moving_median
from kinetics_core.breaths.load import load_of
from kinetics_core.breaths.phases import Phase
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import Sum, ratio_interval, seconds
from kinetics_core.fitting.time_constant import fit_exponential
from kinetics_core.ramp.peak import load_rises
from kinetics_core.ramp.prepared import Measured, RampTest, Withheld
from kinetics_core.ramp.time_constants import bounded_tau, positive_time

_SHORTEST_REST_S = 20.0
_SHORTEST_WARMUP_S = 90.0
_LONGEST_WARMUP_S = 1800.0
_SHORTEST_RAMP_S = 240.0
_SMALLEST_RISE = 3.5  # standard errors
_NO_STEADY_STATE = "V̇O₂ had not levelled off by the end of the warm-up"


@dataclass(frozen=True, eq=False)
class _Response:
    warmup: Phase
    rest_window: tuple[float, float]
    rest: Sum
    rise: Sum
    doubts: list[str]


def rest_window(test: RampTest) -> tuple[float, float]:
    start = test.phase("warmup").start
    return max(start - 60, test.breaths.start), start


def _response(test: RampTest) -> _Response:
    warmup = test.lasting("warmup", _SHORTEST_WARMUP_S)
    if test.phases.ramp is None or warmup.duration > _LONGEST_WARMUP_S:
        raise Withheld("The end of the warm-up is not known; enter the start of the ramp.")
    if test.phases.rest is None and warmup.start > test.breaths.start:
        raise Withheld("The warm-up follows earlier exercise, not rest.")
    if test.phases.rest is None or test.phases.rest.duration < _SHORTEST_REST_S:
        raise Withheld(f"Less than {_SHORTEST_REST_S:.0f} s of rest were recorded before the warm-up.")
    _require_constant_load(test, warmup)
    window = rest_window(test)
    stretches = (warmup.start, warmup.stop), (warmup.start, warmup.start + 60), (warmup.stop - 30, warmup.stop), window
    doubts = test.kinetic_doubts("warmup", *stretches)
    rest = test.vo2.mean(*window)
    rise = test.vo2.mean(warmup.stop - 30, warmup.stop) - rest
    if rise.value < max(_SMALLEST_RISE * rise.error, 30):
        raise Withheld("The rise of V̇O₂ in the warm-up is lost in the breath noise; the warm-up load is too light.")
    return _Response(warmup, window, rest, rise, doubts)


def _require_constant_load(test: RampTest, warmup: Phase) -> None:
    measured = load_of(test.recording)
    if measured is not None:
        low, high = np.percentile(np.interp(seconds(warmup.start + 20, warmup.stop - 10), *measured), [10, 90])
        if high - low > max(0.25 * high, 0.03 * measured[1].max()):
            raise Withheld("The load was not constant during the warm-up; check its start and the start of the ramp.")


def tau_on(test: RampTest) -> Measured:
    response = _response(test)
    warmup = response.warmup
    fit = fit_exponential(test.vo2, warmup.start, warmup.stop, baseline=response.rest_window)
    unsteady = [f"{_NO_STEADY_STATE}."] if 3 * fit.tau > warmup.duration else []
    return bounded_tau(fit, f"{_NO_STEADY_STATE}, so the data can't bound τ", response.doubts + unsteady)


def tau_on_deficit(test: RampTest) -> Estimate:
    response = _response(test)
    warmup, rise = response.warmup, response.rise
    deficit = (rise + response.rest) * warmup.duration - test.vo2.integral(warmup.start, warmup.stop)
    interval = ratio_interval(deficit, rise)
    if interval is None:
        raise Withheld("The rise of V̇O₂ in the warm-up is lost in the breath noise.")
    estimate = positive_time(
        deficit.value / rise.value, interval,
        "V̇O₂ ended the warm-up no higher than its mean, so no oxygen deficit can be measured.",
    )  # fmt: skip
    # With a true τ of a third of the warm-up, the deficit gives about 0.27 of it.
    unsteady = deficit.value / rise.value > 0.27 * warmup.duration
    return estimate.cautioned(*response.doubts, f"{_NO_STEADY_STATE}, so this is too short." if unsteady else None)


def linear_window(test: RampTest) -> tuple[float, float]:
    """The ramp without its first minute and its last two."""
    ramp = test.lasting("ramp", _SHORTEST_RAMP_S)
    return ramp.start + 60, ramp.stop - 120


def work_rate_over(test: RampTest, start: float, stop: float) -> tuple[FloatArray, FloatArray]:
    if "work_rate" not in test.recording.channels:
        if test.recording.ergometer == "treadmill":
            raise Withheld("This needs the load in watts, which this treadmill test does not have.")
        raise Withheld("The file has no work rate; enter the warm-up load and the ramp rate.")
    return test.channel_over("work_rate", "work rate", start, stop)


def load_line(test: RampTest) -> tuple[float, float]:
    """The straight line through work rate against time: W at the ramp's start, and W/s."""
    start, stop = linear_window(test)
    time = seconds(start, stop)
    watts, since = np.interp(time, *work_rate_over(test, start, stop)), time - test.phase("ramp").start
    rate, at_start = np.polyfit(since, watts, 1)
    if rate < 1 / 60 or not load_rises(test):
        raise Withheld("The load does not rise during the ramp; use the constant-load analysis for such a test.")
    # Even steps of 3 min stay within 52 s of their line.
    if np.std(watts - at_start - rate * since) / rate > 60:
        raise Withheld("The load does not rise evenly during the ramp.")
    return float(at_start), float(rate)


def _treadmill_watts(test: RampTest) -> str | None:
    return "The watts of a treadmill are calculated, not measured." if test.recording.ergometer == "treadmill" else None


def mrt_ramp(test: RampTest) -> Measured:
    ramp, warmup = test.phase("ramp"), test.lasting("warmup", 60)
    start, stop = linear_window(test)
    at_start, rate = load_line(test)
    if ramp.source == "estimated":
        raise Withheld("A ramp start estimated from V̇O₂ can't show how late V̇O₂ is; enter the start of the ramp.")
    doubts = test.kinetic_doubts("ramp", (start, stop), (ramp.start - 30, ramp.start))
    _require_constant_load(test, warmup)
    watts = work_rate_over(test, ramp.start - 30, ramp.start)
    warmup_watts = float(np.median(np.interp(seconds(ramp.start - 30, ramp.start), *watts)))
    # Time is counted from where the load's line leaves the warm-up load.
    origin = ramp.start + (warmup_watts - at_start) / rate
    level, climb = test.vo2.line(start, stop, origin)
    shortfall = test.vo2.mean(ramp.start - 30, ramp.start) - level
    interval = ratio_interval(shortfall, climb)
    if interval is None or climb.value < _SMALLEST_RISE * climb.error:
        raise Withheld("The rise of V̇O₂ during the ramp is lost in the breath noise.")
    lag = shortfall.value / climb.value
    estimate = positive_time(lag, interval, "No lag of V̇O₂ behind the load can be told from the breath noise.")
    if warmup.duration < 120:
        doubts.append("The warm-up was too short for V̇O₂ to level off.")
    if origin + lag > start + 60:
        doubts.append("V̇O₂ stays level well into the stretch that the line rests on, so the line fits it poorly.")
    time = seconds(start, stop)
    curve = time, level.value + climb.value * (time - origin)
    return Measured(estimate.cautioned(*doubts, _treadmill_watts(test)), curve)


def vo2_work_slope(test: RampTest) -> Measured:
    start, stop = linear_window(test)
    rate = load_line(test)[1]
    doubts = test.faults(start, stop)
    level, climb = test.vo2.line(start, stop, start)
    time = seconds(start, stop)
    estimate = Estimate.of(climb.value, climb.ci95).scaled(1 / rate).cautioned(*doubts, _treadmill_watts(test))
    return Measured(estimate, (time, level.value + climb.value * (time - start)))


def work_rate_peak(test: RampTest) -> Estimate:
    ramp = test.phase("ramp")
    time, watts = work_rate_over(test, ramp.start, ramp.stop)
    during = watts[(time >= ramp.start) & (time <= ramp.stop)]
    if len(during) == 0:
        raise Withheld("The file has no work rate for the ramp.")
    guessed = test.corrections.ramp_watts_per_min is not None and "estimated" in {
        phase.source for phase in (ramp, test.phases.recovery) if phase
    }
    return Estimate.of(moving_median(during, 3).max()).cautioned(
        _treadmill_watts(test), "Worked out from the entered protocol and an estimated boundary." if guessed else None
    )
