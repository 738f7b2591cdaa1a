"""The selectable text of a PDF. Lines break anywhere, so white space is evened out or taken out."""

import io

from pypdf import PdfReader


def squeezed(text):
    return "".join(text.split())


def pages_of(pdf):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


def words_of(pdf):
    """All pages, with single spaces."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())
