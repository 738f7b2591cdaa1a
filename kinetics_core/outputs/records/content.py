"""What every format says of a report, before it is spelled: its statements, its measurements, and whose they are."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

from kinetics_core.outputs.ramp.record_text import change_title, printable, question_lines
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import Report, Value
from kinetics_core.report.ramp.particulars import particulars
from kinetics_core.report.ramp.sign_off_words import amendment_line, status_line
from kinetics_core.report.wording import say

REPORT_LOINC = ("18752-6", "Exercise stress test study")
PROCEDURE_SNOMED = ("447346005", "Cardiopulmonary exercise test")
_LOINC = {
    "vo2_peak_per_kg": "94122-9",
    "o2_pulse_peak": "94120-3",
    "work_rate_peak": "93342-4",
    "mass_kg": "29463-7",
    "height_cm": "8302-2",
    "ejection_fraction": "10230-1",
    "nyha": "88020-3",
}
# Any other unit is spelled in UCUM as it is in the report.
_UCUM = {
    "": "1",
    "mL/kg/min": "mL/min/kg",
    "mL/beat": "mL/{beat}",
    "mmHg": "mm[Hg]",
    "mmHg·mL/kg/min": "mm[Hg].mL/min/kg",
}
_ENTERED_UNITS = {"mass_kg": "kg", "height_cm": "cm", "ejection_fraction": "%", "nyha": ""}
_ID_LENGTH = 20  # the longest that HL7 allows for a message's id


@dataclass(frozen=True)
class Paragraph:
    """A paragraph, under a code of our own."""

    id: str
    label: str
    text: str
    is_alarming: bool = False


@dataclass(frozen=True)
class Measurement:
    """`number` is rounded as in print. It is None for a withheld value, and the first of the `notes` then says why."""

    id: str
    label: str
    number: str | None
    unit: str
    verdict: str | None = None
    reading: str = ""
    limit: str = ""
    notes: tuple[str, ...] = ()

    @property
    def loinc(self) -> str | None:
        return _LOINC.get(self.id)

    @property
    def ucum(self) -> str:
        return _UCUM.get(self.unit, self.unit)

    @property
    def flag(self) -> str:
        """HL7's tables have no code for borderline."""
        return {"normal": "N", "abnormal": "A"}.get(self.verdict or "", "")


@dataclass(frozen=True)
class Content:
    """`report_id` is the same for all versions of a test's report, by which a receiver knows what is corrected."""

    report: Report
    pdf: bytes
    report_id: str
    message_id: str
    issued: datetime
    answer: tuple[Paragraph, ...]  # what must be read, even where nothing else is
    background: tuple[Paragraph, ...]
    measurements: tuple[Measurement, ...]


def content_of(report: Report, pdf: bytes, report_id: str | None = None) -> Content:
    """Raises InputError while an edited conclusion is overtaken."""
    report.require_printable()
    patient, sign_off = report.patient, report.sign_off
    whose = (patient.record_number, patient.name, report.tested_on, report.file, report.test_name)
    report_id = report_id or _short_id(*whose, report.conclusion_basis)
    values = report.values.values() if report.shows_values else ()
    return Content(
        report,
        pdf,
        report_id,
        message_id=_short_id(report_id, sign_off, pdf),
        issued=(sign_off.at or datetime.now()).astimezone().replace(microsecond=0),
        answer=_answer(report),
        background=_background(report),
        measurements=(*map(_measured, values), *_entered(report)),
    )


def name_parts(name: str | None) -> tuple[str, str]:
    """Surname and given names. A name is kept as one text, so a comma, or else the last word, marks the surname.

    >>> name_parts("Ludwig van Beethoven"), name_parts("García López, Ana")
    (('van Beethoven', 'Ludwig'), ('García López', 'Ana'))
    """
    surname, comma, given = single_line(name).partition(",")
    if comma and surname:
        return surname.strip(), given.strip()
    words = single_line(name).split()
    start = max(len(words) - 1, 0)
    while start > 1 and words[start - 1].islower():
        start -= 1
    return " ".join(words[start:]), " ".join(words[:start])


def single_line(text: str | None) -> str:
    return " ".join(printable(text or "").split())


def _short_id(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:_ID_LENGTH]


def _answer(report: Report) -> tuple[Paragraph, ...]:
    conclusion = "record.edited" if report.physician.conclusion else "record.conclusion"
    return _those_with_text(
        Paragraph("simulated", say("record.simulated"), say("text.simulated") if report.simulated else ""),
        Paragraph("amendment", say("record.amendment"), amendment_line(report.sign_off)),
        Paragraph("safety", say("record.safety"), "; ".join(each.text for each in report.safety), is_alarming=True),
        Paragraph("conclusion", say(conclusion), report.shown_conclusion),
        Paragraph("comment", say("record.comment"), report.physician.comment),
    )


def _background(report: Report) -> tuple[Paragraph, ...]:
    entries = "\n".join(f"{label}: {text}" for label, text in particulars(report))
    change = [report.change.summary, report.change.warning] if report.change else []
    return _those_with_text(
        Paragraph("status", say("record.status"), status_line(report.sign_off)),
        *(Paragraph(f"topic_{card.id}", card.title, card.reading) for card in report.cards),
        Paragraph("remarks", say("record.remarks"), " ".join(report.remarks)),
        Paragraph("question", report.question.title if report.question else "", "\n".join(question_lines(report))),
        Paragraph("change", change_title(report.change) if report.change else "", " ".join(change)),
        Paragraph("particulars", say("record.particulars"), entries),
    )


def _those_with_text(*statements: Paragraph) -> tuple[Paragraph, ...]:
    cleaned = (Paragraph(each.id, each.label, printable(each.text).strip(), each.is_alarming) for each in statements)
    return tuple(each for each in cleaned if each.text)


def _measured(value: Value) -> Measurement:
    measured = value.estimate.value
    if measured is None:
        number, lead = None, [value.missing.fact if value.missing else say("record.bound", result=value.result)]
    else:
        number, lead = PARAMETERS[value.id].number(measured).replace("−", "-"), []
    figures = [
        value.interval and say("record.interval", interval=value.interval),
        value.percent,
        value.z and say("findings.z", z=value.z, grade=value.grade),
        value.detail,
    ]
    notes = [*lead, "; ".join(filter(None, figures)), *(each.fact for each in (*value.cautions, *value.caveats))]
    kept = tuple(printable(note) for note in notes if note)
    return Measurement(value.id, value.label, number, value.unit, value.verdict, value.reading, value.limit, kept)


def _entered(report: Report) -> list[Measurement]:
    given = {id: getattr(report.patient, id) for id in _ENTERED_UNITS}
    return [
        Measurement(id, say(f"record.{id}"), f"{round(value, 1):g}", _ENTERED_UNITS[id])
        for id, value in given.items()
        if value is not None
    ]
