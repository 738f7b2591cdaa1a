"""The change between two tests of one patient."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.clinical.same_person import doubt_of_same_person
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import ONSET, PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.text import in_sentence, listed

RETEST_SOURCE = "Keteyian et al., Chest 2010;138:950"

# Within-patient variation on repeating a test, as a share of the value.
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
_DEPENDS_ON_METHOD = {parameter.id for parameter in ONSET}

# Field of the protocol: its name, its unit, and the least difference that is beyond the precision of reading it.
_LOADS = {
    "warmup_watts": ("warm-up load", "W", 4.5),
    "watts_per_min": ("ramp rate", "W/min", 1.8),
    "recovery_watts": ("recovery load", "W", 4.5),
}
# Recovery values use the first 3 min, so the length of recovery matters only where one test has less.
_FULL_RECOVERY_S, _OTHER_RECOVERY_S = 170.0, 45.0
_OTHER_MASS_SHARE = 0.02  # from here on it shows in values per kg

Judgement = Literal["better", "worse", "within noise", "not judged", "other method"]


@dataclass(frozen=True)
class Visit:
    tested_on: date | None
    estimates: Mapping[str, Estimate]
    patient: Patient
    protocol: Protocol
    effort: Effort
    comparable: bool = True  # an incremental test whose V̇O₂ can be believed


@dataclass(frozen=True)
class Change:
    """The values are rounded as they are shown. `usual` holds the later values that would be no real change.

    `yardstick` says what set that range: the published variation on repeating a test, or the noise of the breaths.
    `bounded` says of the earlier and the later value whether it is a lower bound, and `methods` how each was found.
    """

    parameter: str
    before: float
    after: float
    judgement: Judgement
    caution: bool
    usual: tuple[float, float] | None = None
    yardstick: Literal["retest", "breaths"] | None = None
    bounded: tuple[bool, bool] = (False, False)
    methods: tuple[str | None, str | None] = (None, None)

    @property
    def difference(self) -> float:
        return self.after - self.before


@dataclass(frozen=True)
class Comparison:
    since: date | None
    changes: Mapping[str, Change]
    differences: tuple[str, ...]  # in how the two tests were run
    other_person: str | None
    comparable: bool = True

    @property
    def headline(self) -> list[Change]:
        return [self.changes[id] for id in HEADLINE if id in self.changes]

    @property
    def summary(self) -> str:
        def labels(*judgements: Judgement) -> list[str]:
            return [_label(each.parameter) for each in self.headline if each.judgement in judgements]

        if not self.comparable:
            return "The two tests are not both incremental tests that can be judged, so no change is given."
        if not self.headline:
            return "The two tests share none of the main values, so no change can be given."
        lists = {
            "Worse": labels("worse"),
            "Better": labels("better"),
            "No clear change": labels("within noise"),
            "Not judged": labels("not judged", "other method"),
            "Not measured in both tests": [_label(id) for id in HEADLINE if id not in self.changes],
        }
        return " ".join(f"{lead}: {listed(names)}." for lead, names in lists.items() if names)

    @property
    def basis(self) -> str:
        """What the main changes were judged by."""
        yardsticks = {change.yardstick for change in self.headline}
        sentences = []
        if "retest" in yardsticks:
            sentences.append(f"Limits in % of the earlier value are published test–retest limits ({RETEST_SOURCE}).")
        if "breaths" in yardsticks:
            which = "The other limits" if sentences else "The limits"
            sentences.append(f"{which} are the noise of the breaths alone; day-to-day variation comes on top.")
        if any(any(change.bounded) for change in self.headline):
            sentences.append("A bound shows a change only where it lies above the other test's 95% interval.")
        return " ".join(sentences)

    @property
    def warning(self) -> str | None:
        differing = self.differences and f"The tests differ in {listed(self.differences)}, which may explain a change."
        return " ".join(filter(None, [self.other_person, differing or None])) or None


def _label(id: str) -> str:
    return in_sentence(PARAMETERS[id].label.removesuffix(", whole ramp"))


def compare(before: Visit, after: Visit) -> Comparison:
    if not (before.comparable and after.comparable):
        return Comparison(before.tested_on, {}, (), None, comparable=False)
    changes = {id: change_of(id, before.estimates[id], after.estimates[id]) for id in PARAMETERS}
    return Comparison(
        before.tested_on,
        {id: each for id, each in changes.items() if each},
        (*_other_circumstances(before, after), *_other_figures(before, after)),
        doubt_of_same_person(before.patient, before.tested_on, after.patient, after.tested_on),
    )


def change_of(id: str, before: Estimate, after: Estimate) -> Change | None:
    """None unless both tests have the value, or a bound for it."""
    old, new = shown_figure(id, before), shown_figure(id, after)
    if old is None or new is None:
        return None
    caution, methods = "caution" in (before.status, after.status), (method_of(id, before), method_of(id, after))
    bounded = (before.value is None, after.value is None)
    unjudged = Change(id, old, new, "not judged", caution, bounded=bounded, methods=methods)
    if methods[0] != methods[1]:
        return replace(unjudged, judgement="other method")
    if PARAMETERS[id].worse is None:
        return unjudged
    return _by_bound(unjudged, before, after) if any(bounded) else _by_usual_variation(unjudged, before, after)


def shown_figure(id: str, estimate: Estimate) -> float | None:
    """The value, or else its lower bound, rounded as it is shown."""
    figure = (estimate.lower_bound or None) if estimate.value is None else estimate.value
    return None if figure is None else round(figure, PARAMETERS[id].decimals)


def _direction(id: str, rose: bool) -> Judgement:
    return "worse" if rose == (PARAMETERS[id].worse == "higher") else "better"


def _by_bound(unjudged: Change, before: Estimate, after: Estimate) -> Change:
    """A bound is the lower end of an interval. Below the top of the other test's interval it proves nothing."""
    later_is_bound = after.value is None
    bound, other = (unjudged.after, before) if later_is_bound else (unjudged.before, after)
    if other.ci95 is None or bound <= other.ci95[1]:
        return unjudged
    return replace(unjudged, judgement=_direction(unjudged.parameter, rose=later_is_bound))


def _by_usual_variation(unjudged: Change, before: Estimate, after: Estimate) -> Change:
    """A real change exceeds the breaths' noise and any published limit."""
    id, old, new = unjudged.parameter, unjudged.before, unjudged.after
    parameter, noise, retest = PARAMETERS[id], _noise(before, after), retest_share(id)
    if noise is None and retest is None:
        return unjudged
    noise_down, noise_up = noise or (0.0, 0.0)
    published = (retest or 0.0) * old
    low = round(old - max(noise_down, published), parameter.decimals)
    high = round(old + max(noise_up, published), parameter.decimals)
    judgement: Judgement = "within noise" if low <= new <= high else _direction(id, rose=new > old)
    by_retest = retest is not None and published >= max(noise_down, noise_up)
    return replace(unjudged, judgement=judgement, usual=(low, high), yardstick="retest" if by_retest else "breaths")


def retest_share(id: str) -> float | None:
    """The published limit of a real change, as a share of the earlier value."""
    return _REAL_CHANGE_FACTOR * _RETEST_VARIATION[id] if id in _RETEST_VARIATION else None


def method_of(id: str, estimate: Estimate) -> str | None:
    """The method, for a value whose methods measure different things."""
    return estimate.method if id in _DEPENDS_ON_METHOD else None


def _noise(before: Estimate, after: Estimate) -> tuple[float, float] | None:
    """The largest fall and the largest rise whose 95% interval still holds zero.

    Intervals are often lopsided, so each takes the sides that face each other (Zou's method of variance recovery).
    """
    if before.value is None or after.value is None or before.ci95 is None or after.ci95 is None:
        return None
    fall = math.hypot(after.ci95[1] - after.value, before.value - before.ci95[0])
    rise = math.hypot(after.value - after.ci95[0], before.ci95[1] - before.value)
    return fall, rise


def _circumstances(visit: Visit) -> dict[str, str | None]:
    return {
        "ergometer": visit.protocol.ergometer,
        "recovery": {True: "passive or unloaded", False: "active", None: None}[visit.protocol.passive_recovery],
        "effort": None if visit.effort.level == "unknown" else visit.effort.level,
        "beta-blocker": {True: "taken", False: "not taken", None: None}[visit.patient.beta_blocker],
    }


def _other_circumstances(before: Visit, after: Visit) -> list[str]:
    earlier, later = _circumstances(before), _circumstances(after)
    return [
        f"{name} ({old}, then {later[name]})" for name, old in earlier.items() if old and later[name] not in (old, None)
    ]


def _other_figures(before: Visit, after: Visit) -> list[str]:
    found = []
    for field, (name, unit, least) in _LOADS.items():
        old, new = getattr(before.protocol, field), getattr(after.protocol, field)
        if old is not None and new is not None and abs(new - old) >= least:
            found.append(f"{name} ({old:.0f}, then {new:.0f} {unit})")
    old, new = before.protocol.recovery_s, after.protocol.recovery_s
    if old is not None and new is not None and abs(new - old) >= _OTHER_RECOVERY_S and min(old, new) < _FULL_RECOVERY_S:
        found.append(f"length of recovery ({old:.0f}, then {new:.0f} s)")
    old, new = before.patient.mass_kg, after.patient.mass_kg
    if old and new and abs(new / old - 1) >= _OTHER_MASS_SHARE:
        found.append(f"body mass ({old:.0f}, then {new:.0f} kg)")
    return found
