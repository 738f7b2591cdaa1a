"""Strict reading of the fields of a reference file."""

import math
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError

LONGEST_TEXT = 600
Choice = TypeVar("Choice")


def damaged(what: str) -> InputError:
    return InputError(f"The reference file is damaged: {what}; ask for a new copy, or build it again.")


def is_plain_text(text: str) -> bool:
    """One line that can be shown and stored: no control characters, and no halves of characters."""
    return all(char >= " " and not "\x7f" <= char <= "\x9f" and not "\ud800" <= char <= "\udfff" for char in text)


class Fields:
    """One JSON object. Whatever is missing or of the wrong kind raises InputError."""

    def __init__(self, content: object, what: str) -> None:
        if not isinstance(content, dict):
            raise damaged(f"“{what}” can't be read")
        self.content: dict[str, Any] = content

    def get(self, key: str) -> Any:
        if key not in self.content:
            raise damaged(f"“{key}” is missing")
        return self.content[key]

    def part(self, key: str) -> "Fields":
        return Fields(self.get(key), key)

    def items(self, key: str) -> list[Any]:
        found = self.get(key)
        if not isinstance(found, list) or not found:
            raise damaged(f"“{key}” is empty or no list")
        return found

    def text(self, key: str, longest: int = LONGEST_TEXT) -> str:
        found = self.get(key)
        if not isinstance(found, str) or not found.strip() or len(found) > longest or not is_plain_text(found):
            raise damaged(f"“{key}” is not a line of text of up to {longest} characters")
        return found

    def choice(self, key: str, choices: Collection[Choice]) -> Choice:
        found = self.get(key)
        for choice in choices:
            if type(found) is type(choice) and found == choice:
                return choice
        raise damaged(f"“{key}” has a value that is not allowed")

    def number(self, key: str) -> float:
        return float(self.array(key, 0))

    def array(self, key: str, dimensions: int) -> FloatArray:
        found = self.get(key)
        if not _holds_numbers(found, dimensions) or (dimensions == 2 and len({len(row) for row in found}) != 1):
            raise damaged(f"the numbers of “{key}” can't be read")
        return np.array(found, dtype=float)

    def rising(self, key: str) -> FloatArray:
        found = self.array(key, 1)
        if len(found) < 2 or np.any(np.diff(found) <= 0):
            raise damaged(f"the numbers of “{key}” are out of order")
        return found


def _holds_numbers(found: Any, dimensions: int) -> bool:
    if dimensions == 0:
        return type(found) in (int, float) and abs(found) < 1e100 and math.isfinite(found)
    return isinstance(found, list) and bool(found) and all(_holds_numbers(each, dimensions - 1) for each in found)
