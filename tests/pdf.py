"""The selectable text of a PDF. White space is taken out, since lines break anywhere."""

import io

from pypdf import PdfReader


def squeezed(text):
    return "".join(text.split())


def pages_of(pdf):
    # pypdf repeats a letter that is drawn as two glyphs.
    return [squeezed(page.extract_text()).replace("V̇V̇", "V̇") for page in PdfReader(io.BytesIO(pdf)).pages]
