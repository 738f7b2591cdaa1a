"""On-kinetics: how fast V̇O₂ rises from rest as exercise begins."""

from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.breaths.load import NO_LOAD_SHARE, is_on_a_belt
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.lagged_response import fit_lagged_response
from kinetics_core.fitting.linear import Sum, ratio_interval, seconds
from kinetics_core.fitting.time_constant import ExponentialFit, fit_exponential
from kinetics_core.ramp.prepared import SHORT_PHASE, Measured, RampTest, Withheld, attempt
from kinetics_core.ramp.stage_values import is_too_high_for_rest
from kinetics_core.ramp.steady_stage import UNEVEN_WARMUP, SteadyStage, require_known_stages, steady_stage
from kinetics_core.ramp.time_constants import bounded_tau, positive_time
from kinetics_core.reasons import Cause, Reason

AFTER_EXERCISE = Cause("after_exercise", "The warm-up follows earlier exercise, not rest")
SHORT_REST = Cause("short_rest", "Less than {needed:.0f} s of rest were recorded before exercise")
NOT_FROM_REST = Cause(
    "too_high_for_rest",
    "V̇O₂ before the first load ({vo2:.0f} mL/min) is too high for rest, so the onset from rest was not recorded",
)
RISE_IN_NOISE = Cause("rise_in_noise", "The first load is so light that the rise of V̇O₂ is lost in the breath noise")
NO_STEADY_STATE = Cause("no_steady_state", "V̇O₂ had not levelled off by the end of the first load")
DEFICIT_TOO_SHORT = Cause(
    "no_steady_state", "V̇O₂ had not levelled off by the end of the first load, so the true time is longer"
)
NO_DEFICIT = Cause("no_deficit", "V̇O₂ ended the first load no higher than its mean, so it shows no oxygen deficit")
NO_LOAD = Cause("no_load", "The test has no warm-up, and the file has no load to fit the onset to")
SLOWER_THAN_THE_FIT = Cause("onset_too_slow", "V̇O₂ follows the load too slowly for {recorded:.0f} s to give τ")
BELT_ADJUSTED = Cause("belt_adjusted", "The belt came up to speed slowly, so the true τ may be longer")
MISSES_THE_LOAD = Cause("misses_the_load", "V̇O₂ does not follow the recorded load closely")

SMALLEST_RISE_ERRORS = 3.5  # standard errors; below this, a ratio to the rise has no useful interval
STEADY_S = 30.0  # the end of a stage that counts as its steady state (Wagner et al. 2021)
_REST_S, _SHORTEST_REST_S = 60.0, 20.0  # the last minute of rest; our choice for the least is some five breaths
_SHORTEST_WARMUP_S = 90.0  # our choice: two to three times a usual τ, so that most of the rise is seen
_FIRST_MINUTE_S = 60.0
_SMALLEST_RISE_ML_MIN = 30.0  # our choice: the cost of 3 W, which means nothing however smooth the data
_TAUS_TO_LEVEL_OFF = 3.0  # 95% of the rise
_UNSTEADY_DEFICIT_SHARE = 0.27  # of the stage: what the deficit gives when the true τ is a third of it
_PROTOCOL_S = 360.0  # later stages lie mostly above the threshold, where the response is no longer of first order
_BELT_UP_S, _BELT_UP_SHARE = 30, 0.85  # a belt that is set once is at its speed by then
_BELT_SETTLED_S = 110  # before any second stage
_LATEST_STEP_S = 8.0  # a belt that comes up late adds its delay to the warm-up's τ; this is a fifth of a usual τ
_FASTEST_WALK_M_S = 2.0
_LARGEST_MISFIT = 1.5  # times the breath noise


@dataclass(frozen=True, eq=False)
class _Response:
    stage: SteadyStage
    rest: Sum
    rise: Sum
    doubts: list[Reason]


def rest_window(test: RampTest, start: float) -> tuple[float, float]:
    return max(start - _REST_S, test.breaths.start), start


def only_from_rest(test: RampTest, onset: Estimate, mass_kg: float | None) -> Estimate:
    """A step from one load to another is not the response that these times and their norms describe."""
    if onset.value is None and onset.lower_bound is None:
        return onset
    start = start_of_load(test) if onset.method == "protocol" else steady_stage(test, _SHORTEST_WARMUP_S).start
    baseline = test.vo2.mean(*rest_window(test, start)).value
    if is_too_high_for_rest(baseline, mass_kg):
        return replace(Estimate.unavailable(NOT_FROM_REST(vo2=baseline)), method=onset.method)
    return onset


def tau_on(test: RampTest) -> Measured:
    """From the warm-up, as the paper has it; where the test has none that serves, from the whole protocol."""
    if test.phases.warmup is not None:
        by_warmup = attempt(lambda: _tau_from_warmup(test))
        unfit = by_warmup.estimate.has(SHORT_PHASE, UNEVEN_WARMUP, AFTER_EXERCISE)
        if not unfit or test.load() is None:
            return _by("warmup", by_warmup)
    return _by("protocol", attempt(lambda: tau_from_protocol(test)))


def _by(method: str, measured: Measured) -> Measured:
    return replace(measured, estimate=replace(measured.estimate, method=method))


def _tau_from_warmup(test: RampTest) -> Measured:
    response = _response(test)
    start, stop = response.stage.start, response.stage.stop
    if response.stage.step - start > _LATEST_STEP_S:
        raise Withheld(UNEVEN_WARMUP)
    fit = fit_exponential(test.vo2, start, stop, baseline=rest_window(test, start))
    unsteady = [NO_STEADY_STATE()] if _TAUS_TO_LEVEL_OFF * fit.tau > stop - start else []
    return bounded_tau(fit, NO_STEADY_STATE(), response.doubts + unsteady)


def tau_from_protocol(test: RampTest) -> Measured:
    """A first-order response to the recorded load, from a minute before it starts until six minutes into it."""
    start = start_of_load(test)
    first = rest_window(test, start)[0]
    if start - first < _SHORTEST_REST_S:
        raise Withheld(SHORT_REST(needed=_SHORTEST_REST_S))
    stop = min(start + _PROTOCOL_S, test.phase("ramp").stop)
    if stop - start < _SHORTEST_WARMUP_S:
        raise Withheld(SHORT_PHASE(recorded=stop - start, phase="exercise", needed=_SHORTEST_WARMUP_S))
    require_known_stages(test)
    doubts = test.sampling_doubts((first, stop), (start, start + _FIRST_MINUTE_S))
    _rise(test, (first, start), stop)
    time = seconds(first, stop)
    inputs = _inputs(test, time, start)
    fit = fit_lagged_response(test.vo2, time, inputs)
    if is_on_a_belt(test.recording) and _belt_is_adjusted(inputs[0][time >= start]):
        fit = _allowing_for_slow_walking(test, fit, inputs)
        doubts.append(BELT_ADJUSTED())
    fitted = test.vo2.around(first, stop)
    misfit = (fitted.values - np.interp(fitted.time, time, fit.fitted)) / fitted.noise.sd
    noticeable = np.std(misfit * fitted.noise.sd) > _SMALLEST_RISE_ML_MIN
    if noticeable and np.sqrt(np.mean(misfit**2)) > _LARGEST_MISFIT:
        doubts.append(MISSES_THE_LOAD())
    return bounded_tau(fit, SLOWER_THAN_THE_FIT(recorded=stop - start), doubts)


def _belt_is_adjusted(speed: FloatArray) -> bool:
    """Whether a belt, given each second from its start, is brought up to a walking pace only little by little."""
    early, settled = speed[_BELT_UP_S], np.max(speed[:_BELT_SETTLED_S])
    return bool(early < _BELT_UP_SHARE * settled and settled < _FASTEST_WALK_M_S)


def _allowing_for_slow_walking(test: RampTest, fit: ExponentialFit, inputs: FloatArray) -> ExponentialFit:
    # Slow walking costs more than its speed suggests, so V̇O₂ seems to follow a slowly rising belt too quickly.
    # The interval is widened to take in the τ of a cost that goes with the root of the speed.
    speed, climbing = inputs
    other = fit_lagged_response(test.vo2, fit.time, np.array([np.sqrt(np.maximum(speed, 0)), climbing]))
    return replace(fit, high=fit.high and other.high and max(fit.high, other.high))


def start_of_load(test: RampTest) -> float:
    """The first load of the recording, which may be a bout before the ramp, or unloaded pedalling."""
    measured = test.load()
    if measured is None:
        raise Withheld(NO_LOAD)
    time, load = measured
    loaded = float(time[np.argmax(load > NO_LOAD_SHARE * load.max())]) - test.breaths.sampling.bin_delay_s
    first = test.phases.warmup or test.phase("ramp")
    return loaded if is_on_a_belt(test.recording) else min(loaded, first.start)


def _inputs(test: RampTest, time: FloatArray, start: float) -> FloatArray:
    """What costs oxygen: on a treadmill speed and climbing; on a cycle the watts, and moving the legs at all."""
    if is_on_a_belt(test.recording):
        speed = test.setting("speed", time)
        return np.array([speed, speed * test.setting("grade", time)])
    pedalling = (time > start).astype(float)
    return np.array([pedalling, test.setting("work_rate", time)])


def tau_on_deficit(test: RampTest) -> Estimate:
    response = _response(test)
    stage, rise = response.stage, response.rise
    at_rest = response.rest * (stage.stop - stage.start)
    deficit = rise * (stage.stop - stage.step) - (test.vo2.integral(stage.start, stage.stop) - at_rest)
    interval = ratio_interval(deficit, rise)
    if interval is None:
        raise Withheld(RISE_IN_NOISE)
    tau = deficit.value / rise.value
    unsteady = tau > _UNSTEADY_DEFICIT_SHARE * (stage.stop - stage.step)
    estimate = positive_time(tau, interval, NO_DEFICIT)
    return replace(estimate, method=stage.method).cautioned(*response.doubts, DEFICIT_TOO_SHORT if unsteady else None)


def _response(test: RampTest) -> _Response:
    stage = steady_stage(test, _SHORTEST_WARMUP_S)
    if test.phases.rest is None and stage.start > test.breaths.start:
        raise Withheld(AFTER_EXERCISE)
    if test.phases.rest is None or test.phases.rest.duration < _SHORTEST_REST_S:
        raise Withheld(SHORT_REST(needed=_SHORTEST_REST_S))
    window = rest_window(test, stage.start)
    first_minute, steady = (stage.start, stage.start + _FIRST_MINUTE_S), (stage.stop - STEADY_S, stage.stop)
    doubts = test.kinetic_doubts(stage.phase, (stage.start, stage.stop), first_minute, steady, window)
    return _Response(stage, test.vo2.mean(*window), _rise(test, window, stage.stop), doubts)


def _rise(test: RampTest, rest: tuple[float, float], stop: float) -> Sum:
    rise = test.vo2.mean(stop - STEADY_S, stop) - test.vo2.mean(*rest)
    if rise.value < max(SMALLEST_RISE_ERRORS * rise.error, _SMALLEST_RISE_ML_MIN):
        raise Withheld(RISE_IN_NOISE)
    return rise
