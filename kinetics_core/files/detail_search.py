"""Where a file states its patient details: above or beside the table, on another sheet, or in constant columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kinetics_core.files.sheet import Cell, Row, column_of, is_blank, key_of, text_of, words_of
from kinetics_core.files.tables import Table, is_measurement

# English names stand before the semicolon, which matters for the order of dates.
_NAMES = {
    "name": "name, patient, patient name, subject, subject name, full name; Proband, Patientenname, paciente, paziente",
    "last_name": "last name, surname, family name; Nachname, Familienname, nom, nom de famille, apellido, apellidos, "
    "cognome, efternamn",
    "first_name": "first name, given name, forename; Vorname, prénom, nombre, nome, förnamn",
    "record_number": "ID, ID1, ID code, patient ID, subject ID, pat. ID, MRN, file number, record number, hospital number, "
    "identification, ID number, patient number; ID-Nr, ID-Nummer, Patienten-ID, Pat.-Nr, Patientennummer, "
    "Identifikation, identifiant, IPP, NHC, identificación, codice ID",
    "birth_date": "birth date, date of birth, DOB, birthday, born; Geburtsdatum, Geburtstag, geb., geb. am, "
    "date de naissance, date naissance, né le, fecha de nacimiento, fecha nacimiento, data di nascita, data nascita",
    "test_date": "test date, date of test, visit date, exam date, study date, measurement date, start time, date, "
    "date/time; Test-Datum, Datum, Untersuchungsdatum, Messdatum, Startzeit, date du test, date de l'examen, "
    "heure de début, fecha, fecha de la prueba, fecha del test, data, data del test, data test",
    "age": "age, age at test, patient age; Alter, edad, età, ålder, leeftijd",
    "sex": "sex, gender; Geschlecht, sexe, genre, sexo, género, sesso, kön, geslacht",
    "mass": "weight, body weight, mass, body mass, wt; Gewicht, Körpergewicht, poids, masse, peso, vikt",
    "height": "height, body height, stature, ht; Größe, Groesse, Körpergröße, taille, altura, talla, estatura, altezza, "
    "statura, längd, lengte",
    "nyha": "NYHA, NYHA class; NYHA-Klasse, classe NYHA, clase NYHA",
    "ejection_fraction": "ejection fraction, LVEF; FEVG, FEVI",
    "beta_blocker": "beta blocker; Betablocker, bêtabloquant, betabloqueante, betabloccante",
    "ergometer": "ergometer, exercise device, exercise mode, modality, device; ergomètre, ergómetro, Belastungsgerät",
    "stop_reason": "reason for stopping, reason for stopping test, reason for termination, stop reason; Abbruchgrund, "
    "Grund für Belastungsabbruch, motif d'arrêt du test, motif d'arrêt",
    "to_btps": "STPD to BTPS;",
    "origin": "origin;",
}
_KEYS = {
    key_of(name): (detail, language == 0)
    for detail, names in _NAMES.items()
    for language, group in reversed(list(enumerate(names.split(";"))))
    for name in group.split(",")
    if name.strip()
}
_UNIT_KEYS = re.compile(
    r"|kgs?|lbs?|pounds|cm|m|in|inch|inches|y|yrs?|years|jahre|ans|anos|anni|%|percent|mf|[dmytjag]{6,8}"
)
FREE_TEXT = {"name", "last_name", "first_name", "record_number", "stop_reason"}
_MOST_ROWS = 400
_FURTHEST_VALUE = 4


@dataclass(frozen=True)
class Statement:
    """A label with its value. `after` holds the cells that follow, where a unit or a second value may stand."""

    detail: str
    label: str
    unit: str
    english: bool
    value: Cell
    after: tuple[Cell, ...] = ()


@lru_cache(maxsize=2048)
def _label(text: str) -> tuple[str, str, bool] | None:
    """The detail that this text names, the unit that it states, and whether it is English."""
    words = words_of(text)
    for length in range(min(len(words), 8), 0, -1):
        known, unit = _KEYS.get("".join(words[:length])), "".join(words[length:])
        if known and _UNIT_KEYS.fullmatch(unit):
            return known[0], unit, known[1]
    return None


def _label_in(cell: Cell) -> tuple[str, str, bool] | None:
    return _label(cell) if isinstance(cell, str) and 0 < len(cell) < 80 and not is_measurement(cell) else None


def _statement(label: Cell, value: Cell, after: Row = ()) -> Iterator[Statement]:
    known = _label_in(label)
    if known and not is_blank(value):
        yield Statement(known[0], text_of(label), known[1], known[2], value, tuple(after[:4]))


def statements_in(rows: Sequence[Row], subject: str | None = None) -> Iterator[Statement]:
    """From labels with the value to their right or in the same cell, or from a row of labels over rows of values."""
    rows = [row[:60] for row in rows[:_MOST_ROWS] if any(cell != "" for cell in row)]
    for number, row in enumerate(rows):
        labels = [_label_in(cell) for cell in row]
        filled = [cell for cell in row if not is_blank(cell)]
        named = sum(map(bool, labels))
        below = rows[number + 1 :]
        heads = named >= 2 and named > len(filled) / 2 and not any(map(is_measurement, filled))
        if heads and below and not any(map(_label_in, below[0])):
            yield from _from_list(row, below, subject)
        elif subject is None:
            yield from _from_pairs(row, labels)


def _from_list(labels: Row, below: Sequence[Row], subject: str | None) -> Iterator[Statement]:
    """A list of people gives details only to the one who is named in it, and a list of one to anybody."""
    ids = [index for index, cell in enumerate(labels) if (_label_in(cell) or [""])[0] in ("name", "record_number")]
    if subject is not None:
        people = [row for row in below if any(text_of(row[index]) == subject for index in ids if index < len(row))]
    else:
        width = sum(not is_blank(cell) for cell in below[0])
        alike = [row for row in below[:2] if sum(not is_blank(cell) for cell in row) >= width - 1 > 0]
        people = [row for row in alike if not any(map(_label_in, row))]
    if len(people) == 1:
        for label, value in zip(labels, people[0], strict=False):
            yield from _statement(label, value)


def _from_pairs(row: Row, labels: Sequence[tuple[str, str, bool] | None]) -> Iterator[Statement]:
    for index, (cell, label) in enumerate(zip(row, labels, strict=True)):
        if isinstance(cell, str) and re.search(r"[^\W\d][.)\]]? ?[:=] ?\S", cell[:200]):
            for part in re.split(r"\s{2,}|[;|]|, (?=\D)", cell[:400]):
                name, *value = re.split("[:=]", part, maxsplit=1)
                yield from _statement(name, "".join(value).strip(), row[index + 1 :])
            continue
        following = [at for at in range(index + 1, min(index + _FURTHEST_VALUE + 1, len(row))) if not is_blank(row[at])]
        if not label or not following:
            continue
        at = following[0]
        # After an empty value comes the next label, which must not be taken for a name.
        is_label = labels[at] or text_of(row[at]).endswith(":")
        far = at > index + 1 and not all(map(is_blank, row[at + 1 :]))
        if not is_label and not (label[0] in FREE_TEXT and far):
            yield from _statement(cell, row[at], row[at + 1 :])


def statements_around(table: Table, rows: Sequence[Row], first: int, last_breath: int) -> Iterator[Statement]:
    """From above the table, beside it (before column `first`, or past the header) and under its last breath."""
    yield from statements_in(table.above[-_MOST_ROWS:])
    top = [*table.header_rows, *rows[:60]]
    if first >= 2 and not _is_tabular(rows, first):
        yield from statements_in([row[:first] for row in top])
    past = max(column.index for column in table.columns if column.claims or not column.name) + 1
    yield from (found for found in statements_in([row[past:] for row in top[1:]]) if found.detail not in FREE_TEXT)
    if table.ends_sheet:
        yield from statements_in(rows[last_breath + 1 :])
    yield from (found for row in table.above[:10] for found in _parvo_date(row))


def _is_tabular(rows: Sequence[Row], first: int) -> bool:
    return not any(_label_in(cell) for row in rows[:30] for cell in row[:first])


def _parvo_date(row: Row) -> Iterable[Statement]:
    """A title line with the date spread over cells: 2025, /, 10, /, 23."""
    found = re.search(r"\b(20[0-9]{2})\t/\t([0-9]{1,2})\t/\t([0-9]{1,2})\b", "\t".join(map(text_of, row[:12])))
    return _statement("Test date", "-".join(found.groups())) if found else ()


def statements_in_columns(table: Table, rows: Sequence[Row]) -> Iterator[Statement]:
    """From columns that hold one value throughout."""
    for column in table.columns:
        if _label_in(column.header):
            cells = [cell for cell in column_of(rows, column.index) if not is_blank(cell)]
            if cells and len(set(cells[: max(len(cells) - 1, 1)])) == 1:  # the last row may be cut short
                yield from _statement(column.header, cells[0])
