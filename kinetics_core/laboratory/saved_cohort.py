"""Saved tests as a cohort, from their stored reports."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, cast

from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate
from kinetics_core.laboratory.causes import OTHER_CAUSE, cause_words
from kinetics_core.laboratory.period import Period
from kinetics_core.reasons import Cause, Reason, sentences
from kinetics_core.recording import Ergometer
from kinetics_core.report.wording import capitalised
from kinetics_core.store.reports.digests import Digest
from kinetics_core.store.store import Store
from kinetics_core.text import counted

Which = Literal["last", "first", "every"]
WHICH_WORDS: dict[Which, str] = {
    "last": "Each person's last test",
    "first": "Each person's first test",
    "every": "Every saved test",
}
EVERY_PATIENT = 10**9  # as the limit of a search
_NOT_JUDGED = "Its stored report judges no value; open the test to see why."


@dataclass(frozen=True)
class SavedCohort:
    """`title` says which tests were taken. `test_ids` has each member's saved test, by the member's label."""

    title: str
    cohort: Cohort
    test_ids: Mapping[str, str]


def saved_cohort(store: Store, period: Period, which: Which, healthy: Container[str] = ()) -> SavedCohort:
    """`healthy` has the ids of the patients who are controls. A first or last test is one that was judged."""
    tests, simulated = period.tests(store)
    if not tests:
        raise InputError(f"No saved test is dated {period.words}; widen the period.")
    title = f"{WHICH_WORDS[which]} {period.words}"
    remarks = [f"{title}, with the values of its stored report."]
    if simulated:
        remarks.append(f"Left out: {counted(simulated, 'test')} of simulated people, among real ones.")
    identities = {each.id: each.identity for each in store.patients.search("", EVERY_PATIENT)}
    people = _distinct({id: each.record_number or each.name or "No name" for id, each in identities.items()})
    chosen = tests if which == "every" else _one_each(tests if which == "last" else tests[::-1])
    chosen = [test for test in chosen if test.patient_id in identities]  # unless erased just now
    labels = _distinct(
        {test.test_id: f"{identities[test.patient_id].label}, {test.tested_on or 'no date'}" for test in chosen}
    )
    members = (
        _member(test, labels[test.test_id], people[test.patient_id], test.patient_id in healthy) for test in chosen
    )
    return SavedCohort(title, Cohort(tuple(members), tuple(remarks)), {label: id for id, label in labels.items()})


def _one_each(tests: Sequence[Digest]) -> list[Digest]:
    """Each patient's last in this order. One whose values were not judged stands only for lack of another."""
    judged_last = sorted(tests, key=lambda test: test.comparable)
    return list({test.patient_id: test for test in judged_last}.values())


def _distinct(labels: Mapping[str, str]) -> dict[str, str]:
    """The same labels by id, with a number after each repeat, so that namesakes stay two people."""
    seen: dict[str, int] = {}
    numbered = {}
    for id, label in labels.items():
        count = seen[label.casefold()] = seen.get(label.casefold(), 0) + 1
        numbered[id] = label if count == 1 else f"{label} (no. {count} of that name)"
    return numbered


def _member(test: Digest, label: str, person: str, is_control: bool) -> Member:
    details, is_patient = test.details, bool(test.details.nyha or test.heart_failure)
    return Member(
        label=label,
        person=person,
        tested_on=test.tested_on,
        age=details.age,
        sex=details.sex,
        mass_kg=details.mass_kg,
        height_cm=details.height_cm,
        nyha=details.nyha,
        group="patient" if is_patient else "healthy" if is_control else None,
        test_kind=test.kind,
        ergometer=cast("Ergometer | None", test.ergometer),
        active_recovery=None if test.passive_recovery is None else not test.passive_recovery,
        effort=test.effort,
        simulated=test.simulated,
        estimates=_estimates(test),
        warnings=(f"Its report has warnings: {', '.join(test.warnings)}.",) if test.warnings else (),
        problem=_NOT_JUDGED if test.kind == "incremental" and not test.comparable else None,
    )


def _estimates(test: Digest) -> dict[str, Estimate]:
    estimates = {id: _withheld(id, tuple(codes)) for id, codes in test.withheld.items()}
    for id, bound in test.bounds.items():
        estimates[id] = replace(_withheld(id, tuple(test.withheld.get(id, ()))), lower_bound=bound)
    estimates |= {id: Estimate(value) for id, value in test.values.items()}
    for id, codes in test.cautioned.items():
        reasons, words = _reasons(id, tuple(codes))
        if id in test.values:
            estimates[id] = Estimate(test.values[id], None, "caution", words, None, reasons)
    return estimates | {id: replace(estimates[id], method=way) for id, way in test.methods.items() if id in estimates}


@cache
def _withheld(id: str, codes: tuple[str, ...]) -> Estimate:
    reasons, words = _reasons(id, codes)
    return Estimate(None, None, "unavailable", words, None, reasons)


@cache
def _reasons(id: str, codes: tuple[str, ...]) -> tuple[tuple[Reason, ...], str]:
    # The figures of a reason stay in the report, so a code without words of its own is named.
    clauses = {code: cause_words(id, code) for code in codes or ("other",)}
    reasons = tuple(
        Cause(code, f"See the test's report ({code})" if words == OTHER_CAUSE else capitalised(words))()
        for code, words in clauses.items()
    )
    return reasons, sentences(reasons)
