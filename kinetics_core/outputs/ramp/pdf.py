"""The report of an incremental test, in at most three pages. The first stands alone."""

from dataclasses import dataclass, field
from typing import Any

from kinetics_core.analysis import Analysis
from kinetics_core.errors import InputError
from kinetics_core.outputs.printing.fonts import unprintable_warning
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.typeset import DISCLAIMER, typeset, typeset_pages
from kinetics_core.outputs.ramp import pdf_content
from kinetics_core.outputs.ramp.pdf_charts import pictures_of
from kinetics_core.report.ramp.particulars import one_line, particulars, personal_facts, running_name, shown_name
from kinetics_core.text import file_name
from kinetics_core.version import VERSION

# In characters. With both at their longest, page 1 can still be read.
LONGEST_COMMENT = 1200
LONGEST_CONCLUSION = 1000
_MOST_LINES = 8


def to_pdf(
    analysis: Analysis,
    *,
    comment: str = "",
    previous: Analysis | None = None,
    anonymous: bool = False,
    conclusion: str = "",
    nine_panels: bool = True,
) -> bytes:
    """The report of a test, as the bytes of an A4 PDF of at most three pages.

    `conclusion` replaces the automatic one, and the report then says that it was edited. `comment` stands under it.
    With `previous`, page 2 shows the change since that test. `nine_panels=False` leaves out page 3, and `anonymous`
    leaves out names, dates and all free text. Raises InputError for a conclusion of over 1000 characters, or a comment
    of over 1200.

    >>> from kinetics_core import analyse
    >>> from kinetics_core.simulate.demos import DEMOS
    >>> to_pdf(analyse(DEMOS["healthy"].recording()), comment="Simulated.")[:5]
    b'%PDF-'
    """
    printout = Printout(previous, comment=comment, anonymous=anonymous, conclusion=conclusion, nine_panels=nine_panels)
    return printout.pdf(analysis)


def report_file_name(analysis: Analysis, anonymous: bool, extension: str) -> str:
    day = analysis.recording.tested_on
    written_day = day.isoformat() if day else None
    parts = () if anonymous else (analysis.patient.name, written_day)
    simulated = "simulated" if analysis.recording.simulated else ""
    return file_name("CPET", simulated, *filter(None, parts), extension=extension)


@dataclass(frozen=True)
class Printout:
    """What goes into a report besides the analysis. `conclusion` is the physician's wording, or "" for ours."""

    previous: Analysis | None = None
    letterhead: Letterhead = field(default_factory=Letterhead)
    comment: str = ""
    anonymous: bool = False
    conclusion: str = ""
    nine_panels: bool = True

    def pdf(self, analysis: Analysis) -> bytes:
        return typeset("ramp", self._data(analysis), pictures_of(analysis).files)

    def pages(self, analysis: Analysis) -> list[bytes]:
        """Each page as a PNG."""
        return typeset_pages("ramp", self._data(analysis), pictures_of(analysis).files)

    def font_warning(self, analysis: Analysis) -> str | None:
        """A sentence, if some of the users' text would print as boxes."""
        names = [score.reference.name for score in analysis.scores.values()]
        return unprintable_warning([*map(str, self._own_words(analysis).values()), *names])

    def _data(self, analysis: Analysis) -> dict[str, Any]:
        logo = None if self.anonymous else self.letterhead.logo
        rows = pictures_of(analysis).rows
        return {
            "title": "CPET report",
            "paper": self.letterhead.paper,
            "disclaimer": DISCLAIMER,
            "version": VERSION,
            "simulated": analysis.recording.simulated,
            "logo": logo and list(logo),  # as numbers, since the compiler takes only text files from memory
            **self._own_words(analysis),
            "first": pdf_content.first_page(analysis),
            "second": pdf_content.second_page(analysis, self.previous, self.anonymous),
            "charts": rows if self.nine_panels else {**rows, "panels": []},
        }

    def _own_words(self, analysis: Analysis) -> dict[str, Any]:
        """All that users have typed, or that the file says of the patient."""
        anonymous, recording = self.anonymous, analysis.recording
        edited = _few_lines(self.conclusion, "conclusion", LONGEST_CONCLUSION)
        comment = _few_lines(self.comment, "comment", LONGEST_COMMENT)
        if anonymous or edited.split() == analysis.conclusion.split():
            edited = ""
        return {
            "clinic": "" if anonymous else one_line(self.letterhead.clinic),
            "name": shown_name(analysis, anonymous),
            "running_name": running_name(analysis, anonymous),
            "patient": " · ".join(personal_facts(analysis, anonymous)),
            "particulars": particulars(analysis, anonymous),
            "conclusion": edited or analysis.conclusion,
            "edited": bool(edited),
            "comment": "" if anonymous else comment,
            "source": "" if anonymous else one_line(" / ".join(filter(None, [recording.file, recording.test]))),
        }


def _few_lines(text: str, what: str, longest: int) -> str:
    """Many short lines would push the rest off the page, so the later ones are run together."""
    if len(text) > longest:
        raise InputError(f"The {what} is too long for the report; shorten it to {longest} characters.")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return "\n".join([*lines[: _MOST_LINES - 1], " / ".join(lines[_MOST_LINES - 1 :])]).strip()
