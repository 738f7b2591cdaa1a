"""The selectable text of a PDF. White space is taken out, since lines break anywhere."""

import io

from pypdf import PdfReader


def squeezed(text):
    return "".join(text.split())


def pages_of(pdf):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]
