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

DAY_TO_DAY = "This noise is that of the breaths alone: day-to-day variation comes on top."
_HEADLINE = ("vo2_peak_per_kg", "off_reduction_60", "off_slope", "off_reduction_120")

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

    @property
    def headline(self) -> list[Change]:
        ids = _HEADLINE if "vo2_peak_per_kg" in self.changes else ("vo2_peak", *_HEADLINE)
        return [self.changes[id] for id in ids if id in self.changes]

    @property
    def summary(self) -> str:
        if not self.headline:
            return "The two tests share none of the main values, so no change can be given."
        clauses = []
        for judgement in ("better", "worse"):
            labels = [
                in_sentence(PARAMETERS[each.parameter].label) for each in self.headline if each.judgement == judgement
            ]
            if labels:
                clauses.append(f"{judgement} by more than the measurement noise: {listed(labels)}")
        text = "; ".join(clauses) or "no main value has changed by more than the measurement noise"
        return f"{text[0].upper()}{text[1:]}. {DAY_TO_DAY}"

    @property
    def warning(self) -> str | None:
        return (
            f"The tests differ in {listed(self.differences)}, which may explain a change." if self.differences else None
        )


def compare(before: Visit, after: Visit) -> Comparison:
    changes = {id: _change(id, before.estimates[id], after.estimates[id]) for id in PARAMETERS}
    return Comparison(before.tested_on, {id: each for id, each in changes.items() if each}, _differences(before, after))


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
    return tuple(found)
