"""What the Constant load page keeps for a browser tab while the user visits other pages."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from kinetics_core.recording import Recording
from kinetics_core.report.chart import Chart
from kinetics_core.report.step.build import make_step_report, strategies
from kinetics_core.report.step.model import StepReport
from kinetics_core.step.options import StepOptions
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.store.case import Source
from kinetics_core.store.database import new_token
from kinetics_core.store.people.patients import Identity
from kinetics_core.tables import Table


@dataclass
class Result:
    """An analysis, and what has been made from it, so that a rerun repeats nothing."""

    analysis: StepAnalysis
    saved: bool = False

    @cached_property
    def report(self) -> StepReport:
        return make_step_report(self.analysis)

    @cached_property
    def strategies(self) -> tuple[Table, Chart | None] | None:
        return strategies(self.analysis)


@dataclass
class HeldFile:
    """`recording` is None until the file has been read, which may need answers from the user."""

    source: Source
    recording: Recording | None = None
    onsets: Sequence[float] = ()


@dataclass
class StepWork:
    """Settings belong to one set of files, so that one person's onsets never meet another's test."""

    files: list[HeldFile]
    token: str = field(default_factory=new_token)
    options: StepOptions = field(default_factory=StepOptions)
    result: Result | None = None
    # To whom a result was last saved, and under which date.
    patient_id: str | None = None
    owner: Identity | None = None
    tested_on: date | None = None

    @property
    def sources(self) -> list[Source]:
        return [file.source for file in self.files]

    def with_added(self, sources: Sequence[Source]) -> "StepWork":
        """The patient's name is printed again only once saving has checked the new files against it."""
        files = [*self.files, *map(HeldFile, sources)]
        return replace(self, files=files, token=new_token(), result=None, owner=None)

    def without(self, place: int) -> "StepWork | None":
        """The transitions are numbered anew, so a choice among them goes too. So does the first file's date."""
        files = [file for at, file in enumerate(self.files) if at != place]
        options, day = replace(self.options, bouts=None), self.tested_on if place else None
        return (
            replace(self, files=files, token=new_token(), options=options, result=None, tested_on=day)
            if files
            else None
        )
