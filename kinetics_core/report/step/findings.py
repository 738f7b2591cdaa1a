"""A constant-load analysis in sentences: the result, how far it can be trusted, and where the methods part."""

from math import sqrt

from kinetics_core.reasons import Cause, Reason, facts, sentences
from kinetics_core.report.step.model import Said
from kinetics_core.step.fitted_values import PARAMETERS
from kinetics_core.step.options import METHODS
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.text import counted, listed

# Table 3 of Benson et al. 2017: 95% limits of one estimate of τ, in s, for one to four bouts.
_UNLOADED_LIMITS = (8.25, 5.68, 4.68, 4.08)
_LOADED_LIMITS = (9.43, 6.35, 5.21, 4.51)
_WITH_PHASE1 = ("no_delay", "with_delay", "box_jenkins")
_TAU = PARAMETERS["tau"]

# Why a method's τ lies outside the leading one's interval.
_OUTSIDE = "{methods} outside {interval}, "
_TAKES_IN_SLOW = Cause("takes_in_slow_component", _OUTSIDE + "because one exponential takes in the slow component")
_TAKES_IN_PHASE1 = Cause("takes_in_phase1", _OUTSIDE + "as expected where phase I or the delay is counted into τ")
_SETS_SLOW_APART = Cause(
    "sets_slow_component_apart", _OUTSIDE + "because the slow component is set apart, which makes this the τ to believe"
)
_UNEXPLAINED = Cause(
    "methods_differ", _OUTSIDE + "so the choice of method matters here", "check the onsets and the residuals"
)


def said(*reasons: Reason, lead: str = "") -> Said:
    return Said(lead + facts(reasons), lead + sentences(reasons))


def findings(analysis: StepAnalysis) -> list[Said]:
    return [_summary(analysis), *(Said(each) for each in (_slow_component(analysis), _detectable(analysis)) if each)]


def _summary(analysis: StepAnalysis) -> Said:
    fit = analysis.fits[analysis.leading]
    tau, used = fit.estimates["tau"], analysis.used
    basis = "the whole test" if fit.whole_test or not used else counted(len(used), f"{used[0].direction}-transition")
    lead = f"{METHODS['two_component' if fit.order == 2 else analysis.leading]}, from {basis}"
    if tau.value is None:
        return said(*tau.reasons, lead=f"{lead}: no τ. ")
    caution = ", with caution" if tau.status == "caution" else ""
    return Said(f"{lead}: τ is {_TAU.with_unit(tau.value)} (95% interval {_TAU.interval(tau.ci95)}){caution}.")


def detectable_change(analysis: StepAnalysis) -> tuple[float | None, float | None]:
    """The smallest change in τ between two visits that exceeds noise: by this test's interval, and by Benson's.

    Both visits have an error, so a change needs √2 times the limit of one estimate.
    """
    interval, used = analysis.fits[analysis.leading].estimates["tau"].ci95, analysis.used
    own = None if interval is None else sqrt(2) * (interval[1] - interval[0]) / 2
    if analysis.leading != "phase2" or not used or used[0].direction != "on" or analysis.prepared is None:
        return own, None
    limits = _LOADED_LIMITS if analysis.prepared.loaded_baseline else _UNLOADED_LIMITS
    # Beyond the table's last row, the error falls with the root of the number of bouts.
    tabulated = min(len(used), len(limits))
    return own, sqrt(2) * limits[tabulated - 1] * sqrt(tabulated / len(used))


def _detectable(analysis: StepAnalysis) -> str | None:
    own, published = detectable_change(analysis)
    if own is None:
        return None
    sentence = f"A repeat of this test must differ in τ by {own:.1f} s to exceed breath noise"
    if published is not None:
        bouts = counted(len(analysis.used), "bout")
        sentence += f" (Benson's simulated healthy young adults need {published:.1f} s with {bouts})"
    return f"{sentence}; day-to-day variation comes on top."


def _slow_component(analysis: StepAnalysis) -> str | None:
    fit = analysis.fits.get("select_order")
    if fit is None or fit.order_choice is None or fit.estimates["baseline"].value is None:
        return None
    if fit.order == 1:
        return "No slow component stands out from the noise." if fit.estimates["tau"].value is not None else None
    size, tau = fit.estimates["amplitude_2_end"].value, fit.estimates["tau"]
    if size is None:
        return None
    apart = ""
    if tau.value is not None and analysis.fits[analysis.leading].order == 1:
        apart = f"; with it set apart, τ is {_TAU.with_unit(tau.value)} ({_TAU.interval(tau.ci95)})"
    return f"A slow component reaches {size:.0f} mL/min by the end of the fit{apart}."


def disagreement(analysis: StepAnalysis) -> Said | None:
    """Which methods give a τ outside the leading one's interval, and the known reason."""
    interval, others = analysis.fits[analysis.leading].estimates["tau"].ci95, _other_taus(analysis)
    if interval is None or not others:
        return None
    reference = f"the interval of “{METHODS[analysis.leading]}”"
    groups: dict[Cause, list[str]] = {}
    for name, tau in others.items():
        if not interval[0] <= tau <= interval[1]:
            cause = _why_outside(analysis, name, is_longer=tau > interval[1])
            groups.setdefault(cause, []).append(f"“{METHODS[name]}” ({_TAU.with_unit(tau)})")
    if not groups:
        rejected = _rejected_tau(analysis)
        if rejected is None or interval[0] <= rejected <= interval[1]:
            return Said(f"The methods agree: every τ lies within {reference}.")
        unsupported = f"“{METHODS['two_component']}”, which the data do not support"
        return Said(f"The methods agree: every τ lies within {reference}, except that of {unsupported}.")
    reasons = [
        cause(methods=f"{listed(names)} {'lie' if len(names) > 1 else 'lies'}", interval="it" if place else reference)
        for place, (cause, names) in enumerate(groups.items())
    ]
    return said(*reasons)


def _other_taus(analysis: StepAnalysis) -> dict[str, float]:
    """Of the methods that were fitted to the same part of the test, less a second component that the data reject."""
    leading, taus = analysis.fits[analysis.leading], {}
    for name, fit in analysis.fits.items():
        tau = fit.estimates["tau"].value
        rejected = name == "two_component" and _rejected_tau(analysis) is not None
        if tau is not None and name != analysis.leading and fit.whole_test == leading.whole_test and not rejected:
            taus[name] = tau
    return taus


def _rejected_tau(analysis: StepAnalysis) -> float | None:
    """Of the fit with two components, where the data call for only one."""
    two = analysis.fits.get("two_component")
    if two is None or two.order_choice is None or two.order_choice.order == 2:
        return None
    return two.estimates["tau"].value


def _why_outside(analysis: StepAnalysis, name: str, is_longer: bool) -> Cause:
    best_order = analysis.fits.get("select_order")
    has_slow_component = best_order is not None and best_order.order == 2
    if is_longer and analysis.fits[analysis.leading].order == 2:
        return _TAKES_IN_SLOW
    if is_longer and name in _WITH_PHASE1:
        return _TAKES_IN_PHASE1
    if not is_longer and has_slow_component and name in ("two_component", "select_order"):
        return _SETS_SLOW_APART
    return _UNEXPLAINED
