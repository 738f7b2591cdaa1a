"""The global fit of one and of two components to the stacked breaths, and the choice between them."""

from dataclasses import replace

import numpy as np

from kinetics_core.arrays import BoolArray
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.annealing import anneal
from kinetics_core.fitting.delayed_exponentials import Curve, Limits, Problem
from kinetics_core.fitting.global_search import search
from kinetics_core.fitting.linear import Sum
from kinetics_core.fitting.order_selection import choose_order
from kinetics_core.reasons import Cause
from kinetics_core.step.fit import StepFit
from kinetics_core.step.fitted_values import RESPONSE, SECOND_COMPONENT
from kinetics_core.step.options import StepOptions
from kinetics_core.step.prepared_bouts import AT_LIMIT_S, MAIN_LIMITS, PreparedBouts
from kinetics_core.step.uncertainty import Response, log_interval, positive, solver_of, sums_of

TOO_SHORT = Cause("short_for_two", "A second component needs a bout of 3 min or more, recorded breath by breath")
SECOND_IS_LARGER = Cause(
    "second_is_larger",
    "V̇O₂ changes more after the first minute than in its main response",
    "check that the load was constant",
)
COMPONENTS_BLUR = Cause("components_blur", "The data can't tell two components apart")
UNSUPPORTED = Cause("second_unsupported", "The data do not support a second component")
NO_SECOND = Cause("no_second_component", "The best fit has no second component")
AT_SEARCH_LIMIT = Cause("at_search_limit", "It lies at the limit of the search")
SECOND_UNFINISHED = Cause(
    "second_unfinished", "The bout does not show where the slow component levels off", "use its size at the end"
)

_SHORTEST_S = 170.0  # a bout of 3 min, less the margin before an estimated end
_FEWEST_POINTS = 20  # about three for each of the seven parameters
_FIRST_OF_TWO = Limits(delay=(-30.0, MAIN_LIMITS.delay[1]), tau=(MAIN_LIMITS.tau[0], 300.0))
_SLOWEST_S = 2000.0  # a straight line, over any bout
_SHORTEST_SECOND_S = 45.0  # a component that starts later than this before the end would fit a few stray breaths
_FIRST_DONE_SHARE = 0.25  # of the bout; two slow exponentials can imitate any gentle curve
_TRIFLING_SHARE = 0.005  # of the main amplitude
_USELESS_RATIO = 6.0  # of the ends of the second τ's interval
_LONGEST_REACH = 2.0  # of the time that the second component was seen for


def component_problems(prepared: PreparedBouts) -> tuple[BoolArray, Problem, Problem]:
    """Which breaths are fitted, and the problems for one and two components.

    Phase I is left out, and the second component starts after a minute: else phase I would be fitted as the first.
    """
    fitted = (prepared.time < 0) | (prepared.time >= prepared.phase1)
    first = _FIRST_OF_TWO
    second = Limits(delay=(first.delay[1], prepared.end - _SHORTEST_SECOND_S), tau=(first.tau[0], _SLOWEST_S))
    one = Problem(prepared.time[fitted], prepared.vo2[fitted], (MAIN_LIMITS,))
    return fitted, one, replace(one, limits=(first, second))


def fit_components(prepared: PreparedBouts, options: StepOptions) -> dict[str, StepFit]:
    """The results of `two_component` and `select_order`, which share their work."""
    fitted, *problems = component_problems(prepared)
    if prepared.end < _SHORTEST_S or np.sum(problems[0].time > 0) < _FEWEST_POINTS:
        too_short = StepFit.unavailable(TOO_SHORT)
        return {"two_component": too_short, "select_order": too_short}
    curves = [anneal(problem, seed=options.seed) if options.anneal else search(problem) for problem in problems]
    one, two = (_described(curve, fitted, prepared) for curve in curves)
    # The criteria assume independent breaths; correlated ones count for fewer.
    independent = fitted.sum() / max(float(prepared.noise.impulse.sum()) ** 2, 1.0)
    choice = choose_order(one.rss or 0.0, two.rss or 0.0, max(round(independent), _FEWEST_POINTS))
    if two.estimates["amplitude_2_end"].value is None:
        two = replace(one, order=2, estimates={**two.estimates, **one.estimates})
        choice = choose_order(one.rss or 0.0, one.rss or 0.0, choice.count)
    if (two.estimates["amplitude_2_end"].value or 0) > curves[1].components[0].amplitude:
        two = two.withheld(SECOND_IS_LARGER, *RESPONSE, *SECOND_COMPONENT)
    if two.estimates["tau"].value is None and one.estimates["tau"].value is not None:
        blurred = Estimate.unavailable(COMPONENTS_BLUR)
        two = replace(two, estimates={**dict.fromkeys(two.estimates, blurred), "baseline": two.estimates["baseline"]})
    if choice.order == 1:
        two = two.cautioned(UNSUPPORTED, *RESPONSE, *SECOND_COMPONENT)
    best = one if choice.order == 1 else two
    return {"two_component": replace(two, order_choice=choice), "select_order": replace(best, order_choice=choice)}


def _described(curve: Curve, fitted: BoolArray, prepared: PreparedBouts) -> StepFit:
    time = prepared.time[fitted]
    on_breaths = np.zeros((len(curve.vector), len(fitted)))
    on_breaths[:, fitted] = solver_of(curve.jacobian(time))
    baseline, amplitude, delay, tau, *second = sums_of(curve.vector, on_breaths, prepared.noise)
    response = Response(baseline, amplitude, delay, tau, log_interval(tau))
    done_within = prepared.end * _FIRST_DONE_SHARE if second else prepared.end
    estimates = response.estimates(prepared.sign, prepared.watts, done_within)
    if second:
        estimates |= _second_component(curve, second, amplitude.value, prepared.end)
    order = np.argsort(time, kind="stable")
    return StepFit(
        estimates=estimates,
        order=len(curve.components),
        time=time[order],
        observed=prepared.sign * prepared.vo2[fitted][order],
        fitted=prepared.sign * curve.at(time[order]),
    )


def _second_component(curve: Curve, sums: list[Sum], main_amplitude: float, end: float) -> dict[str, Estimate]:
    # Its τ and amplitude trade off freely while it is still nearly straight; its size at the end does not.
    (amplitude, delay, tau), slow = sums, curve.components[1]
    size = float(slow.at(end))
    if size <= _TRIFLING_SHARE * main_amplitude:
        return dict.fromkeys(SECOND_COMPONENT, Estimate.unavailable(NO_SECOND))
    slopes = slow.derivatives(np.array([end]))[0]
    at_end = replace(amplitude * slopes[0] + delay * slopes[1] + tau * slopes[2], value=size)
    estimates = {
        "amplitude_2_end": positive(at_end),
        "delay_2": Estimate.of(slow.delay, (max(delay.ci95[0], 0.0), min(delay.ci95[1], end))),
    }
    if not MAIN_LIMITS.delay[1] + AT_LIMIT_S < slow.delay < end - _SHORTEST_SECOND_S - AT_LIMIT_S:
        estimates["delay_2"] = estimates["delay_2"].cautioned(AT_SEARCH_LIMIT)
    low, high = log_interval(tau)
    if low is None or high is None or high > min(_USELESS_RATIO * low, _LONGEST_REACH * (end - slow.delay)):
        unknown = Estimate.unavailable(SECOND_UNFINISHED)
        return estimates | {"tau_2": unknown, "amplitude_2": unknown}
    return estimates | {"tau_2": Estimate.of(slow.tau, (low, high)), "amplitude_2": positive(amplitude)}
