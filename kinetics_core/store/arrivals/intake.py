"""From dropped files to rows of the worklist, each with its main findings or the reason why it has none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from kinetics_core.cohort.batch_files import SourceFile
from kinetics_core.cohort.batch_runner import CRASHED, Progress, attempt
from kinetics_core.errors import InputError
from kinetics_core.files.hints import NeedsAnswer, NeedsMass, ReadHints
from kinetics_core.files.reader import Unusable, read_each, table_preview
from kinetics_core.files.size_limits import check_bytes
from kinetics_core.recording import Recording
from kinetics_core.store.actor import PROGRAM
from kinetics_core.store.arrivals.summary import Summary, summary_of
from kinetics_core.store.arrivals.worklist import Arrival, Entry, Outcome
from kinetics_core.store.case import Case
from kinetics_core.store.reference_files import references_in
from kinetics_core.store.store import Store
from kinetics_core.version import VERSION

MOST_AT_ONCE = 500  # a clinic's month; more are a study
_MOST_ATTEMPTS = 3  # a restart may interrupt an innocent file, but hardly the same one three times


def arrivals(files: list[SourceFile], origin: str) -> Iterator[Arrival]:
    """One at a time, so that a large zip is never unpacked whole. `origin` is the name of the file or of its zip.

    A name keeps its folders and its zip, since they may be all that tells two patients apart.
    """
    if len(files) > MOST_AT_ONCE:
        raise InputError(f"These are over {MOST_AT_ONCE} files, so none was added; open a study on the Cohort page.")
    return (_arrival(file, origin) for file in files)


def _arrival(file: SourceFile, origin: str) -> Arrival:
    name = f"{origin}/{file.name}" if origin.lower().endswith(".zip") and file.name != origin else file.name
    try:
        check_bytes(file.size)
        return Arrival(name, file.content())
    except InputError as error:
        return Arrival(name, problem=str(error))


def remembered_hints(store: Store, content: bytes) -> ReadHints:
    """The answers that were given for a file with the same headings."""
    try:
        answers = store.settings.answers()
        return answers.get(table_preview(content).signature, ReadHints()) if answers else ReadHints()
    except InputError:
        return ReadHints()


def read_some(folder: Path, most: int) -> int:
    """Reads up to `most` rows that are due in the store of this data folder, and gives the number that are left."""
    intake = Intake(Store(folder, PROGRAM))
    due = intake.due()
    intake.read(due[:most])
    return len(due[most:])


def none_left(folder: Path, reason: str) -> int:
    """What a failed `read_some` counts as. It is here so that a worker need not load the dashboard to find it."""
    return 0


class Intake:
    """Analyses by the clinic's references and equation."""

    def __init__(self, store: Store) -> None:
        self.store = store
        files = store.references.switched_on()
        self._references, self._equation = references_in(files), store.settings.equation()
        self._basis = " ".join([VERSION, self._equation, *(file.name for file in files)])

    def is_due(self, entry: Entry) -> bool:
        """It is not read yet, or its test, the clinic's settings or the program have changed since."""
        is_fresh = entry.summary is not None and entry.summary.basis == self._basis
        return entry.state == "waiting" or (entry.state in ("ready", "saved") and not is_fresh)

    def due(self) -> list[Entry]:
        return list(filter(self.is_due, self.store.worklist.entries()))

    def read(self, entries: Sequence[Entry], progress: Progress | None = None) -> None:
        """Each row is kept as soon as it is done, so that this can be broken off at any moment."""
        for done, entry in enumerate(entries, 1):
            if entry.state == "waiting":
                self._read_file(entry.id)
            else:
                self.store.worklist.summarise(entry, attempt(self._summary_of_row, entry, self._without_result))
            if progress:
                progress(done, len(entries))

    def _read_file(self, id: str) -> None:
        entry, case = self.store.worklist.get(id) or (None, None)
        if entry is None or case is None or entry.state != "waiting":  # another tab was quicker
            return
        if self.store.worklist.count_attempt(id) > _MOST_ATTEMPTS:
            outcomes = [_failure(case, CRASHED)]
        else:
            outcomes = attempt(self._outcomes, case, lambda case, reason: [_failure(case, reason)])
        self.store.worklist.settle(id, outcomes)

    def _summary_of_row(self, entry: Entry) -> Summary:
        # A saved test's comes from its stored report.
        if saved := entry.saved_test and self.store.tests.get(entry.saved_test):
            return summary_of(saved.report, self._basis)
        _, case = self.store.worklist.get(entry.id) or (None, None)
        return self._summary(case) if case else Summary(basis=self._basis)

    def _without_result(self, entry: Entry, reason: str) -> Summary:
        return Summary(conclusion=reason, basis=self._basis)

    def _summary(self, case: Case, recording: Recording | None = None) -> Summary:
        return summary_of(case.analyse(self._references, recording, self._equation).report, self._basis)

    def _outcomes(self, case: Case) -> list[Outcome]:
        source = case.source
        if source.hints == ReadHints():
            source = replace(source, hints=remembered_hints(self.store, source.content))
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
            outcomes.append(attempt(partial(self._outcome, recording), own, _failure))
        return outcomes

    def _outcome(self, recording: Recording | Unusable, given: Case) -> Outcome:
        if isinstance(recording, Unusable):
            asks = isinstance(recording.error, NeedsAnswer | NeedsMass)
            return Outcome("question" if asks else "failed", given, reason=str(recording.error))
        details = recording.patient.overridden_by(given.details)
        case = Case(given.source, details, recording.tested_on)
        return Outcome("ready", case, self._summary(case, recording))


def _failure(case: Case, reason: str) -> Outcome:
    return Outcome("failed", case, reason=reason)
