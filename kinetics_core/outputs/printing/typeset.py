"""Compiles a Typst template. Text goes in as JSON data, never as markup."""

import json
from collections.abc import Mapping
from importlib.resources import files
from typing import Any, Literal

import typst

from kinetics_core.outputs.printing.fonts import fonts_for
from kinetics_core.report.wording import SENTENCES

Paper = Literal["a4", "us-letter"]

PREVIEW_PPI = 130  # sharp at the width of a laptop's screen


def words_under(table: str) -> dict[str, str]:
    """A table of the wording, for a template."""
    return {key.removeprefix(f"{table}."): words for key, words in SENTENCES.items() if key.startswith(f"{table}.")}


def typeset(template: str, data: Mapping[str, Any], pictures: Mapping[str, bytes]) -> bytes:
    """The PDF of `templates/<template>.typ`, which reads `data.json` and the pictures by name. Nothing touches disk."""
    return _compile(template, data, pictures, "pdf")


def typeset_pages(template: str, data: Mapping[str, Any], pictures: Mapping[str, bytes]) -> list[bytes]:
    """The same document, with each page as a PNG."""
    pages = _compile(template, data, pictures, "png")
    return pages if isinstance(pages, list) else [pages]


def _compile(template: str, data: Mapping[str, Any], pictures: Mapping[str, bytes], kind: Literal["pdf", "png"]) -> Any:
    templates = files("kinetics_core.outputs.printing") / "templates"
    text = json.dumps(data, ensure_ascii=False, allow_nan=False)
    fonts = fonts_for(text)
    sources: Any = {  # typst takes a dict of files, though its type hints lack that
        "main.typ": (templates / f"{template}.typ").read_bytes(),
        "style.typ": (templates / "style.typ").read_bytes(),
        "data.json": text.encode(errors="replace"),
        "fonts.json": json.dumps(fonts.families).encode(),
        **pictures,
    }
    return typst.compile(sources, format=kind, ppi=PREVIEW_PPI, font_paths=fonts.library)
