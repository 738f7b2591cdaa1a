"""From dropped files to rows of the worklist, each with its main findings or the reason why it has none."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from kinetics_core.analysis import Analysis
from kinetics_core.cohort.batch_files import SourceFile
from kinetics_core.cohort.batch_runner import CRASHED, Progress, attempt, run_batch
from kinetics_core.errors import InputError
from kinetics_core.files.hints import NeedsAnswer, NeedsMass, ReadHints
from kinetics_core.files.reader import Unusable, read_each
from kinetics_core.files.size_limits import check_bytes
from kinetics_core.recording import Recording
from kinetics_core.store.case import Case
from kinetics_core.store.reference_files import references_in
from kinetics_core.store.store import Store
from kinetics_core.store.worklist import Arrival, Entry, Outcome, Summary
from kinetics_core.text import listed
from kinetics_core.version import VERSION

MOST_AT_ONCE = 500  # a clinic's month; more are a study
_MOST_ATTEMPTS = 3  # a restart may interrupt an innocent file, but hardly the same one three times


def arrivals(files: list[SourceFile]) -> Iterator[Arrival]:
    """One at a time, so that a large zip is never unpacked whole."""
    if len(files) > MOST_AT_ONCE:
        raise InputError(f"These are over {MOST_AT_ONCE} files, so none was added; open a study on the Cohort page.")
    return map(_arrival, files)


def _arrival(file: SourceFile) -> Arrival:
    try:
        check_bytes(file.size)
        return Arrival(file.name, file.content())
    except InputError as error:
        return Arrival(file.name, problem=str(error))


class Intake:
    """Analyses by the clinic's references and equation. `hints_for` gives the answers remembered for a file."""

    def __init__(self, store: Store, hints_for: Callable[[bytes], ReadHints]) -> None:
        self.store, self.hints_for = store, hints_for
        files = store.references.switched_on()
        self._references, self._equation = references_in(files), store.settings.equation()
        self._basis = " ".join([VERSION, self._equation, *(file.name for file in files)])

    def read_waiting(self, progress: Progress | None = None) -> None:
        """Each row is kept as soon as it is done, so that this can be broken off at any moment."""
        waiting = [entry.id for entry in self.store.worklist.entries() if entry.state == "waiting"]
        # Taken one by one in this process, since each reads and writes the store.
        done = run_batch(
            self._outcomes, self._begun(waiting), len(waiting), failed=_file_failure, progress=progress, workers=1
        )
        for id, outcomes in done:
            self.store.worklist.settle(id, outcomes)

    def up_to_date(self, entry: Entry) -> Entry:
        """With its summary made anew if the test, the clinic's settings or the program have changed since."""
        if entry.state not in ("ready", "saved") or (entry.summary and entry.summary.basis == self._basis):
            return entry
        return attempt(self._summarised, entry, lambda entry, reason: replace(entry, summary=None, reason=reason))

    def _summarised(self, entry: Entry) -> Entry:
        saved = self.store.tests.get(entry.saved_test) if entry.saved_test else None
        _, held = self.store.worklist.get(entry.id) or (None, None)
        case = saved.case if saved else held
        if case is None:  # deleted in another tab just now
            return entry
        summary = self._summary(case)
        self.store.worklist.summarise(entry, summary)
        return replace(entry, summary=summary)

    def _summary(self, case: Case, recording: Recording | None = None) -> Summary:
        analysis = case.analyse(self._references, recording, self._equation)
        return Summary(
            kind=analysis.test_kind,
            conclusion=analysis.conclusion,
            abnormal=any(topic.verdict == "abnormal" for topic in analysis.topics if topic.id != "effort"),
            warned=bool(analysis.recording.reading.warnings or analysis.doubts),
            simulated=analysis.recording.simulated,
            needs=_needs(analysis),
            basis=self._basis,
        )

    def _begun(self, ids: Iterable[str]) -> Iterator["_Waiting"]:
        for id in ids:
            entry, case = self.store.worklist.get(id) or (None, None)
            if entry and case and entry.state == "waiting":
                yield _Waiting(id, case, self.store.worklist.count_attempt(id))

    def _outcomes(self, waiting: "_Waiting") -> tuple[str, list[Outcome]]:
        if waiting.attempts > _MOST_ATTEMPTS:
            raise InputError(CRASHED)
        case, source = waiting.case, waiting.case.source
        if source.hints == ReadHints():
            source = replace(source, hints=self.hints_for(source.content))
        try:
            found = read_each(source.content, name=source.file_name, hints=source.hints, mass_kg=case.details.mass_kg)
        except InputError as error:
            found = [Unusable(source.test, error)]
        names = [each.test for each in found] if len(found) > 1 else [None]
        tests = dict(zip(names, found, strict=True))
        if source.test is not None and source.test in tests:
            tests = {source.test: tests[source.test]}
        outcomes = []
        for name, recording in tests.items():
            own = replace(case, source=replace(source, test=name))
            outcomes.append(attempt(partial(self._outcome, recording), own, _test_failure))
        return waiting.id, outcomes

    def _outcome(self, recording: Recording | Unusable, given: Case) -> Outcome:
        if isinstance(recording, Unusable):
            asks = isinstance(recording.error, NeedsAnswer | NeedsMass)
            return Outcome("question" if asks else "failed", given, reason=str(recording.error))
        details = recording.patient.overridden_by(given.details)
        case = Case(given.source, details, recording.tested_on)
        return Outcome("ready", case, self._summary(case, recording))


@dataclass(frozen=True)
class _Waiting:
    id: str
    case: Case
    attempts: int


def _file_failure(waiting: _Waiting, reason: str) -> tuple[str, list[Outcome]]:
    return waiting.id, [_test_failure(waiting.case, reason)]


def _test_failure(case: Case, reason: str) -> Outcome:
    return Outcome("failed", case, reason=reason)


def _needs(analysis: Analysis) -> str | None:
    """What the review page will ask for."""
    if analysis.test_kind == "unknown":
        return "the kind of test"
    if analysis.test_kind != "incremental":
        return None
    patient = analysis.patient
    given = {
        "age": patient.age,
        "sex": patient.sex,
        "body mass": patient.mass_kg,
        "the ergometer": analysis.recording.ergometer or analysis.recording.other_ergometer,
    }
    return listed([name for name, value in given.items() if value is None]) or None
