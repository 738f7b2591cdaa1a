"""The public calls that take an analysis straight to an output."""

from copy import deepcopy
from typing import Any

from kinetics_core.analysis import Analysis
from kinetics_core.outputs.ramp.json_and_csv import report_json
from kinetics_core.report.build import make_report
from kinetics_core.report.model import PhysicianWords


def to_json(analysis: Analysis, *, anonymous: bool = False) -> dict[str, Any]:
    """What `analyse --json` prints. `anonymous` leaves out names, dates, free text and the file's name.

    Numbers are not rounded, and each parameter names its unit. The result holds only what `json.dumps` takes.

    >>> from kinetics_core import analyse
    >>> from kinetics_core.simulate.demos import DEMOS
    >>> document = to_json(analyse(DEMOS["healthy"].recording()))
    >>> document["schema"], document["parameters"]["off_time_12_5"]["unit"]
    (1, 's')
    """
    return deepcopy(report_json(analysis.report.anonymous() if anonymous else analysis.report))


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
    from kinetics_core.outputs.ramp.pdf import Printout  # the typesetter is slow to load

    report = make_report(analysis, PhysicianWords(conclusion, comment), previous.report if previous else None)
    return Printout(nine_panels=nine_panels).pdf(report.anonymous() if anonymous else report)
