"""Compiles a Typst template. Text goes in as JSON data, never as markup."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

Paper = Literal["a4", "us-letter"]

DISCLAIMER = "CPET Kinetics supports the physician's judgement. It is not a certified medical device."

# matplotlib ships DejaVu Sans, which has V̇, subscripts, Greek and Cyrillic.
_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


def typeset(template: str, data: Mapping[str, Any], pictures: Mapping[str, bytes]) -> bytes:
    """The PDF of `templates/<template>.typ`, which reads `data.json` and the pictures by name. Nothing touches disk."""
    return _compile(template, data, pictures, "pdf")


def typeset_pages(template: str, data: Mapping[str, Any], pictures: Mapping[str, bytes]) -> list[bytes]:
    """The same document, with each page as a PNG."""
    pages = _compile(template, data, pictures, "png")
    return pages if isinstance(pages, list) else [pages]


def _compile(template: str, data: Mapping[str, Any], pictures: Mapping[str, bytes], kind: Literal["pdf", "png"]) -> Any:
    templates = files("kinetics_core.report") / "templates"
    text = json.dumps(data, ensure_ascii=False, allow_nan=False)
    sources: Any = {  # typst takes a dict of files, though its type hints lack that
        "main.typ": (templates / f"{template}.typ").read_bytes(),
        "style.typ": (templates / "style.typ").read_bytes(),
        "data.json": text.encode(errors="replace"),
        **pictures,
    }
    # Scanning the machine's fonts is slow, so it is done only for scripts that DejaVu lacks.
    covered = all(ord(character) in _characters() for character in set(text) if character.isprintable())
    return typst.compile(sources, format=kind, ppi=130, font_paths=[str(_FONTS)], ignore_system_fonts=covered)


@cache
def _characters() -> frozenset[int]:
    return frozenset(FT2Font(str(_FONTS / "DejaVuSans.ttf")).get_charmap())
