"""All that is said about one test. It is frozen: pages, print and the record's formats show it, and decide nothing.

Stored reports hold these classes by their names and fields. So a new field needs a default, and none is renamed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, Literal

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.follow_up import Visit
from kinetics_core.clinical.limits import Verdict
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate
from kinetics_core.patient import Patient
from kinetics_core.ramp.by_load import LoadPoint
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import OTHER_ERGOMETER, TestKind
from kinetics_core.report.chart import Chart, Line
from kinetics_core.tables import Table

Tone = Literal["flag", "borderline", "muted", "plain"]
SignOffStatus = Literal["draft", "prepared", "signed", "amended"]

NO_TABLE = Table("", (), ())

# In characters. With both at their longest, page 1 can still be read.
LONGEST_COMMENT = 1200
LONGEST_CONCLUSION = 1000


@dataclass(frozen=True, kw_only=True)
class Value:
    """One value with its one reading, and both as every output words and rounds them.

    Text is empty for what there is not. Without a `result`, `missing` says why.
    """

    id: str
    label: str
    unit: str
    explanation: str
    estimate: Estimate
    verdict: Verdict | None = None
    uncertain: bool = False
    result: str = ""  # with its unit; or a bound, as in "over 45 s"
    interval: str = ""
    detail: str = ""  # its method, its class in heart failure, its cool-down, or how to read its norm
    limit: str = ""
    percent: str = ""  # as in "83% of predicted"
    z: str = ""
    z_interval: str = ""
    percentile: str = ""
    grade: str = ""
    reading: str = ""  # as in "abnormal (uncertain)"
    tone: Tone = "plain"
    missing: Reason | None = None
    cautions: tuple[Reason, ...] = ()  # on the value
    caveats: tuple[Reason, ...] = ()  # on its comparison with a limit or a norm
    fine_print: tuple[Reason, ...] = ()  # with no bearing on its verdict

    @property
    def signed_reading(self) -> str:
        return with_sign(self.reading, self.verdict)


@dataclass(frozen=True, kw_only=True)
class Card:
    """One of the four topics. `caption` names the value. Without a value, `yardstick` says why there is none."""

    id: str
    title: str
    parameter: str
    reading: str  # as in "Abnormal (uncertain)"
    verdict: Verdict | None = None
    uncertain: bool = False
    value: str = ""
    caption: str = ""
    yardstick: str = ""
    tone: Tone = "muted"

    @property
    def signed_reading(self) -> str:
        return with_sign(self.reading, self.verdict)


def with_sign(words: str, verdict: Verdict | None) -> str:
    """With a sign in front, so that no verdict rests on colour."""
    return {"abnormal": "▲ ", "borderline": "◆ "}.get(verdict or "", "") + words


@dataclass(frozen=True)
class Coded:
    """A few words, with the stable code that they stand for."""

    code: str
    text: str


@dataclass(frozen=True)
class QualityCheck:
    """One line on the test's quality. It has a `concern` where it limits the reading."""

    id: str
    label: str
    text: str
    concern: Coded | None = None


@dataclass(frozen=True)
class HeartFailureGrade:
    """A class or a score of heart failure."""

    id: str
    title: str
    value: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class HeartFailureFindings:
    """There are `grades` and a table of Myers' score only where heart failure is known."""

    known: bool = False
    grades: tuple[HeartFailureGrade, ...] = ()
    myers: Table = NO_TABLE
    nyha: tuple[str, ...] = ()  # the patient beside the published classes
    overlap: str = ""  # the figures behind the last of those sentences


@dataclass(frozen=True)
class Citation:
    """A norm or a limit that values were held against. `short` is for print, and `full` for the screen."""

    ids: tuple[str, ...]
    short: str
    full: str
    name: str = ""  # of a norm
    grade: str = ""


@dataclass(frozen=True)
class Change:
    """Since the test that this one is compared with."""

    since: date | None
    summary: str
    main: Table
    others: Table = NO_TABLE
    same_load: Table = NO_TABLE
    warning: str = ""
    trends: Mapping[str, str] = field(default_factory=dict)  # by id: "better", "worse", "within_noise" and so on
    recovery_curve: Line | None = None  # that test's
    doubts_person: bool = False  # the two tests may be two people's


@dataclass(frozen=True)
class QuestionItem:
    """One line on the referrer's question. `met` is None where a mark does not apply, or the line is no mark."""

    id: str
    text: str
    met: bool | None


@dataclass(frozen=True)
class TrainingRange:
    id: str  # "low_to_moderate", "moderate_to_high" or "between_thresholds"
    heart_rate: tuple[int, int] | None
    load: str  # as in "60 W to 90 W", or ""
    ends: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of that load, by channel, in its shown unit


@dataclass(frozen=True)
class Question:
    """The evidence on what the referrer asked. `course` has the markers of heart failure at earlier visits."""

    id: str
    title: str
    items: tuple[QuestionItem, ...] = ()
    notes: tuple[str, ...] = ()
    course: Table = NO_TABLE
    training: tuple[TrainingRange, ...] = ()


@dataclass(frozen=True)
class Basis:
    """What a report was worked out with. `references` has a name and a fingerprint of its curves, by parameter."""

    version: str
    equation: str
    references: Mapping[str, str]


@dataclass(frozen=True)
class PhysicianWords:
    """`conclusion` replaces the automatic one. `basis` is the report's `conclusion_basis` when it was written."""

    conclusion: str = ""
    comment: str = ""
    basis: str | None = None  # None for words that were written for this very report


@dataclass(frozen=True)
class SignOff:
    """How far a version has come. An amendment gives its `reason`, and the version that it replaces."""

    status: SignOffStatus = "draft"
    version: int | None = None
    by: str = ""
    at: datetime | None = None
    reason: str = ""
    replaces: int | None = None
    replaces_at: datetime | None = None

    @property
    def is_signed(self) -> bool:
        return self.status in ("signed", "amended")


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """`build.make_report` makes one, and `stored.py` takes it to JSON and back."""

    basis: Basis
    patient: Patient
    kind: TestKind
    simulated: bool
    file: str = ""
    test_name: str | None = None
    tested_on: date | None = None
    is_anonymous: bool = False

    protocol: Protocol
    protocol_words: str
    pressure_words: str = ""
    effort: Effort
    exercise_s: float | None = None  # how long the load rose
    unjudged: tuple[Reason, ...] = ()  # why nothing in it is judged; empty for a test that is
    needs: tuple[Coded, ...] = ()  # what the user should still enter or decide

    safety: tuple[Coded, ...] = ()
    conclusion: str  # the automatic one
    conclusion_basis: str  # changes whenever the numbers under the conclusion do
    findings: tuple[str, ...] = ()
    cards: tuple[Card, ...] = ()
    remarks: tuple[str, ...] = ()  # the sentences under the cards
    question: Question | None = None
    values: Mapping[str, Value]
    key_ids: tuple[str, ...] = ()
    kinetic_ids: tuple[str, ...] = ()
    further_ids: tuple[str, ...] = ()
    stages: Table = NO_TABLE
    heart_failure: HeartFailureFindings = HeartFailureFindings()
    quality: tuple[QualityCheck, ...] = ()
    warnings: tuple[Reason, ...] = ()
    file_warnings: tuple[Reason, ...] = ()  # the reader's, which may quote the file
    sources: tuple[Citation, ...] = ()
    charts: Mapping[str, Chart | None] = field(default_factory=dict)  # by the names of `ramp/charts/catalogue.py`
    recovery_curve: Line | None = None  # V̇O₂ after exercise, measured as the falls are
    by_load: tuple[LoadPoint, ...] = ()  # for comparing two visits at the same load
    document: Mapping[str, Any]  # every figure unrounded, in the keys of the JSON

    change: Change | None = None
    physician: PhysicianWords = PhysicianWords()
    sign_off: SignOff = SignOff()

    @property
    def is_judged(self) -> bool:
        return not self.unjudged

    @property
    def shows_values(self) -> bool:
        """A ramp on another ergometer is measured as any other, and only the norms don't apply."""
        return all(reason.code == OTHER_ERGOMETER.code for reason in self.unjudged)

    @property
    def shown_conclusion(self) -> str:
        return self.physician.conclusion or self.conclusion

    @property
    def is_overtaken(self) -> bool:
        """Whether the numbers have changed since the physician edited the conclusion."""
        return bool(self.physician.conclusion) and self.physician.basis != self.conclusion_basis

    @property
    def visit(self) -> Visit:
        estimates = {id: value.estimate for id, value in self.values.items()}
        return Visit(estimates, self.patient, self.protocol, self.effort)

    def require_printable(self) -> None:
        if self.is_overtaken:
            raise InputError("The values have changed since the conclusion was edited; confirm or reset it first.")

    def with_words(self, words: PhysicianWords) -> "Report":
        """The same numbers and verdicts. Raises InputError for words that are too long to print."""
        limits = {"conclusion": LONGEST_CONCLUSION, "comment": LONGEST_COMMENT}
        for what, longest in limits.items():
            if len(getattr(words, what)) > longest:
                raise InputError(f"The {what} is too long for the report; shorten it to {longest} characters.")
        edited = "" if words.conclusion.split() == self.conclusion.split() else words.conclusion.strip()
        basis = self.conclusion_basis if words.basis is None else words.basis
        return replace(self, physician=PhysicianWords(edited, words.comment.strip(), basis if edited else None))

    def with_identity(self, name: str | None, record_number: str | None, birth_date: date | None) -> "Report":
        patient = replace(self.patient, name=name, record_number=record_number, birth_date=birth_date)
        return replace(self, patient=patient)

    def with_sign_off(self, sign_off: SignOff) -> "Report":
        return replace(self, sign_off=sign_off)

    def anonymous(self) -> "Report":
        """Without names, dates, free text and the file's name. It is then a copy, and no signed report."""
        return replace(
            self,
            is_anonymous=True,
            patient=self.patient.anonymous(),
            file="",
            test_name=None,
            tested_on=None,
            change=self.change and replace(self.change, since=None),
            question=self.question and replace(self.question, course=NO_TABLE),  # it has dates
            physician=PhysicianWords(),
            sign_off=SignOff(),
        )

    def every_warning(self) -> tuple[Reason, ...]:
        """An anonymous copy leaves out the reader's, and only says that there are some."""
        hidden = self.is_anonymous and self.file_warnings
        return (*self.warnings, *((_WARNINGS_HIDDEN(),) if hidden else self.file_warnings))


_WARNINGS_HIDDEN = Cause("warnings_hidden", "The file was read with warnings", "the full version gives them")
