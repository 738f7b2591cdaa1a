"""Messages read back by other code than wrote them: hl7apy, fhir.resources, and GDT's own rule of lengths."""

import re

from fhir.resources.R4B.bundle import Bundle
from hl7apy.consts import VALIDATION_LEVEL
from hl7apy.parser import parse_message

_ESCAPED = {"F": "|", "S": "^", "R": "~", "E": "\\", "T": "&", ".br": "\n"}


def read_hl7(message):
    """Each segment as a list, with each field at its number.

    hl7apy's strict level takes any OBX-5 for a string of at most 199 characters, which no PDF is. So the whole message
    is validated at its usual level, and strictly with the long texts taken out.
    """
    text = message.decode("utf-8")
    assert text.endswith("\r") and "\n" not in text
    assert parse_message(text).validate()
    shortened = re.sub(r"(\rOBX\|\d+\|(?:FT|ED)\|[^|]*\|\|)[^|]{150,}", r"\1long", text)
    assert parse_message(shortened, validation_level=VALIDATION_LEVEL.STRICT).validate()
    segments = [segment.split("|") + [""] * 32 for segment in text.split("\r")[:-1]]
    segments[0].insert(1, "|")
    return segments


def unescaped(text):
    return re.sub(r"\\([^\\]+)\\", lambda found: _ESCAPED.get(found[1]) or bytes.fromhex(found[1][1:]).decode(), text)


def hl7_results(segments):
    """By our own code, each OBX with the texts of its notes."""
    results = {}
    for segment in segments:
        if segment[0] == "OBX":
            code = segment[3].split("^")
            results[code[3 if len(code) > 3 else 0]] = last = (segment, [])
        elif segment[0] == "NTE":
            last[1].append(unescaped(segment[3]))
    return results


def read_fhir(message):
    """The patient, the report, and the observations by our own code."""
    bundle = Bundle.model_validate_json(message)
    by_address = {entry.fullUrl: entry.resource for entry in bundle.entry}
    patient, report, *others = by_address.values()
    observations = [by_address[each.reference] for each in report.result]
    assert len(by_address) == len(bundle.entry) and observations == others
    assert all(by_address[each.subject.reference] is patient for each in (report, *others))
    return patient, report, {each.code.coding[-1].code: each for each in observations}


def read_gdt(record):
    """Each line as its field and its content."""
    *lines, rest = record.split(b"\r\n")
    assert rest == b"" and all(int(line[:3]) == len(line) + 2 and min(line) >= 0x20 for line in lines)
    fields = [(int(line[3:7]), line[7:].decode("cp1252")) for line in lines]
    assert fields[:2] == [(8000, "6310"), (8100, f"{len(record):05d}")]
    assert all(len(text) <= {8410: 20, 6220: 60, 8411: 60, 8470: 60}.get(field, 990) for field, text in fields)
    return fields


def gdt_results(fields):
    results = {}
    for field, text in fields:
        if field == 8410:
            results[text] = last = {}
        elif field > 8410 and results:
            last[field] = f"{last.get(field, '')} {text}".strip()
    return results


def gdt_findings(fields):
    return " ".join(text for field, text in fields if field == 6220)
