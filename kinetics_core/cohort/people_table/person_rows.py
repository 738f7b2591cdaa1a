"""A table with a row for each person: who they are and, perhaps, their parameters."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.cohort.people_table.group_words import group_from
from kinetics_core.cohort.people_table.value_columns import names_a_result, value_columns
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate
from kinetics_core.files.containers.detect import open_document
from kinetics_core.files.hints import DateOrder, NeedsMass
from kinetics_core.files.layout import Statement, statements_in
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import number_of
from kinetics_core.files.patient import read_details
from kinetics_core.files.reader import Unusable, read_each
from kinetics_core.files.sheet import Cell, Row, column_of, is_blank, key_of, text_of
from kinetics_core.files.vocabulary.detail_labels import HEIGHT_UNITS, MASS_UNITS
from kinetics_core.files.vocabulary.headings import claims_of
from kinetics_core.text import counted

# The headings that only such a table has. Age, sex, mass and the like are known as in a cart's export.
_HEADINGS = {
    "file": "file, file name, path, test file, Datei, Dateiname, fichier, archivo",
    "test": "test",
    "id": "participant, participant ID, person, person ID, code, study ID, no, nr, number",
    "group": "group, Gruppe, groupe, grupo, gruppo",
    "diagnosis": "diagnosis, cohort, status",  # stands in for a missing group
    "simulated": "simulated",
    "effort": "effort",
    "test_kind": "test kind",
    "recovery": "recovery",
    "error": "error",
    "warnings": "warnings",
}
_ROLES = {key_of(heading): role for role, headings in _HEADINGS.items() for heading in headings.split(",")}
_IDS = ("id", "record_number", "name")
_DATES = ("birth_date", "test_date", "any_date")
_SUMMARY = re.compile(r"total|sum|mean|average|median|sd|min|max|summe|mittelwert|moyenne|media")
_NO = ("", "no", "false", "0", "n")
_HEADER_WITHIN = 20  # rows; a title and notes may stand above the headings
_OLDEST = 120  # years
_MOST_ROWS_NAMED = 5
_MONTHS = 12


class NoTable(InputError):
    """The file is something other than a table of people."""


class CartExport(NoTable):
    """The file holds a test. Its patient's details may well look like a table of people."""


@dataclass(frozen=True)
class PersonRow:
    """`unread` has a sentence for each of its details that could not be read."""

    member: Member
    file: str
    ids: tuple[str, ...]
    unread: tuple[str, ...]


@dataclass(frozen=True)
class PeopleTable:
    rows: tuple[PersonRow, ...]
    remarks: tuple[str, ...]

    def cohort(self) -> Cohort:
        return Cohort(tuple(row.member for row in self.rows), self.remarks)


def read_table(content: bytes, values: Iterable[str] = ()) -> PeopleTable:
    """CSV or a workbook. Each column of numbers is a value, and so is any that `values` names, such as body mass."""
    if holds_a_test(content):
        raise CartExport("This is a cart's export, not a table of people; add it to the test files.")
    headings, rows = _header_and_rows(content)
    roles = [_role(heading) for heading in headings]
    rows, skipped = _only_people(rows, roles)
    columns = [column_of([row for _, row in rows], index) for index in range(len(headings))]
    for role in ("age", "sex", "group", "nyha", "file"):
        if roles.count(role) > 1:
            raise InputError(
                f"The table has more than one column for the {role.replace('nyha', 'NYHA class')}; keep one."
            )
    wanted = set(map(key_of, values))
    named = [
        (text, cells)
        for text, role, cells in zip(headings, roles, columns, strict=True)
        if text and (not role or key_of(text) in wanted)
    ]
    estimates, remarks = value_columns(named)
    remarks += skipped
    filled = {role: cells for role, cells in zip(roles, columns, strict=True) if role and not all(map(is_blank, cells))}
    if "sex" in filled and all(is_blank(cell) or text_of(cell).isdigit() for cell in filled["sex"]):
        raise InputError("The table gives the sex as numbers, which could mean either; write m and f.")
    details = [
        (statement, cells) for text, cells in zip(headings, columns, strict=True) if (statement := _detail(text))
    ]
    order = _date_order(text_of(cell) for role in _DATES for cell in filled.get(role, ()))
    people = []
    for index, (number, _) in enumerate(rows):
        cells = {role: text_of(column[index]) for role, column in filled.items()}
        if "warnings" in filled:  # whole, where any other text is cut short
            cells["warnings"] = " ".join(str(filled["warnings"][index]).split())
        stated = [replace(statement, value=column[index]) for statement, column in details]
        people.append(_person(number, cells, stated, order, {id: column[index] for id, column in estimates.items()}))
    if unusable := [row for row in people if row.unread]:
        faults = " ".join(f"{row.member.label}: {' '.join(row.unread)}" for row in unusable[:_MOST_ROWS_NAMED])
        remarks.append(f"Details can't be read in {counted(len(unusable), 'row')}. {faults}")
    return PeopleTable(tuple(people), tuple(remarks))


def holds_a_test(content: bytes) -> bool:
    try:
        return any(not isinstance(each, Unusable) or isinstance(each.error, NeedsMass) for each in read_each(content))
    except InputError:
        return False


def heads_people(row: Row) -> bool:
    """Whether this is the header of a table of people, and not of breaths."""
    headings = [text_of(cell) for cell in row]
    roles = set(map(_role, headings))
    meanings = {claim.meaning for text in headings if not names_a_result(text) for claim in claims_of(text)}
    described = bool(roles & {"age", "birth_date", "group", "nyha", "sex"}) and sum(map(bool, headings)) > 1
    # "Age, 54" is one line of a cart's patient details.
    described = described and sum(map(_is_number, row)) < sum(map(bool, headings)) / 2
    return described and not ("time" in meanings and meanings & {"vo2", "vo2_per_kg"})


def names_tests(row: Row) -> bool:
    return any(_role(text_of(cell)) in ("file", *_IDS) for cell in row)


def _header_and_rows(content: bytes) -> tuple[list[str], list[tuple[int, Row]]]:
    """From the first sheet that has such a table. Rows come with their number in the file."""
    try:
        sheets = open_document(content).sheets
    except InputError as error:
        raise NoTable(str(error)) from None
    for sheet in sheets:
        for at, header in enumerate(sheet.rows[:_HEADER_WITHIN]):
            if heads_people(header):
                rows = [(n, row) for n, row in enumerate(sheet.rows[at + 1 :], at + 2) if not all(map(is_blank, row))]
                if not rows:
                    raise InputError("The table has headings but no rows; add a row for each person.")
                # Decimal commas in a table of commas would put every later value under the wrong heading.
                too_long = [number for number, row in rows if any(row[len(header) :])]
                if sheet.separator and too_long:
                    raise InputError(
                        f"Row {too_long[0]} of the table has more cells than there are headings; check that row."
                    )
                return [text_of(cell) for cell in header], rows
    raise NoTable("This is not a table of people; it needs a row for each person, and a column named age.")


def _only_people(rows: list[tuple[int, Row]], roles: Sequence[str | None]) -> tuple[list[tuple[int, Row]], list[str]]:
    """Without the sums and means that end a spreadsheet, and a remark on those. A row of units is refused."""
    number, first = rows[0]
    if any(
        role in ("mass", "height") and key_of(text_of(cell)) in {*MASS_UNITS, *HEIGHT_UNITS} - {""}
        for role, cell in zip(roles, first, strict=False)
    ):
        raise InputError(f"Row {number} of the table holds units; put each in its heading, as in “mass (kg)”.")
    end = len(rows)
    while end > 1 and _SUMMARY.fullmatch(key_of(next(filter(None, map(text_of, rows[end - 1][1])), ""))):
        end -= 1
    return rows[:end], [f"Row {number} of the table is a summary, not a person." for number, _ in rows[end:]]


def _date_order(dates: Iterable[str]) -> DateOrder | None:
    # One date with a day past the 12th settles the order for the whole table.
    pairs = [found.groups() for text in dates if (found := re.match(r"(\d\d?)[./-](\d\d?)[./-]", text))]
    day_first, month_first = (any(int(pair[place]) > _MONTHS for pair in pairs) for place in (0, 1))
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def _detail(heading: str) -> Statement | None:
    # In a cart's export "VT1" is a detail, but here it is the parameter.
    return None if names_a_result(heading) else next(statements_in([[heading, 1.0]]), None)


def _role(heading: str) -> str | None:
    detail = _detail(heading)
    return _ROLES.get(key_of(heading)) or (detail.detail if detail else None)


def _person(
    number: int,
    cells: dict[str, str],
    stated: Sequence[Statement],
    order: DateOrder | None,
    estimates: dict[str, Estimate],
) -> PersonRow:
    details = read_details(stated, order, None, Log())
    patient, ids = details.patient, tuple(cells[role] for role in _IDS if cells.get(role))
    age = number_of(cells.get("age", ""))
    group, nyha, assumed, conflict, doubt = group_from(cells.get("group", cells.get("diagnosis")), cells.get("nyha"))
    person = ids[0] if ids else None
    # An export's "error" holds a sentence. A column of that name with single words or numbers is something else.
    error = cells.get("error") if re.search(r"\w \w", cells.get("error", "")) else None
    member = Member(
        label=cells.get("file") or person or f"Row {number}",
        test=cells.get("test") or None,
        person=person,
        tested_on=details.tested_on,
        age=age if 0 < age <= _OLDEST else patient.age,
        sex=patient.sex,
        mass_kg=patient.mass_kg,
        height_cm=patient.height_cm,
        nyha=nyha,
        group=group,
        group_assumed=assumed,
        ergometer=details.ergometer,
        active_recovery={"active": True, "passive": False}.get(key_of(cells.get("recovery", ""))),
        test_kind=cells.get("test_kind", "").lower() or None,
        effort=cells.get("effort", "").lower() or None,
        simulated=details.simulated or key_of(cells.get("simulated", "")) not in _NO,
        estimates=estimates,
        problem=conflict or error,
    )
    read = {"age": member.age, "sex": member.sex, "mass": member.mass_kg, "height": member.height_cm}
    unread = [
        f"“{cells[role]}” is not a usable {role}." for role in read if read[role] is None and _says(cells.get(role))
    ]
    days = {"birth_date": patient.birth_date, "test_date": details.tested_on, "any_date": details.tested_on}
    unread += [
        f"“{cells[role]}” is not a clear date; write it as 2024-03-01."
        for role in days
        if days[role] is None and _says(cells.get(role))
    ]
    unread += filter(None, [doubt])
    warnings = (*filter(None, [cells.get("warnings")]), *unread)
    return PersonRow(replace(member, warnings=warnings), cells.get("file", ""), ids, tuple(unread))


def _is_number(cell: Cell) -> bool:
    return not math.isnan(number_of(cell))


def _says(text: str | None) -> bool:
    return key_of(text or "") not in ("", "na", "nan")
