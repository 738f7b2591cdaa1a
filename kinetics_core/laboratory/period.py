"""The days that an audit or a cohort covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from kinetics_core.errors import InputError
from kinetics_core.store.reports.digests import Digest
from kinetics_core.store.store import Store


@dataclass(frozen=True)
class Period:
    """By the day of the test. Both ends count, and None leaves an end open."""

    first: date | None = None
    last: date | None = None

    def __post_init__(self) -> None:
        if self.first and self.last and self.last < self.first:
            raise InputError("The period ends before it starts; swap the two dates.")

    @property
    def words(self) -> str:
        if self.first:
            return f"from {self.first} to {self.last}" if self.last else f"from {self.first} on"
        return f"up to {self.last}" if self.last else "of all dates"

    def tests(self, store: Store) -> tuple[Sequence[Digest], int]:
        """The real tests, oldest first, and how many simulated ones were left out. Without real ones, the simulated."""
        every = store.tests.digests(self.first, self.last)
        kept = [test for test in every if not test.simulated] or every
        return kept, len(every) - len(kept)
