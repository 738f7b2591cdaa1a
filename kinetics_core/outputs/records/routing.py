"""How a clinic's messages are addressed."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from kinetics_core.errors import InputError

# What stands before the PDF's data in HL7's OBX-5: source, type of data, subtype and encoding.
PDF_SPELLINGS = ("^AP^PDF^Base64^", "^application^pdf^Base64^", "^AP^application/pdf^Base64^", "^TEXT^PDF^Base64^")


@dataclass(frozen=True)
class Routing:
    """GDT takes only the two applications. `assigning_authority` is who gave out the record numbers."""

    sending_application: str = "CPETKIN"  # a name in GDT has at most 8 characters
    sending_facility: str = ""
    receiving_application: str = ""
    receiving_facility: str = ""
    assigning_authority: str = ""
    pdf_spelling: str = PDF_SPELLINGS[0]

    def __post_init__(self) -> None:
        parts = self.pdf_spelling.split("^")
        is_plain = self.pdf_spelling.isprintable() and not set(self.pdf_spelling) & set("|~\\&")
        if not is_plain or len(parts) != 5 or parts[3].lower() != "base64" or parts[4]:
            raise InputError(f"The PDF's spelling can't be used; write it in the form of {PDF_SPELLINGS[0]}.")

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Routing":
        """Each setting has its field's name. One that is empty or absent keeps its default."""
        return cls(**{field.name: settings[field.name] for field in fields(cls) if settings.get(field.name)})
