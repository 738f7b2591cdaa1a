"""Who was tested, when, why and how, as a report states it."""

from kinetics_core.clinical.protocol import Protocol
from kinetics_core.patient import NYHA_NUMERALS, Patient
from kinetics_core.report.model import Report
from kinetics_core.report.wording import capitalised, say
from kinetics_core.text import clock

LONGEST_NAME = 120
_LONGEST_ENTRY = 600


def one_line(text: str | None, longest: int = LONGEST_NAME) -> str:
    line = " ".join((text or "").split())
    return line if len(line) <= longest else line[: longest - 1] + "…"


def patient_facts(patient: Patient) -> list[str]:
    facts = [
        patient.age is not None and say("patient.age", age=int(patient.age)),
        patient.sex and say(f"patient.{patient.sex}"),
        patient.mass_kg and f"{round(patient.mass_kg, 1):g} kg",
        patient.height_cm and f"{patient.height_cm:.0f} cm",
        patient.nyha and f"NYHA {NYHA_NUMERALS[patient.nyha]}",
        patient.ejection_fraction and say("patient.ejection_fraction", percent=patient.ejection_fraction),
        patient.beta_blocker is not None and say(f"patient.{'' if patient.beta_blocker else 'no_'}beta_blocker"),
    ]
    return [fact for fact in facts if isinstance(fact, str)]


def protocol_words(protocol: Protocol) -> str:
    parts = [
        say(f"protocol.{protocol.ergometer or ('other' if protocol.other_ergometer else 'unknown')}"),
        protocol.warmup_watts is not None and say("protocol.warmup", watts=protocol.warmup_watts),
        protocol.watts_per_min is not None and say("protocol.ramp", rate=protocol.watts_per_min),
        protocol.passive_recovery is not None
        and say(f"protocol.{'passive' if protocol.passive_recovery else 'active'}"),
    ]
    return ", ".join(part for part in parts if isinstance(part, str))


def shown_name(report: Report) -> str:
    if report.is_anonymous:
        return say("patient.anonymous")
    return one_line(report.patient.name) or say("patient.no_name")


def personal_facts(report: Report) -> list[str]:
    born = report.patient.birth_date
    return [*_record_number(report), *([say("patient.born", day=born)] if born else []), *patient_facts(report.patient)]


def identity_line(report: Report) -> str:
    return " · ".join([shown_name(report), *personal_facts(report)])


def running_name(report: Report) -> str:
    """For the top of each page, so that a loose sheet finds its record."""
    tested = [say("patient.tested", day=report.tested_on)] if report.tested_on else []
    return " · ".join([shown_name(report), *_record_number(report), *tested])


def particulars(report: Report) -> list[tuple[str, str]]:
    """Labels with their entries. What was not entered is left out."""
    patient, protocol = report.patient, report.protocol_words
    if report.exercise_s and report.is_judged:
        protocol = say("protocol.lasted", protocol=protocol, lasted=clock(report.exercise_s))
    entries = {
        "tested": None if report.is_anonymous else str(report.tested_on or say("patient.no_date")),
        "indication": patient.indication,
        "diagnosis": patient.diagnosis,
        "medication": patient.medication,
        "protocol": protocol,
        "stopped": _chosen_and_typed(patient, "stop_codes", patient.stop_reason),
        "symptoms": _chosen_and_typed(patient, "symptom_codes", patient.symptoms),
        "borg": _borg(patient),
        "ecg": _chosen_and_typed(patient, "ecg", patient.ecg_findings),
        "pressure": report.pressure_words,
    }
    return [(say(f"particular.{key}"), one_line(text, _LONGEST_ENTRY)) for key, text in entries.items() if text]


def _record_number(report: Report) -> list[str]:
    number = report.patient.record_number
    return [say("patient.record_number", number=one_line(number))] if number else []


def _chosen_and_typed(patient: Patient, field: str, typed: str | None) -> str:
    chosen = ", ".join(say(f"{field}.{code}") for code in getattr(patient, field) or ())
    return "; ".join(filter(None, [capitalised(chosen), typed]))


def _borg(patient: Patient) -> str:
    ratings = {field: getattr(patient, field) for field in ("borg_breathlessness", "borg_legs")}
    return ", ".join(say(f"patient.{field}", rating=each) for field, each in ratings.items() if each is not None)
