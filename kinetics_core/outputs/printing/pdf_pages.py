"""Pictures of a PDF that was made earlier, so that a signed report is shown from its very bytes."""

import json
import re

import typst

from kinetics_core.outputs.printing.typeset import PREVIEW_PPI

_SHOW_PAGES = b"""#set page(width: auto, height: auto, margin: 0pt)
#let data = json("data.json")
#let pdf = bytes(data.pdf)
#range(data.pages).map(at => image(pdf, format: "pdf", page: at + 1)).join(pagebreak())"""


def pages_of_pdf(pdf: bytes) -> list[bytes]:
    """Each page as a PNG. It must be one of our own PDFs, whose metadata give the number of pages."""
    counted = re.search(rb"<xmpTPg:NPages>(\d+)", pdf)
    data = {"pages": int(counted[1]) if counted else 1, "pdf": list(pdf)}  # the compiler takes only text from memory
    sources = {"main.typ": _SHOW_PAGES, "data.json": json.dumps(data).encode()}
    pages = typst.compile(sources, format="png", ppi=PREVIEW_PPI, ignore_system_fonts=True)  # type: ignore[call-overload]
    return pages if isinstance(pages, list) else [pages]
