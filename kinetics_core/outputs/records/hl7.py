"""An HL7 v2.5 ORU^R01 message, in UTF-8."""

import base64
from collections.abc import Mapping

from kinetics_core.outputs.records.content import (
    PROCEDURE_SNOMED,
    REPORT_LOINC,
    Content,
    Measurement,
    Paragraph,
    name_parts,
    single_line,
)
from kinetics_core.outputs.records.routing import Routing
from kinetics_core.report.wording import say

Fields = Mapping[int, str]  # by their numbers in the standard

_STATUS = {"draft": "P", "prepared": "P", "signed": "F", "amended": "C"}
_CANNOT_BE_OBTAINED = "X"
_PRODUCTION, _TRAINING = "P", "T"
_NULL = '""'
_REPORT = "{}^{}^LN".format(*REPORT_LOINC)
_TIME, _DAY = "%Y%m%d%H%M%S%z", "%Y%m%d"
_ESCAPES = str.maketrans(
    {"|": "\\F\\", "^": "\\S\\", "~": "\\R\\", "\\": "\\E\\", "&": "\\T\\", "\n": "\\.br\\", "\t": "\\X09\\"}
)


def hl7_message(content: Content, routing: Routing) -> bytes:
    report = content.report
    shared = {11: _STATUS[report.sign_off.status], 14: _test_day(content)}
    results = [
        *((_statement(each), ()) for each in (*content.answer, *content.background)),
        *(_measurement(each) for each in content.measurements),
        ({2: "ED", 3: _REPORT, 5: routing.pdf_spelling + base64.b64encode(content.pdf).decode()}, ()),
    ]
    segments = [_header(content, routing), _patient(content, routing), _request(content, routing)]
    for place, (fields, notes) in enumerate(results, 1):
        segments.append(_segment("OBX", {1: str(place), **shared, **fields}))
        segments += [_segment("NTE", {1: str(count), 3: _escaped(note)}) for count, note in enumerate(notes, 1)]
    return "".join(f"{segment}\r" for segment in segments).encode()


def _header(content: Content, routing: Routing) -> str:
    fields = {
        2: "^~\\&",
        3: _line(routing.sending_application),
        4: _line(routing.sending_facility),
        5: _line(routing.receiving_application),
        6: _line(routing.receiving_facility),
        7: content.issued.strftime(_TIME),
        9: "ORU^R01^ORU_R01",
        10: content.message_id,
        11: _TRAINING if content.report.simulated else _PRODUCTION,
        12: "2.5",
        18: "UNICODE UTF-8",
    }
    return _segment("MSH", fields, first=2)  # MSH-1 is the bar itself


def _patient(content: Content, routing: Routing) -> str:
    # The number and the name are required. A made-up one could be some patient's, so an unknown one is left null.
    patient = content.report.patient
    number = _line(patient.record_number)
    fields = {
        1: "1",
        3: f"{number}^^^{_line(routing.assigning_authority)}^MR" if number else _NULL,
        5: "^".join(map(_escaped, name_parts(patient.name))).rstrip("^") or "^^^^^^U",  # of the type "unspecified"
        7: patient.birth_date.strftime(_DAY) if patient.birth_date else "",
        8: (patient.sex or "").upper(),
    }
    return _segment("PID", fields)


def _request(content: Content, routing: Routing) -> str:
    sign_off = content.report.sign_off
    is_named = sign_off.is_signed and single_line(sign_off.by)
    fields = {
        1: "1",
        3: f"{_line(content.report_id)}^{_line(routing.sending_application)}",
        4: "{}^{}^{}^SCT".format(_REPORT, *PROCEDURE_SNOMED),
        7: _test_day(content),
        22: content.issued.strftime(_TIME),
        25: _STATUS[sign_off.status],
        32: f"&{_line(sign_off.by)}" if is_named else "",
    }
    return _segment("OBR", fields)


def _statement(statement: Paragraph) -> Fields:
    code = f"{statement.id}^{_escaped(statement.label)}^L"
    return {2: "FT", 3: code, 5: _escaped(statement.text), 8: "A" if statement.is_alarming else ""}


def _measurement(measured: Measurement) -> tuple[Fields, tuple[str, ...]]:
    """Its fields, and its notes."""
    label = _escaped(measured.label)
    local = f"{measured.id}^{label}^L"
    fields = {
        2: "NM",
        3: f"{measured.loinc}^{label}^LN^{local}" if measured.loinc else local,
        7: _escaped(measured.limit),
        8: measured.flag,
    }
    if measured.number is None:
        fields[11] = _CANNOT_BE_OBTAINED
    else:
        fields |= {5: measured.number, 6: f"{measured.ucum}^{measured.unit}^UCUM"}
    reading = (say("record.reading", reading=measured.reading),) if measured.reading else ()
    return fields, (*reading, *measured.notes)


def _test_day(content: Content) -> str:
    return content.report.tested_on.strftime(_DAY) if content.report.tested_on else ""


def _segment(name: str, fields: Fields, first: int = 1) -> str:
    return "|".join([name, *(fields.get(place, "") for place in range(first, max(fields) + 1))]).rstrip("|")


def _line(text: str | None) -> str:
    return _escaped(single_line(text))


def _escaped(text: str) -> str:
    return "\\X2222\\" if text == _NULL else text.translate(_ESCAPES)
