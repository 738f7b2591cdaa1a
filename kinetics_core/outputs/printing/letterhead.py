"""The clinic's name and logo, and its paper size."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from kinetics_core.errors import InputError
from kinetics_core.outputs.printing.typeset import Paper, words_under
from kinetics_core.version import VERSION

_LARGEST_PIXELS = 40_000_000
_KEPT_SIZE = (480, 180)
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Letterhead:
    clinic: str = ""
    logo: bytes | None = field(default=None, repr=False)  # as `prepare_logo` gives it
    paper: Paper = "a4"

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Letterhead":
        return cls(settings.get("clinic", ""), settings.get("logo"), settings.get("paper", "a4"))

    def for_template(self, anonymous: bool = False) -> dict[str, Any]:
        """What `report` and `letterhead` in style.typ need. The clinic's name and logo could identify a patient."""
        logo = None if anonymous else self.logo
        return {
            "paper": self.paper,
            "sheet": words_under("sheet"),
            "version": VERSION,
            "clinic": "" if anonymous else " ".join(self.clinic.split())[:_LONGEST_NAME],
            "logo": logo and list(logo),  # as numbers, since the compiler takes only text files from memory
        }


def prepare_logo(picture: bytes) -> bytes:
    """A small PNG with none of the original's metadata."""
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(picture), formats=("PNG", "JPEG")) as image:
            if image.width * image.height > _LARGEST_PIXELS:
                raise ValueError
            logo = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError("The logo can't be read; choose a PNG or JPEG picture of up to 40 megapixels.") from None
    logo.thumbnail(_KEPT_SIZE)
    logo.info.clear()
    out = io.BytesIO()
    logo.save(out, "PNG")
    return out.getvalue()
