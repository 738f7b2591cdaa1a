"""A GDT 2.1 record of the kind 6310, for the software of German-speaking practices. It names its PDF by a path."""

import textwrap
import unicodedata
from collections.abc import Iterator

from kinetics_core.errors import InputError
from kinetics_core.outputs.ramp.record_text import KEYBOARD
from kinetics_core.outputs.records.content import Content, Measurement, name_parts, single_line
from kinetics_core.outputs.records.routing import Routing
from kinetics_core.report.wording import say

Field = tuple[int, str]

_CHARACTER_SET, _ITS_CODE = "cp1252", "3"
_LINE_WIDTH = 60
_FRAME = 9  # the bytes of a line besides its content: length, field and line end
_LONGEST_CONTENT = 999 - _FRAME
_DAY = "%d%m%Y"
_SEXES = {"m": "1", "f": "2"}
_OWN_FIELDS = {"height_cm": 3622, "mass_kg": 3623}
_LOST = "\ufffd"
# Letters that are not a base letter with an accent. The Greek mu of "μg" has a twin in the character set.
_STAND_INS = {"Ł": "L", "ł": "l", "Đ": "D", "đ": "d", "ı": "i", "μ": "µ", "β": "beta", "→": "->"}


def gdt_record(content: Content, routing: Routing, pdf_path: str) -> bytes:
    """Raises InputError for a record number or a path that GDT can't hold as it is."""
    report, patient = content.report, content.report.patient
    surname, given = name_parts(patient.name)
    findings = [f"{each.label}: {each.text}" for each in (*content.answer, *content.background)]
    if _LOST in _spelled(" ".join([surname, given, *findings])):
        findings.append(say("record.lost_characters"))
    fields = [
        (8315, _spelled(single_line(routing.receiving_application))),
        (8316, _spelled(single_line(routing.sending_application))),
        (9206, _ITS_CODE),
        (9218, "02.10"),
        (3000, _exact(single_line(patient.record_number), "record number")),
        (3101, _spelled(surname)),
        (3102, _spelled(given)),
        (3103, patient.birth_date.strftime(_DAY) if patient.birth_date else ""),
        (3110, _SEXES.get(patient.sex or "", "")),
        *sorted((_OWN_FIELDS[each.id], each.number or "") for each in content.measurements if each.id in _OWN_FIELDS),
        (8402, "ERGO05"),
        (6200, report.tested_on.strftime(_DAY) if report.tested_on else ""),
        *(field for finding in findings for field in _wrapped(6220, finding)),
        (6302, content.report_id),
        (6303, "PDF"),
        (6304, say("text.title")),
        (6305, _exact(pdf_path, "path of the PDF")),
        *(field for each in content.measurements if each.id not in _OWN_FIELDS for field in _measurement(each)),
    ]
    body = b"".join(_line(*field) for field in fields if field[1])
    kind = _line(8000, "6310")
    length = len(kind) + len(_line(8100, "00000")) + len(body)
    return kind + _line(8100, f"{length:05d}") + body


def _measurement(measured: Measurement) -> Iterator[Field]:
    yield from [(8410, measured.id), (8411, _spelled(measured.label))]
    if measured.number is not None:
        yield from [(8420, measured.number), (8421, _spelled(measured.unit) or measured.ucum)]
    yield 8460, _spelled(measured.limit)
    for note in measured.notes:
        yield from _wrapped(8470, note)
    yield 8480, _spelled(measured.reading)


def _wrapped(field: int, text: str) -> list[Field]:
    # GDT has no tab, so one becomes a gap.
    paragraphs = _spelled(text).replace("\t", "   ").split("\n")
    return [(field, line) for each in paragraphs for line in textwrap.wrap(each, _LINE_WIDTH, break_on_hyphens=False)]


def _spelled(text: str) -> str:
    return "".join(map(_stand_in, unicodedata.normalize("NFC", text).replace("\u00a0", " ")))


def _stand_in(character: str) -> str:
    """The character itself, or the nearest that the character set has."""
    for candidate in (character, _STAND_INS.get(character), character.translate(KEYBOARD)):
        if candidate is not None and _can_hold(candidate):
            return candidate
    base = "".join(each for each in unicodedata.normalize("NFD", character) if not unicodedata.combining(each))
    return base if _can_hold(base) and (character.isalpha() or not base) else _LOST  # "≠" is no "="


def _can_hold(text: str) -> bool:
    return text.encode(_CHARACTER_SET, errors="ignore").decode(_CHARACTER_SET) == text


def _exact(text: str, what: str) -> str:
    """The text, if GDT can hold it as it is. Spelled otherwise, it would lead to another patient or to no file."""
    if not _can_hold(text) or not text.isprintable() or len(text) > _LONGEST_CONTENT:
        raise InputError(f"GDT can't hold the {what}; use a short one in Western European letters.")
    return text


def _line(field: int, text: str) -> bytes:
    content = text.encode(_CHARACTER_SET, errors="replace")[:_LONGEST_CONTENT]
    return b"%03d%04d%b\r\n" % (len(content) + _FRAME, field, content)
