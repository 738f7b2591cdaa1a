"""The fonts of a report: DejaVu Sans, and the computer's own for the scripts that it lacks."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

# matplotlib ships DejaVu Sans, which has V̇, subscripts, Greek, Cyrillic, Hebrew and Arabic.
FAMILY = "DejaVu Sans"
_SHIPPED = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_REGULAR, _BOLD = "DejaVuSans.ttf", "DejaVuSans-Bold.ttf"
_REGULAR_WEIGHT = 400
# These claim every character, and draw a box or nothing.
_PLACEHOLDERS = ("lastresort", "adobeblank", "adobenotdef")
_MOST_NAMED = 8  # characters in a warning


@dataclass(frozen=True)
class FontChoice:
    """The families to try in turn, and the characters that none of them has."""

    families: tuple[str, ...]
    missing: str

    @property
    def library(self) -> typst.Fonts:
        return _library(with_system=len(self.families) > 1)


def fonts_for(text: str) -> FontChoice:
    """Scanning the computer's fonts is slow, so it is done only for characters that DejaVu lacks."""
    lacking = "".join(each for each in dict.fromkeys(text) if _is_drawn(each) and ord(each) not in _shipped_codes())
    return _search(lacking) if lacking else FontChoice((FAMILY,), "")


def unprintable_warning(texts: Iterable[str | None]) -> str | None:
    """A sentence for the user, where a report would show boxes in place of some of these characters."""
    missing = fonts_for("".join(filter(None, texts))).missing
    if not missing:
        return None
    named = " ".join(missing[:_MOST_NAMED]) + (" …" if len(missing) > _MOST_NAMED else "")
    return (
        f"No font on this computer has the characters {named}, so they print as boxes; "
        "install a font that has them and start the program again, or write them in another script."
    )


def text_width(text: str, size: float, bold: bool = False) -> float:
    """In the unit of `size`, without kerning."""
    return size * sum(_advance(character, bold) for character in text)


@cache
def _advance(character: str, bold: bool) -> float:
    """As a share of the font's size."""
    if unicodedata.combining(character):
        return 0.0
    face, size = _face(_BOLD if bold else _REGULAR), 100
    if not face.get_char_index(ord(character)):
        return 1.0
    face.set_size(size, 72)
    sixteen_bit_fraction = 65536
    return face.load_char(ord(character)).linearHoriAdvance / sixteen_bit_fraction / size


def _is_drawn(character: str) -> bool:
    is_variation_selector = "VARIATION SELECTOR" in unicodedata.name(character, "")
    return character.isprintable() and not is_variation_selector


@cache
def _face(file: str) -> FT2Font:
    return FT2Font(str(_SHIPPED / file))


@cache
def _shipped_codes() -> frozenset[int]:
    return frozenset(_face(_REGULAR).get_charmap()) & frozenset(_face(_BOLD).get_charmap())


@cache
def _library(with_system: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=with_system, include_embedded_fonts=False, font_paths=[str(_SHIPPED)])


@lru_cache(maxsize=32)
def _search(characters: str) -> FontChoice:
    families, missing = [FAMILY], characters
    for family, path in _installed():
        if not missing:
            break
        try:
            face = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        remaining = "".join(each for each in missing if not face.get_char_index(ord(each)))
        if remaining != missing:
            families.append(family)
            missing = remaining
    return FontChoice(tuple(families), missing)


@cache
def _installed() -> list[tuple[str, str]]:
    """Each family with its plainest file, those without serifs first."""
    files: dict[str, str] = {}
    fonts = _library(with_system=True).fonts()
    for font in sorted(fonts, key=lambda each: (each.style != "normal", abs(each.weight - _REGULAR_WEIGHT))):
        is_placeholder = any(word in font.family.lower().replace(" ", "") for word in _PLACEHOLDERS)
        # Only the first face of a collection can be opened here. The others are its regional variants.
        if font.path and font.index == 0 and not is_placeholder and font.family != FAMILY:
            files.setdefault(font.family, font.path)
    return sorted(files.items(), key=lambda each: ("sans" not in each[0].lower(), each[0]))
