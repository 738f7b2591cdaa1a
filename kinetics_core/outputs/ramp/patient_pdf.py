"""The page for the patient, on one sheet. Both ways of printing raise InputError for an overtaken conclusion."""

from dataclasses import asdict
from typing import Any

from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.typeset import typeset, typeset_pages, words_under
from kinetics_core.report.model import Report
from kinetics_core.report.patient_page import patient_page
from kinetics_core.report.wording import say


def patient_pdf(report: Report, letterhead: Letterhead) -> bytes:
    return typeset("patient", _data(report, letterhead), {})


def patient_preview(report: Report, letterhead: Letterhead) -> bytes:
    """As a PNG."""
    return typeset_pages("patient", _data(report, letterhead), {})[0]


def _data(report: Report, letterhead: Letterhead) -> dict[str, Any]:
    data = letterhead.for_template(report.is_anonymous)
    return data | {
        "sheet": data["sheet"] | {"disclaimer": say("lay.footer")},
        "title": say("lay.title"),
        "words": words_under("lay"),
        "running_name": "",
        "stamp": "" if report.sign_off.is_signed else say("lay.draft"),
        "simulated": report.simulated,
        "page": asdict(patient_page(report)),
    }
