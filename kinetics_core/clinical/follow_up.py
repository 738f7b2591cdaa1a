"""The change between two tests of one patient."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.clinical.readings.recovery import HEAVY_COOL_DOWN_SHARE, referred, says_nothing
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import ONSET_IDS, PARAMETERS, RECOVERY_IDS
from kinetics_core.patient import Patient

RETEST_SOURCE = "Keteyian et al., Chest 2010;138:950"

# Within-patient variation on repeating a test, as a share of the value, from that source.
_RETEST_VARIATION = {
    "vo2_peak": 0.059,
    "vo2_peak_per_kg": 0.059,
    "ve_vco2_slope": 0.048,
    "ve_vco2_slope_full": 0.048,
    "vt1": 0.068,
}
_REAL_CHANGE_FACTOR = 2.77  # 1.96 × √2: the difference of two tests stays within this in 95% of patients
HEADLINE = (
    "vo2_peak_per_kg",
    "vo2_peak",
    "ve_vco2_slope_full",
    "off_time_12_5",
    "off_reduction_60",
    "off_slope",
    "off_reduction_120",
)

# By field of the protocol, the least difference that is beyond the precision of reading it. All are our choice.
_LEAST_DIFFERENCES = {"warmup_watts": 4.5, "watts_per_min": 1.8, "recovery_watts": 4.5}
_OTHER_COOL_DOWN_SHARE = 0.05  # our choice: it moves a fall by a fifteenth
# Our choice: in simulations, referring undoes only part of a cool-down's effect, so a change must survive twice that.
_TIMES_REFERRED = 2
# Recovery values use the first 3 min, so the length of recovery matters only where one test has less.
_FULL_RECOVERY_S, _OTHER_RECOVERY_S = 170.0, 45.0
_OTHER_MASS_SHARE = 0.02  # our choice: from here on it shows in values per kg

Trend = Literal["better", "worse", "within_noise", "not_judged", "other_method", "other_cool_down"]


@dataclass(frozen=True)
class Visit:
    estimates: Mapping[str, Estimate]
    patient: Patient
    protocol: Protocol
    effort: Effort


@dataclass(frozen=True)
class Step:
    """One value's change, rounded as it is shown. `usual` holds the later values that would be no real change.

    `yardstick` says what set that range: the published variation on repeating a test, or the noise of the breaths.
    `bounded` says of the earlier and the later value whether it is a lower bound, and `methods` how each was found.
    """

    parameter: str
    before: float
    after: float
    trend: Trend
    caution: bool
    usual: tuple[float, float] | None = None
    yardstick: Literal["retest", "breaths"] | None = None
    bounded: tuple[bool, bool] = (False, False)
    methods: tuple[str | None, str | None] = (None, None)


@dataclass(frozen=True)
class Difference:
    """In how two tests were run. `what` is the name of a field of the protocol or the patient, or "effort"."""

    what: str
    before: str | float | bool
    after: str | float | bool


@dataclass(frozen=True)
class Comparison:
    steps: Mapping[str, Step]
    differences: tuple[Difference, ...]


def compare(before: Visit, after: Visit) -> Comparison:
    """Of two incremental tests that were judged."""
    steps = {id: step for id in PARAMETERS if (step := step_between(id, before, after))}
    return Comparison(steps, (*_other_circumstances(before, after), *_other_figures(before, after)))


def step_between(id: str, before: Visit, after: Visit) -> Step | None:
    """None unless both tests have the value, or a bound for it. A change of cool-down is no change in the patient."""
    if id not in before.estimates or id not in after.estimates:  # an earlier release may have lacked it
        return None
    earlier, later = before.estimates[id], after.estimates[id]
    step = step_of(id, earlier, later)
    if step is None or step.trend == "not_judged" or not depends_on_cool_down(id):
        return step
    old, new = before.protocol.recovery_load_share, after.protocol.recovery_load_share
    if old is None or new is None:
        is_other_kind = {before.protocol.passive_recovery, after.protocol.passive_recovery} == {True, False}
        return replace(step, trend="other_cool_down") if is_other_kind else replace(step, caution=True)
    if abs(new - old) < _OTHER_COOL_DOWN_SHARE:
        return step
    # The fall of heart rate depends on the cool-down too, but nothing refers it to another one.
    if id == "hr_recovery_60" or max(old, new) >= HEAVY_COOL_DOWN_SHARE:
        return replace(step, trend="other_cool_down")
    factor = referred(id, 1.0, new, old) ** _TIMES_REFERRED
    bound = later.lower_bound and later.lower_bound * factor
    alike = step_of(id, earlier, replace(later.scaled(factor), lower_bound=bound))
    return step if alike and alike.trend == step.trend else replace(step, trend="other_cool_down")


def depends_on_cool_down(id: str) -> bool:
    return id == "hr_recovery_60" or (id in RECOVERY_IDS and id != "tau_off")


def step_of(id: str, before: Estimate, after: Estimate) -> Step | None:
    """By the two values alone."""
    old, new = shown_figure(id, before), shown_figure(id, after)
    if old is None or new is None:
        return None
    caution, methods = "caution" in (before.status, after.status), (method_of(id, before), method_of(id, after))
    bounded = (before.value is None, after.value is None)
    unjudged = Step(id, old, new, "not_judged", caution, bounded=bounded, methods=methods)
    if methods[0] != methods[1]:
        return replace(unjudged, trend="other_method")
    if PARAMETERS[id].worse is None or says_nothing(id, before) or says_nothing(id, after):
        return unjudged
    return _by_bound(unjudged, before, after) if any(bounded) else _by_usual_variation(unjudged, before, after)


def shown_figure(id: str, estimate: Estimate) -> float | None:
    """The value, or else its lower bound, rounded as it is shown."""
    figure = (estimate.lower_bound or None) if estimate.value is None else estimate.value
    return None if figure is None else round(figure, PARAMETERS[id].decimals)


def _direction(id: str, rose: bool) -> Trend:
    return "worse" if rose == (PARAMETERS[id].worse == "higher") else "better"


def _by_bound(unjudged: Step, before: Estimate, after: Estimate) -> Step:
    """Judges a change to or from a lower bound, which counts only above the top of the other test's interval."""
    later_is_bound = after.value is None
    bound, other = (unjudged.after, before) if later_is_bound else (unjudged.before, after)
    if other.ci95 is None or bound <= other.ci95[1]:
        return unjudged
    return replace(unjudged, trend=_direction(unjudged.parameter, rose=later_is_bound))


def _by_usual_variation(unjudged: Step, before: Estimate, after: Estimate) -> Step:
    """Judges a change as real if it exceeds the breaths' noise and any published limit."""
    id, old, new = unjudged.parameter, unjudged.before, unjudged.after
    parameter, noise, retest = PARAMETERS[id], _noise(before, after), retest_share(id)
    if noise is None and retest is None:
        return unjudged
    noise_down, noise_up = noise or (0.0, 0.0)
    published = (retest or 0.0) * old
    low = round(old - max(noise_down, published), parameter.decimals)
    high = round(old + max(noise_up, published), parameter.decimals)
    trend: Trend = "within_noise" if low <= new <= high else _direction(id, rose=new > old)
    by_retest = retest is not None and published >= max(noise_down, noise_up)
    return replace(unjudged, trend=trend, usual=(low, high), yardstick="retest" if by_retest else "breaths")


def retest_share(id: str) -> float | None:
    """The published limit of a real change, as a share of the earlier value."""
    return _REAL_CHANGE_FACTOR * _RETEST_VARIATION[id] if id in _RETEST_VARIATION else None


def method_of(id: str, estimate: Estimate) -> str | None:
    """The method, for a value whose methods measure different things."""
    return estimate.method if id in ONSET_IDS else None


def _noise(before: Estimate, after: Estimate) -> tuple[float, float] | None:
    """The largest fall and the largest rise whose 95% interval still holds zero.

    Intervals are often lopsided, so each takes the sides that face each other (Zou's method of variance recovery).
    """
    if before.value is None or after.value is None or before.ci95 is None or after.ci95 is None:
        return None
    fall = math.hypot(after.ci95[1] - after.value, before.value - before.ci95[0])
    rise = math.hypot(after.value - after.ci95[0], before.ci95[1] - before.value)
    return fall, rise


def _circumstances(visit: Visit) -> dict[str, str | bool | None]:
    return {
        "ergometer": visit.protocol.ergometer,
        "passive_recovery": visit.protocol.passive_recovery,
        "effort": None if visit.effort.level == "unknown" else visit.effort.level,
        "beta_blocker": visit.patient.beta_blocker,
    }


def _other_circumstances(before: Visit, after: Visit) -> Iterator[Difference]:
    for (what, old), new in zip(_circumstances(before).items(), _circumstances(after).values(), strict=True):
        if old is not None and new is not None and old != new:
            yield Difference(what, old, new)


def _other_figures(before: Visit, after: Visit) -> Iterator[Difference]:
    least_differences = dict(_LEAST_DIFFERENCES)
    if before.protocol.recovery_watts is None:  # a treadmill has no watts to name
        least_differences["recovery_load_share"] = _OTHER_COOL_DOWN_SHARE
    for field, least in least_differences.items():
        old, new = getattr(before.protocol, field), getattr(after.protocol, field)
        if old is not None and new is not None and abs(new - old) >= least:
            yield Difference(field, old, new)
    old, new = before.protocol.recovery_s, after.protocol.recovery_s
    if old is not None and new is not None and abs(new - old) >= _OTHER_RECOVERY_S and min(old, new) < _FULL_RECOVERY_S:
        yield Difference("recovery_s", old, new)
    old, new = before.patient.mass_kg, after.patient.mass_kg
    if old and new and abs(new / old - 1) >= _OTHER_MASS_SHARE:
        yield Difference("mass_kg", old, new)
