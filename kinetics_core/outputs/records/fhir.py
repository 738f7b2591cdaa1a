"""A FHIR R4 bundle in JSON: the Patient, a DiagnosticReport with the PDF, and an Observation for each value."""

import base64
import json
import uuid
from typing import Any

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
from kinetics_core.patient import SEX_WORDS, Patient
from kinetics_core.report.wording import say

Json = dict[str, Any]

LOCAL = "urn:cpet-kinetics:local"
_LOINC, _SNOMED, _UCUM = "http://loinc.org", "http://snomed.info/sct", "http://unitsofmeasure.org"
_HL7 = "http://terminology.hl7.org/CodeSystem/"
_STATUS = {"draft": "preliminary", "prepared": "preliminary", "signed": "final", "amended": "corrected"}
_TEST_DATA = {"security": [{"system": f"{_HL7}v3-ActReason", "code": "HTEST", "display": "test health data"}]}


def fhir_bundle(content: Content, routing: Routing) -> bytes:
    report = content.report
    meta = _TEST_DATA if report.simulated else None

    def address(name: str) -> str:
        return uuid.uuid5(uuid.NAMESPACE_URL, f"{LOCAL}:{content.message_id}:{name}").urn

    def identified(resource_type: str, identifier: str) -> Json:
        return {
            "resourceType": resource_type,
            "identifier": [{"system": f"{LOCAL}:report", "value": identifier}],
            "status": _STATUS[report.sign_off.status],
            "subject": {"reference": address("patient")},
            "effectiveDateTime": report.tested_on and report.tested_on.isoformat(),
            "issued": content.issued.isoformat(),
        }

    results = {each.id: _statement(each) for each in (*content.answer, *content.background)}
    results |= {each.id: _measurement(each) for each in content.measurements}
    references = {"result": [{"reference": address(id)} for id in results]}
    resources = {
        "patient": _patient(report.patient, routing),
        "report": identified("DiagnosticReport", content.report_id) | _diagnostic_report(content) | references,
        **{id: identified("Observation", f"{content.report_id}-{id}") | each for id, each in results.items()},
    }
    bundle = {
        "resourceType": "Bundle",
        "meta": meta,
        "identifier": {"system": f"{LOCAL}:message", "value": content.message_id},
        "type": "collection",
        "timestamp": content.issued.isoformat(),
        "entry": [{"fullUrl": address(name), "resource": {**each, "meta": meta}} for name, each in resources.items()],
    }
    return json.dumps(_without_blanks(bundle), ensure_ascii=False, indent=1).encode()


def _patient(patient: Patient, routing: Routing) -> Json:
    surname, given = name_parts(patient.name)
    number, authority = single_line(patient.record_number), single_line(routing.assigning_authority)
    is_uri = authority.startswith(("urn:", "http://", "https://")) and " " not in authority
    issuer = {"system": authority} if is_uri else {"assigner": {"display": authority}}
    kind = {"coding": [_coding(f"{_HL7}v2-0203", "MR")]}
    return {
        "resourceType": "Patient",
        "identifier": [{"type": kind, "value": number, **issuer}] if number else None,
        "name": [{"text": single_line(patient.name), "family": surname, "given": given.split()}],
        "gender": patient.sex and SEX_WORDS[patient.sex],
        "birthDate": patient.birth_date and patient.birth_date.isoformat(),
    }


def _diagnostic_report(content: Content) -> Json:
    report = content.report
    codings = [_coding(_LOINC, *REPORT_LOINC), _coding(_SNOMED, *PROCEDURE_SNOMED)]
    paragraphs = [each.text if each.id == "conclusion" else f"{each.label}: {each.text}" for each in content.answer]
    pdf = {"contentType": "application/pdf", "data": base64.b64encode(content.pdf).decode(), "title": say("text.title")}
    return {
        "code": {"coding": codings, "text": say("text.title")},
        "resultsInterpreter": [{"display": single_line(report.sign_off.by)}] if report.sign_off.is_signed else None,
        "conclusion": "\n".join(paragraphs),
        "conclusionCode": [{"coding": [_coding(LOCAL, each.code)], "text": each.text} for each in report.safety],
        "presentedForm": [pdf],
    }


def _statement(statement: Paragraph) -> Json:
    return {
        "code": {"coding": [_coding(LOCAL, statement.id)], "text": statement.label},
        "valueString": statement.text,
        "interpretation": [{"coding": [_flag("A")]}] if statement.is_alarming else None,
    }


def _measurement(measured: Measurement) -> Json:
    codings = [_coding(_LOINC, measured.loinc), _coding(LOCAL, measured.id)]
    verdict = [_flag(measured.flag), _coding(LOCAL, measured.verdict)]
    observation = {
        "code": {"coding": codings, "text": measured.label},
        "interpretation": [{"coding": verdict, "text": measured.reading}],
        "note": [{"text": note} for note in measured.notes],
        "referenceRange": [{"text": measured.limit}],
    }
    if measured.number is None:
        absent = {"coding": [_coding(f"{_HL7}data-absent-reason", "unknown")], "text": measured.notes[0]}
        return observation | {"dataAbsentReason": absent}
    quantity = {"value": json.loads(measured.number), "unit": measured.unit, "system": _UCUM, "code": measured.ucum}
    return observation | {"valueQuantity": quantity}


def _flag(code: str) -> Json | None:
    return _coding(f"{_HL7}v3-ObservationInterpretation", code)


def _coding(system: str, code: str | None, display: str = "") -> Json | None:
    return {"system": system, "code": code, "display": display} if code else None


def _without_blanks(content: Any) -> Any:
    # FHIR allows no null, and no empty text, list or object.
    blanks: tuple[object, ...] = (None, "", [], {})
    if isinstance(content, dict):
        return {key: kept for key, each in content.items() if (kept := _without_blanks(each)) not in blanks}
    if isinstance(content, list):
        return [kept for each in content if (kept := _without_blanks(each)) not in blanks]
    return content
