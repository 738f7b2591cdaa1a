import io

import pytest
import typst
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pypdf import PdfReader

from kinetics_core import Patient, analyse, to_pdf
from kinetics_core.outputs.printing import fonts
from tests.made import AWKWARD, recording


def write_font(path, family, characters):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0)), pen.lineTo((500, 700)), pen.lineTo((900, 0)), pen.closePath()
    builder, glyph = FontBuilder(1000, isTTF=True), pen.glyph()
    names = [".notdef", *(f"uni{ord(each):X}" for each in characters)]
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict(zip(map(ord, characters), names[1:], strict=True)))
    builder.setupGlyf(dict.fromkeys(names, glyph))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family.replace(" ", "")})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)


@pytest.fixture
def computer(tmp_path, monkeypatch):
    """Its only fonts are one with two Japanese characters, and a placeholder that claims four."""
    write_font(tmp_path / "made.ttf", "Made Gothic", "山田")
    write_font(tmp_path / "last.ttf", "Last Resort", "山田太郎")
    library = typst.Fonts(False, False, [str(fonts._SHIPPED), str(tmp_path)])
    monkeypatch.setattr(fonts, "_library", lambda with_system: library)
    fonts._search.cache_clear(), fonts._installed.cache_clear()
    yield
    fonts._search.cache_clear(), fonts._installed.cache_clear()


def test_the_shipped_font_has_the_notation_and_european_and_right_to_left_scripts():
    choice = fonts.fonts_for(f"V̇O₂ τ ≥ ▲◆ {AWKWARD} שלום مريض\n")
    assert choice.families == ("DejaVu Sans",) and choice.missing == ""


def test_a_font_of_the_computer_prints_what_the_shipped_one_lacks(computer):
    assert fonts.unprintable_warning(["山田", None]) is None
    page = PdfReader(io.BytesIO(to_pdf(analyse(recording(), Patient(name="山田"))))).pages[0]
    used = " ".join(font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values())
    assert "MadeGothic" in used and "LastResort" not in used and "山田" in page.extract_text()


def test_characters_that_no_font_has_are_named(computer):
    assert "the characters 太 郎, so they print as boxes" in fonts.unprintable_warning(["Dr 山田", "太郎"])
