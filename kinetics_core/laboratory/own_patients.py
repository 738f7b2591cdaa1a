"""Where a value stands among this laboratory's other patients. They are not healthy people, so it is no verdict."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from kinetics_core.estimate import Estimate
from kinetics_core.parameters import ONSET_METHODS, PARAMETERS
from kinetics_core.ramp.recovery_times import FELL_AT_ONCE
from kinetics_core.ramp.remarks import LEFT_PEAK
from kinetics_core.recording import Ergometer
from kinetics_core.report.chart import Axis, Chart, Layer, Points, Rule
from kinetics_core.report.model import Report
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.digests import Digest
from kinetics_core.store.store import Store

PLACED = ("tau_on", "off_time_12_5")  # neither has a norm by age and sex
FEWEST_OTHERS = 30  # our choice: with fewer, a place in the middle is uncertain by over 18 points in 100
# A T12.5 that is short only because V̇O₂ had already left its peak says nothing of recovery.
_SAYS_NOTHING = frozenset((FELL_AT_ONCE.code, LEFT_PEAK.code))


@dataclass(frozen=True)
class Place:
    """`others` has one value for each other patient, and `bounds` those that are only known to exceed a time.

    A bound counts only where it settles the comparison.
    """

    id: str
    estimate: Estimate
    ergometer: Ergometer
    simulated: bool
    others: tuple[float, ...]
    bounds: tuple[float, ...]

    @property
    def at(self) -> float:
        return self.estimate.value if self.estimate.value is not None else self.estimate.lower_bound or 0.0

    @property
    def patients(self) -> int:
        return len(self.others) + len(self.bounds)

    @property
    def shorter(self) -> int:
        """How many of the others surely have a shorter time."""
        return sum(value < self.at for value in self.others)

    @property
    def undecided(self) -> int:
        """How many more may have, since their time or this one is only bounded."""
        if self.estimate.value is None:
            return self.patients - self.shorter
        return sum(bound < self.at for bound in self.bounds)

    @property
    def sentence(self) -> str:
        parameter = PARAMETERS[self.id]
        method = f" {ONSET_METHODS[self.estimate.method]}" if self.estimate.method in ONSET_METHODS else ""
        caution = ", with caution" if self.estimate.status == "caution" else ""
        count = f"at least {self.shorter}" if self.undecided else str(self.shorter)
        whose = "simulated patients" if self.simulated else "patients"
        return (
            f"{parameter.label}{method} is {parameter.result(self.estimate)}{caution}: longer than in {count} of "
            f"this laboratory's {self.patients} other {whose} on a {self.ergometer}."
        )

    @property
    def chart(self) -> Chart:
        """Each other patient is a dot, at a height that only keeps the dots apart."""
        parameter, heights = PARAMETERS[self.id], np.random.default_rng(0).uniform(-1, 1, self.patients)
        layers: list[Layer] = [Points(self.others, heights[: len(self.others)], "Other patients", "blue", "ring")]
        if self.bounds:
            layers.append(Points(self.bounds, heights[len(self.others) :], "Longer than this", "muted", "triangle"))
        layers.append(Rule("x", self.at, f"This test: {parameter.result(self.estimate)}", "orange", "solid"))
        x = Axis(parameter.axis_title, (0, 1.1 * max(self.at, *self.others, *self.bounds)))
        return Chart("", x, Axis("", (-1.4, 2), ()), layers, simulated=self.simulated)


def own_places(store: Store, report: Report, patient_id: str | None) -> list[Place]:
    """A test that is not saved may still be of a saved patient, so those with its name or number are left out."""
    if not report.is_judged:
        return []
    alike = [] if patient_id else store.patients.resembling(Identity.of(report.patient))
    return places_among(
        store.tests.digests(),
        {id: report.values[id].estimate for id in PLACED if id in report.values},
        report.protocol.ergometer,
        simulated=report.simulated,
        same_person={patient_id, *(each.id for each in alike)},
    )


def places_among(
    tests: Iterable[Digest],
    estimates: Mapping[str, Estimate],
    ergometer: Ergometer | None,
    *,
    simulated: bool = False,
    same_person: Container[str | None] = (),
) -> list[Place]:
    """For each value that enough others were measured for, by the same method and ergometer.

    `tests` come oldest first, and each patient counts by the last that gave the value. `same_person` has the ids of
    the saved patients who may be this one.
    """
    if ergometer is None:
        return []
    alike = [
        test
        for test in tests
        if test.comparable
        and (test.ergometer, test.simulated) == (ergometer, simulated)
        and test.patient_id not in same_person
    ]
    places = []
    for id, estimate in estimates.items():
        if _SAYS_NOTHING.intersection(estimate.reason_codes):
            continue
        telling = (test for test in alike if _SAYS_NOTHING.isdisjoint(test.cautioned.get(id, ())))
        measured = (test for test in telling if id in test.values or id in test.bounds)
        last = {test.patient_id: test for test in measured if test.methods.get(id) == estimate.method}.values()
        if len(last) >= FEWEST_OTHERS and (estimate.value is not None or estimate.lower_bound):
            others = tuple(test.values[id] for test in last if id in test.values)
            bounds = tuple(test.bounds[id] for test in last if id not in test.values)
            places.append(Place(id, estimate, ergometer, simulated, others, bounds))
    return places
