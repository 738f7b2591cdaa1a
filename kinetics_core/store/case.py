"""One test with all that the physician has added. It is enough to repeat the analysis."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date

from kinetics_core.analysis import Analysis, analyse
from kinetics_core.clinical.question.surgery import SurgicalLimits
from kinetics_core.clinical.same_person import age_on
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.reader import read
from kinetics_core.norms.predictions import DEFAULT_EQUATION, Equation
from kinetics_core.norms.reference import Reference
from kinetics_core.patient import LIMITS, Patient
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.recording import Recording
from kinetics_core.report.model import PhysicianWords
from kinetics_core.store.people.patients import Identity


@dataclass(frozen=True)
class Source:
    """A file's bytes, and how to read them."""

    content: bytes = field(repr=False)
    file_name: str
    test: str | None = None
    hints: ReadHints = field(default_factory=ReadHints)

    def read(self, mass_kg: float | None = None) -> Recording:
        """The mass is needed only by a file that has V̇O₂ per kg alone."""
        return read(self.content, name=self.file_name, test=self.test, hints=self.hints, mass_kg=mass_kg)


@dataclass(frozen=True)
class EditedConclusion:
    """The physician's wording. `basis` is the automatic conclusion at the time, which shows if values changed since."""

    text: str
    basis: str


def words_of(conclusion: EditedConclusion | None, comment: str) -> PhysicianWords:
    return PhysicianWords(conclusion.text, comment, conclusion.basis) if conclusion else PhysicianWords(comment=comment)


@dataclass(frozen=True)
class Case:
    """`details` and `tested_on` start as the file's, and then replace them: a wrong entry there can be cleared."""

    source: Source
    details: Patient
    tested_on: date | None = None
    corrections: Corrections = field(default_factory=Corrections)
    comment: str = ""
    conclusion: EditedConclusion | None = None
    compared_with: str | None = None  # the id of the earlier test that was chosen for follow-up

    @classmethod
    def of(cls, source: Source, recording: Recording) -> "Case":
        return cls(source, recording.patient, recording.tested_on)

    @property
    def identity(self) -> Identity:
        return Identity.of(self.details)

    @property
    def words(self) -> PhysicianWords:
        return words_of(self.conclusion, self.comment)

    def gives_same_numbers(self, other: "Case") -> bool:
        """Whether the two differ at most in the physician's words and in the test that they are compared with."""
        return self == replace(
            other, comment=self.comment, conclusion=self.conclusion, compared_with=self.compared_with
        )

    def belonging_to(self, identity: Identity) -> "Case":
        return replace(self, details=replace(self.details, **vars(identity)))

    def analyse(
        self,
        references: Iterable[Reference] = (),
        recording: Recording | None = None,
        predicted: Equation = DEFAULT_EQUATION,
        surgical_limits: SurgicalLimits | None = None,
    ) -> Analysis:
        """`recording` spares reading the source again."""
        details, by_dates = self.details, self._age_by_dates()
        _, youngest, oldest, _ = LIMITS["age"]
        if details.age is None and by_dates is not None and youngest <= by_dates <= oldest:
            details = replace(details, age=float(by_dates))
        recording = replace(recording or self.source.read(details.mass_kg), patient=details, tested_on=self.tested_on)
        return analyse(
            recording,
            corrections=self.corrections,
            references=references,
            predicted=predicted,
            surgical_limits=surgical_limits,
        )

    def _age_by_dates(self) -> int | None:
        born, day = self.details.birth_date, self.tested_on
        return age_on(day, born) if born and day else None
