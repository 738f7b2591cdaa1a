"""Many test files to a cohort, on all cores. A file that can't be used gets a row with its reason."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from kinetics_core.analysis import analyse
from kinetics_core.cohort.batch_files import SourceFile
from kinetics_core.cohort.batch_runner import Progress, attempt, run_batch
from kinetics_core.cohort.from_analyses import member_of, patient_of
from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.cohort.people_table.joining import Candidates, candidates_for, tables_among
from kinetics_core.cohort.people_table.person_rows import PeopleTable, PersonRow, read_table
from kinetics_core.errors import InputError
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.reader import Unusable, read_each
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.recording import Recording
from kinetics_core.text import counted, listed

_AGE_TOLERANCE_YEARS = 2  # a table may give the age at enrolment, and not at the test
_MOST_TABLES_NAMED = 5
_DIFFERS = "The table and the file differ on age or sex; the table was followed."
HintsFor = Callable[[bytes], ReadHints]  # from a file's content
_Row = tuple[Member, int | None]  # and its place in the table of people


@dataclass(frozen=True)
class _Task:
    name: str
    content: bytes | InputError
    candidates: Candidates | None  # None without a table
    hints: ReadHints | None = None


def analyse_files(
    files: Sequence[SourceFile],
    table: PeopleTable | None = None,
    *,
    hints_for: HintsFor | None = None,
    progress: Progress | None = None,
    workers: int | None = None,
) -> Cohort:
    """What the table says overrides the files. Without `table`, one that lies among the files is used."""
    tables, remarks = tables_among(files), []
    if table is None and len(tables) > 1:
        raise InputError(
            f"{listed([each.name for each in tables[:_MOST_TABLES_NAMED]])} are all tables of people; give one of them."
        )
    if table is None and tables:
        table, remarks = read_table(tables[0].content()), [f"The people's details come from {tables[0].name}."]
    files = [file for file in files if file not in tables]
    if not files and table:
        return table.cohort()
    candidates = candidates_for(files, table.rows) if table else []
    tasks = _tasks(files, candidates or [None] * len(files), hints_for)
    outcomes = run_batch(_rows_of, tasks, len(files), failed=_file_failure, progress=progress, workers=workers)
    rows = [row for outcome in outcomes for row in outcome]
    if table is None:
        return Cohort(tuple(member for member, _ in rows))
    by_file = {place for each in candidates if each.name_the_file for place in each.rows}
    return Cohort(tuple(_with_table(rows, table, by_file)), (*remarks, *table.remarks, *_join_remarks(rows)))


def _tasks(
    files: Sequence[SourceFile], candidates: Sequence[Candidates | None], hints_for: HintsFor | None
) -> Iterator[_Task]:
    seen: dict[bytes, str] = {}
    for file, own in zip(files, candidates, strict=True):
        try:
            content = file.content()
            first = seen.setdefault(hashlib.sha256(content).digest(), file.name)
            if content and first != file.name:
                raise InputError(f"This is the same file as {first}; remove the copy.")
        except InputError as error:
            yield _Task(file.name, error, own)
        else:
            yield _Task(file.name, content, own, hints_for(content) if hints_for else None)


def _rows_of(task: _Task) -> list[_Row]:
    if isinstance(task.content, InputError):
        raise task.content
    mass = task.candidates.mass_kg if task.candidates else None
    found = read_each(task.content, name=task.name, hints=task.hints, mass_kg=mass)

    def failed(recording: Recording | Unusable, reason: str) -> _Row:
        return _failure(task, recording.test, reason)

    one_person = len({_who(each) for each in found if isinstance(each, Recording)}) == 1
    return [attempt(partial(_row, task, position, one_person), each, failed) for position, each in enumerate(found, 1)]


def _who(recording: Recording) -> tuple[object, ...]:
    """What differs between the tests of different people in one file."""
    patient = recording.patient
    return patient.record_number, patient.name, patient.birth_date, patient.sex, patient.height_cm


def _file_failure(task: _Task, reason: str) -> list[_Row]:
    return [_failure(task, None, reason)]


def _failure(task: _Task, test: str | None, reason: str) -> _Row:
    named = list(task.candidates.rows) if task.candidates and task.candidates.name_the_file else []
    return Member(label=task.name, test=test, problem=reason), named[0] if len(named) == 1 else None


def _row(task: _Task, position: int, one_person: bool, recording: Recording | Unusable) -> _Row:
    if isinstance(recording, Unusable):
        raise recording.error
    place = task.candidates.place_for(recording, position, one_person) if task.candidates else None
    if task.candidates and place is not None:
        member = _joined(recording, task.candidates.rows[place], task.name)
    else:
        member = member_of(analyse(recording), task.name)
        member = member.or_in_group(None) if task.candidates else member
    # The file's name stands in for a missing id, so that one person's tests in one file count once.
    return replace(member, person=member.person or (task.name if one_person and recording.test else None)), place


def _joined(recording: Recording, row: PersonRow, label: str) -> Member:
    stated, own = row.member, recording.patient
    if stated.problem:
        raise InputError(stated.problem)
    if stated.group == "healthy" and not stated.group_assumed:
        recording = replace(recording, patient=replace(own, nyha=None))
    recording = replace(recording, simulated=recording.simulated or stated.simulated)
    corrections = Corrections(ergometer=stated.ergometer, kind=stated.known_kind)
    member = member_of(analyse(recording, patient_of(stated), corrections=corrections), label)
    stated_outright = stated.group is not None and not stated.group_assumed
    if not member.nyha and (stated_outright or member.group != "patient"):
        member = replace(member, group=stated.group, group_assumed=stated.group_assumed)
    other_sex = own.sex and stated.sex and own.sex != stated.sex
    other_age = own.age and stated.age and abs(own.age - stated.age) > _AGE_TOLERANCE_YEARS
    differs = other_sex or other_age
    extra = {id: estimate for id, estimate in stated.estimates.items() if id not in member.estimates}
    return replace(
        member,
        person=stated.person or member.person,
        tested_on=stated.tested_on or member.tested_on,
        test_kind=stated.test_kind or member.test_kind,
        estimates={**member.estimates, **extra},
        warnings=(*member.warnings, *stated.warnings, *([_DIFFERS] if differs else [])),
    )


def _with_table(rows: Sequence[_Row], table: PeopleTable, by_file: set[int]) -> Iterator[Member]:
    # A row that names a file stands for that file alone. One found by a record number takes all its tests.
    uses = Counter(place for place, _ in {(place, member.label) for member, place in rows if not member.problem})
    for member, place in rows:
        shared = place is not None and uses[place] > 1 and not member.problem and place in by_file
        reason = "Its row of the table fits more than one test; give each its own row, with the file's whole name."
        yield Member(label=member.label, test=member.test, problem=reason) if shared else member
    named = {place for _, place in rows}
    for place, row in enumerate(table.rows):
        if place not in named:
            reason = "No file fits this row of the table; check the name in its file column."
            yield Member(label=row.member.label, test=row.member.test, person=row.member.person, problem=reason)


def _join_remarks(rows: Sequence[_Row]) -> Iterator[str]:
    if unlisted := [member for member, place in rows if place is None and not member.problem]:
        yield f"The table has no row for {counted(len(unlisted), 'test')}, such as {unlisted[0].title}."
    if differing := [member for member, _ in rows if _DIFFERS in member.warnings]:
        yield (
            f"The table and the file differ on age or sex for {counted(len(differing), 'test')}, such as "
            f"{differing[0].title}; check that each row names the right file."
        )
