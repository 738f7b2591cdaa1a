"""The change between two tests of one patient."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.text import in_sentence, listed

DAY_TO_DAY = "The noise is that of the breaths alone: day-to-day variation comes on top."
_HEADLINE = ("vo2_peak_per_kg", "vo2_peak", "off_reduction_60", "off_slope", "off_reduction_120", "ve_vco2_slope_full")

Judgement = Literal["better", "worse", "within noise", "not judged"]


@dataclass(frozen=True)
class Visit:
    tested_on: date | None
    estimates: Mapping[str, Estimate]
    patient: Patient
    protocol: Protocol
    effort: Effort


@dataclass(frozen=True)
class Change:
    parameter: str
    before: float
    after: float
    ci95: tuple[float, float] | None  # of the difference
    judgement: Judgement
    caution: bool

    @property
    def difference(self) -> float:
        return self.after - self.before


@dataclass(frozen=True)
class Comparison:
    since: date | None
    changes: Mapping[str, Change]
    differences: tuple[str, ...]  # in how the two tests were run
    other_person: str | None

    @property
    def headline(self) -> list[Change]:
        return [self.changes[id] for id in _HEADLINE if id in self.changes]

    @property
    def summary(self) -> str:
        def labels(judgement: Judgement) -> list[str]:
            return [_label(each.parameter) for each in self.headline if each.judgement == judgement]

        if not self.headline:
            return "The two tests share none of the main values, so no change can be given."
        lists = {
            "Worse by more than the measurement noise": labels("worse"),
            "Better by more than the measurement noise": labels("better"),
            "Within the noise": labels("within noise"),
            "Not judged, for lack of an interval": labels("not judged"),
            "Not measured in both tests": [_label(id) for id in _HEADLINE if id not in self.changes],
        }
        return " ".join([*(f"{lead}: {listed(names)}." for lead, names in lists.items() if names), DAY_TO_DAY])

    @property
    def warning(self) -> str | None:
        differing = self.differences and f"The tests differ in {listed(self.differences)}, which may explain a change."
        return " ".join(filter(None, [self.other_person, differing or None])) or None


def _label(id: str) -> str:
    return in_sentence(PARAMETERS[id].label.removesuffix(", whole ramp"))


def compare(before: Visit, after: Visit) -> Comparison:
    changes = {id: _change(id, before.estimates[id], after.estimates[id]) for id in PARAMETERS}
    return Comparison(
        before.tested_on,
        {id: each for id, each in changes.items() if each},
        _differences(before, after),
        doubt_of_same_person(before.patient, before.tested_on, after.patient, after.tested_on),
    )


def doubt_of_same_person(one: Patient, one_day: date | None, other: Patient, other_day: date | None) -> str | None:
    """Many exports name no one, so a test saved to the wrong patient may show only in these details."""
    misfits = ["sex"] if one.sex and other.sex and one.sex != other.sex else []
    if (
        one.age
        and other.age
        and one_day
        and other_day
        and abs(other.age - one.age - (other_day - one_day).days / 365.25) > 2
    ):
        misfits.append("age")
    if (
        one.height_cm
        and other.height_cm
        and not (one.is_child or other.is_child)
        and abs(one.height_cm - other.height_cm) > 6
    ):
        misfits.append("height")
    return f"The tests disagree on {listed(misfits)}: check that they are of the same person." if misfits else None


def _change(id: str, before: Estimate, after: Estimate) -> Change | None:
    if before.value is None or after.value is None:
        return None
    caution, worse = "caution" in (before.status, after.status), PARAMETERS[id].worse
    if before.ci95 is None or after.ci95 is None or worse is None:
        return Change(id, before.value, after.value, None, "not judged", caution)
    # Intervals are often lopsided, so each end takes the sides that face it (Zou's method of variance recovery).
    difference = after.value - before.value
    low = difference - math.hypot(after.value - after.ci95[0], before.ci95[1] - before.value)
    high = difference + math.hypot(after.ci95[1] - after.value, before.value - before.ci95[0])
    judgement: Judgement = "within noise"
    if low > 0 or high < 0:
        judgement = "worse" if (difference > 0) == (worse == "higher") else "better"
    return Change(id, before.value, after.value, (low, high), judgement, caution)


def _differences(before: Visit, after: Visit) -> tuple[str, ...]:
    def kinds(visit: Visit) -> dict[str, str | None]:
        passive, blocked = visit.protocol.passive_recovery, visit.patient.beta_blocker
        return {
            "ergometer": visit.protocol.ergometer,
            "recovery": None if passive is None else "passive or unloaded" if passive else "active",
            "effort": None if visit.effort.level == "unknown" else visit.effort.level,
            "beta-blocker": None if blocked is None else "taken" if blocked else "not taken",
        }

    earlier, later = kinds(before), kinds(after)
    found = [
        f"{name} ({old}, then {later[name]})" for name, old in earlier.items() if old and later[name] not in (old, None)
    ]
    # Smaller differences than these are within the precision of reading a protocol from a file.
    for name, field, unit, least in (
        ("warm-up load", "warmup_watts", "W", 4.5),
        ("ramp rate", "watts_per_min", "W/min", 1.8),
        ("recovery load", "recovery_watts", "W", 4.5),
        ("length of recovery", "recovery_s", "s", 45),
    ):
        old, new = getattr(before.protocol, field), getattr(after.protocol, field)
        if old is not None and new is not None and abs(new - old) >= least and (unit != "s" or min(old, new) < 170):
            found.append(f"{name} ({old:.0f}, then {new:.0f} {unit})")
    masses = before.patient.mass_kg, after.patient.mass_kg
    if masses[0] and masses[1] and abs(masses[1] / masses[0] - 1) >= 0.02:
        found.append(f"body mass ({masses[0]:.0f}, then {masses[1]:.0f} kg)")
    return tuple(found)
