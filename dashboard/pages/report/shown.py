"""The report as this page shows it: which version, and how it is printed."""

from dataclasses import dataclass, replace
from functools import lru_cache

from dashboard.state import PAGE_CACHES, store
from kinetics_core.outputs.printing.pdf_pages import pages_of_pdf
from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.report.model import Report


@dataclass(frozen=True)
class Shown:
    """`report` keeps its identifying details, even where the page is to leave them out."""

    test_id: str
    report: Report
    printout: Printout
    anonymous: bool = False

    @property
    def copy(self) -> Report:
        """What is handed out."""
        return self.report.anonymous() if self.anonymous else self.report

    def pdf(self) -> bytes:
        return self._signed_pdf() or self.printout.pdf(self.copy)

    def pages(self) -> list[bytes]:
        """While an edited conclusion is overtaken, they have the automatic one."""
        signed = self._signed_pdf()
        return _signed_pages(signed) if signed else _set_pages(self)

    def _signed_pdf(self) -> bytes | None:
        sign_off = self.copy.sign_off
        return store().signing.pdf(self.test_id, sign_off.version) if sign_off.is_signed and sign_off.version else None


def without_overtaken_words(report: Report) -> Report:
    if not report.is_overtaken:
        return report
    return replace(report, physician=replace(report.physician, conclusion="", basis=None))


_signed_pages = lru_cache(maxsize=8)(pages_of_pdf)


@lru_cache(maxsize=8)
def _set_pages(shown: Shown) -> list[bytes]:
    return shown.printout.pages(without_overtaken_words(shown.copy))


PAGE_CACHES.extend((_signed_pages, _set_pages))
