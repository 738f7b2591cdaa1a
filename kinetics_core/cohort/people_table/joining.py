"""Which row of a table of people belongs to which test."""

import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kinetics_core.cohort.batch_files import SourceFile
from kinetics_core.cohort.people_table.person_rows import (
    NoTable,
    PersonRow,
    heads_people,
    holds_a_test,
    names_tests,
    read_table,
)
from kinetics_core.errors import InputError
from kinetics_core.files.containers.detect import open_document
from kinetics_core.recording import Recording
from kinetics_core.text import csv_text

_WORKBOOKS_TRIED = 3
_HEADER_BYTES = 1000
_LARGEST_TABLE_BYTES = 20_000_000
_WORKBOOK_STARTS = (b"PK", b"\xd0\xcf")


@dataclass(frozen=True)
class Candidates:
    """Rows by their place in the table: those that name a file or, if none does, those that name no file at all."""

    rows: dict[int, PersonRow]
    name_the_file: bool

    def place_for(self, recording: Recording, position: int, one_person: bool) -> int | None:
        """A test is known by its file's name, by its name or `position` within the file, or by its record number.

        If all the file's tests are of `one_person`, a row that names only the file stands for each of them.
        """
        places = list(self.rows)
        if recording.test is not None or not self.name_the_file:
            known = {_plain(text) for text in (recording.test, recording.patient.record_number) if text}
            by_test = [at for at, row in self.rows.items() if _plain(row.member.test or "") in known]
            open_rows = {at: row for at, row in self.rows.items() if not (self.name_the_file and row.member.test)}
            by_id = [at for at, row in open_rows.items() if known & set(map(_plain, row.ids))]
            places = by_test or by_id
            if not places and self.name_the_file and one_person:
                places = [at for at, row in self.rows.items() if row.member.test == str(position)] or list(open_rows)
        if len(places) > 1:
            raise InputError("More than one row of the table fits this test; keep one, or add a column named test.")
        return places[0] if places else None

    @property
    def mass_kg(self) -> float | None:
        """For a file that has V̇O₂ only per kilogram."""
        return next(iter(self.rows.values())).member.mass_kg if self.name_the_file and len(self.rows) == 1 else None


def candidates_for(files: Sequence[SourceFile], rows: Sequence[PersonRow]) -> list[Candidates]:
    """A row may name its file with or without folders and extension, in the file column or else by its identifier."""
    places = defaultdict(list)
    for at, row in enumerate(rows):
        for name in {_plain(text) for text in ([row.file] if row.file else row.ids)}:
            places[name].append(at)
    # A table may give the whole path on someone's computer.
    by_last_part: dict[str, list[int]] = defaultdict(list)
    for name, named in places.items():
        by_last_part[name.rpartition("/")[2]] += named
    found = [_places_naming(file, places) for file in files]
    taken = {at for named in found for at in named}
    for index, file in enumerate(files):
        last = _plain(file.name).rpartition("/")[2]
        found[index] = found[index] or [at for at in by_last_part.get(last, ()) if at not in taken]
    others = Candidates({at: row for at, row in enumerate(rows) if at not in taken and not row.file}, False)
    return [Candidates({at: rows[at] for at in named}, True) if named else others for named in found]


def _places_naming(file: SourceFile, places: Mapping[str, list[int]]) -> list[int]:
    """The rows that give the longest end of the file's path, with or without its extension."""
    parts = _plain(file.name).split("/")
    for start in range(len(parts)):
        ending = "/".join(parts[start:])
        without_extension = ending.rpartition(".")[0]
        if named := {*places.get(ending, ()), *places.get(without_extension, ())}:
            return sorted(named)
    return []


def table_to_fill_in(files: Sequence[SourceFile]) -> str:
    header = ["file", "id", "age", "sex", "mass_kg", "height_cm", "group", "nyha"]
    return csv_text([header, *([file.name] + [""] * (len(header) - 1) for file in files)])


def tables_among(files: Sequence[SourceFile]) -> list[SourceFile]:
    """The tables of people among test files. A workbook is slow to open, so only the smallest few are tried."""
    if len(files) == 1:
        return list(files) if _is_lone_table(_content(files[0], files[0].size)) else []
    starts = {file.name: _content(file, _HEADER_BYTES) for file in files}
    workbooks = [file for file in files if starts[file.name].startswith(_WORKBOOK_STARTS)]
    smallest = sorted(workbooks, key=lambda file: file.size)[:_WORKBOOKS_TRIED]
    first_lines = {name: start.partition(b"\n")[0] + b"\n" for name, start in starts.items()}
    verdicts = {line: _is_table(line) for line in set(first_lines.values()) if not line.startswith(_WORKBOOK_STARTS)}
    texts = [file for file in files if verdicts.get(first_lines[file.name])]
    return [file for file in (*texts, *smallest) if _is_table(_content(file, file.size), whole=True)]


def _content(file: SourceFile, most: int) -> bytes:
    try:
        return file.content(min(most, _LARGEST_TABLE_BYTES))
    except InputError:
        return b""


def _is_table(content: bytes, whole: bool = False) -> bool:
    try:
        sheets = open_document(content).sheets
    except InputError:
        return False
    first = sheets[0].rows[0] if sheets[0].rows else []
    # A cart's export may begin with the same headings, over the details of its one patient.
    return heads_people(first) and names_tests(first) and not (whole and holds_a_test(content))


def _is_lone_table(content: bytes) -> bool:
    try:
        return len(read_table(content).rows) > 1
    except NoTable:
        return False


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\\", "/").removeprefix("./").strip().lstrip("'").casefold()
