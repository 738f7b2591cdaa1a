"""The report of an incremental test, in at most three pages. The first stands alone."""

from dataclasses import dataclass, field
from typing import Any

from kinetics_core.outputs.printing.fonts import unprintable_warning
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.typeset import typeset, typeset_pages, words_under
from kinetics_core.outputs.ramp import pdf_content
from kinetics_core.outputs.ramp.pdf_charts import pictures_of
from kinetics_core.outputs.ramp.record_text import printable
from kinetics_core.report.model import Report
from kinetics_core.report.ramp.particulars import one_line, particulars, personal_facts, running_name, shown_name
from kinetics_core.report.ramp.sign_off_words import status_stamp
from kinetics_core.report.wording import say
from kinetics_core.text import file_name

_MOST_LINES = 8


def report_file_name(report: Report, extension: str) -> str:
    parts = ["simulated" * report.simulated, report.patient.name, report.tested_on and report.tested_on.isoformat()]
    return file_name("CPET", *(part for part in parts if isinstance(part, str) and part), extension=extension)


@dataclass(frozen=True)
class Printout:
    """How a report is printed. Both ways of printing raise InputError while an edited conclusion is overtaken."""

    letterhead: Letterhead = field(default_factory=Letterhead)
    nine_panels: bool = True

    def pdf(self, report: Report) -> bytes:
        return typeset("ramp", self._data(report), pictures_of(report).files)

    def pages(self, report: Report) -> list[bytes]:
        """Each page as a PNG."""
        return typeset_pages("ramp", self._data(report), pictures_of(report).files)

    def font_warning(self, report: Report) -> str | None:
        """A sentence, if some of the users' text would print as boxes."""
        names = [
            self.letterhead.clinic,
            report.sign_off.by,
            report.sign_off.reason,
            *(source.name for source in report.sources),
        ]
        return unprintable_warning([*map(str, _own_words(report).values()), *names])

    def _data(self, report: Report) -> dict[str, Any]:
        report.require_printable()
        rows = pictures_of(report).rows
        return {
            **self.letterhead.for_template(report.is_anonymous),
            "title": say("pdf.document"),
            "words": words_under("pdf") | {"made_by": say("pdf.made_by", version=report.basis.version)},
            "stamp": status_stamp(report.sign_off),
            "simulated": report.simulated,
            **_own_words(report),
            "first": pdf_content.first_page(report),
            "second": pdf_content.second_page(report),
            "charts": rows if self.nine_panels else {**rows, "panels": []},
        }


def _own_words(report: Report) -> dict[str, Any]:
    """All that users have typed, or that the file says of the patient."""
    return {
        "name": shown_name(report),
        "running_name": running_name(report),
        "patient": " · ".join(personal_facts(report)),
        "particulars": particulars(report),
        "conclusion": _few_lines(report.shown_conclusion),
        "edited": bool(report.physician.conclusion),
        "comment": _few_lines(report.physician.comment),
        "source": one_line(" / ".join(filter(None, [report.file, report.test_name]))),
    }


def _few_lines(text: str) -> str:
    """The text with its later lines run together, so that they push nothing off the page. A tab becomes a gap."""
    lines = [line.strip().replace("\t", "   ") for line in printable(text).splitlines() if line.strip()]
    return "\n".join([*lines[: _MOST_LINES - 1], " / ".join(lines[_MOST_LINES - 1 :])]).strip()
