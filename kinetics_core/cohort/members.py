"""A cohort: one row for each test, and which rows count in statistics and references."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from kinetics_core.estimate import Estimate, Parameter
from kinetics_core.norms.gamlss.sample import Sample
from kinetics_core.parameters import ONSET_METHODS, PARAMETERS
from kinetics_core.patient import NYHA_NUMERALS, Sex
from kinetics_core.recording import Ergometer, TestKind
from kinetics_core.text import counted, listed

Group = Literal["healthy", "patient"]


@dataclass(frozen=True, kw_only=True)
class Member:
    """One test. `label` is its file, or its row of a table. With a `problem` it counts nowhere."""

    label: str
    test: str | None = None  # which test, in a file that holds several
    person: str | None = None  # an identifier, so that someone with several tests counts once
    tested_on: date | None = None
    age: float | None = None
    sex: Sex | None = None
    mass_kg: float | None = None
    height_cm: float | None = None
    nyha: int | None = None
    group: Group | None = None
    group_assumed: bool = False  # taken for healthy only because nothing says otherwise
    test_kind: str | None = None  # None where a table doesn't say
    ergometer: Ergometer | None = None
    active_recovery: bool | None = None
    effort: str | None = None
    simulated: bool = False
    from_file: bool = False
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    problem: str | None = None

    @property
    def title(self) -> str:
        return f"{self.label} ({self.test})" if self.test else self.label

    @property
    def group_words(self) -> str:
        if self.group == "patient" and self.nyha:
            return f"NYHA {NYHA_NUMERALS[self.nyha]}"
        return "Healthy (assumed)" if self.group_assumed else (self.group or "").capitalize()

    @property
    def is_incremental(self) -> bool:
        return self.test_kind in (None, "incremental")

    @property
    def known_kind(self) -> TestKind | None:
        """`test_kind`, if it is one that the program can be told."""
        return next((kind for kind in get_args(TestKind) if kind == self.test_kind and kind != "unknown"), None)

    def or_in_group(self, group: Group | None) -> "Member":
        """In this group, if its own is not known or only assumed."""
        stays = self.problem or (not self.group_assumed and (self.group or not group))
        return self if stays else replace(self, group=group, group_assumed=False)

    def value(self, id: str) -> float | None:
        return self.estimates[id].value if id in self.estimates else None

    def bound(self, id: str) -> float | None:
        """What a time without a value is known to exceed."""
        return self.estimates[id].lower_bound if id in self.estimates else None


@dataclass(frozen=True, eq=False)
class Cohort:
    """`remarks` are what reading the table and the files brought up."""

    members: tuple[Member, ...]
    remarks: tuple[str, ...] = ()

    @property
    def included(self) -> tuple[Member, ...]:
        """Those who count: one incremental test for each person, with an age and a group. All or none have a sex."""
        return self._selection[0]

    def with_unlabelled(self, group: Group | None) -> "Cohort":
        return replace(self, members=tuple(member.or_in_group(group) for member in self.members))

    @property
    def healthy(self) -> tuple[Member, ...]:
        return tuple(member for member in self.included if member.group == "healthy")

    @property
    def failed(self) -> tuple[Member, ...]:
        return tuple(member for member in self.members if member.problem)

    @property
    def simulated(self) -> bool:
        return any(member.simulated for member in self.included or self.members)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """What has a value for anyone: the program's parameters in their order, then a table's other columns."""
        present = {id: None for each in self.members for id, one in each.estimates.items() if one.value is not None}
        return (*(id for id in PARAMETERS if id in present), *(id for id in present if id not in PARAMETERS))

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.omissions, *self.assumptions)

    @property
    def omissions(self) -> tuple[str, ...]:
        return (*self.remarks, *self._selection[1])

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        notes = []
        if assumed := sum(member.group_assumed for member in self.included):
            notes.append(f"Taken for healthy: {counted(assumed, 'test')} with neither a group nor an NYHA class.")
        # A row of a table stands for a person. A file stands only for a test.
        if (unnamed := sum(each.from_file and not each.person for each in self.included)) > 1 and not self.simulated:
            notes.append(
                f"Each of {unnamed} tests with no id counts as a person. If someone was tested more than once, "
                "add a table of people with the columns file and id, or intervals will be too narrow."
            )
        return tuple(notes)

    @cached_property
    def _selection(self) -> tuple[tuple[Member, ...], list[str]]:
        kept, notes = [member for member in self.members if not member.problem], []

        def keep(passing: list[Member], cause: str) -> list[Member]:
            if len(passing) < len(kept):
                notes.append(f"Left out: {counted(len(kept) - len(passing), 'test')} {cause}.")
            return passing

        kept = keep([each for each in kept if each.is_incremental], "not known to be incremental")
        # Simulated people must never shape a figure that is taken for real.
        kept = keep([each for each in kept if not each.simulated] or kept, "of simulated people, among real ones")
        kept = keep([each for each in kept if each.age is not None], "with no age")
        kept = keep([each for each in kept if each.group], "whose group is not known; set it to healthy or patient")
        kept = keep([each for each in kept if each.sex] or kept, "with no sex")
        kept = keep(_first_of_each(kept), "of people who count already; each person's first test is used")
        return tuple(kept), notes


def _first_of_each(members: Sequence[Member]) -> list[Member]:
    """By date, and else by their order. An id holds only within a group and sex, which may be numbered apart."""
    first: dict[object, int] = {}
    for place in sorted(range(len(members)), key=lambda place: members[place].tested_on or date.max):
        member = members[place]
        first.setdefault((member.person.casefold(), member.sex, member.group) if member.person else place, place)
    return [members[place] for place in sorted(first.values())]


def mixed_methods(members: Sequence[Member], id: str) -> str | None:
    """Says so if these members' values of one parameter come from more than one method."""
    methods = Counter(member.estimates[id].method for member in members if member.value(id) is not None)
    if len(methods) < 2:
        return None
    parts = [f"{method_words(method)} in {counted(count, 'test')}" for method, count in methods.most_common()]
    return f"{parameter_of(id).label} is pooled across methods that may not agree: {listed(parts)}."


def method_words(method: str | None) -> str:
    if method is None:
        return "by a method not stated"
    return ONSET_METHODS.get(method, f"by the method “{method}”")


def only_bounded(members: Sequence[Member], id: str) -> str | None:
    """Says so if some of these members have only a lower bound, which no mean or curve can use."""
    count = sum(member.bound(id) is not None for member in members)
    if not count:
        return None
    return (
        f"{parameter_of(id).label} has only a lower bound in {counted(count, 'test')}. "
        "Bounds are left out, so the figures may look faster than the group is."
    )


def parameter_of(id: str) -> Parameter:
    """One of the program's parameters, or a table's column by its heading."""
    return PARAMETERS.get(id) or Parameter(id, id, "", 2, "A column of your table.")


def sample_of(members: Sequence[Member], id: str) -> Sample:
    """Of included members, those who have the value."""
    having = [member for member in members if member.value(id) is not None]
    sexes = np.array([member.sex for member in having]) if all(member.sex for member in having) else None
    values = np.array([member.value(id) for member in having], dtype=float)
    ages = np.array([member.age for member in having], dtype=float)
    return Sample(values, ages, sexes)
