"""Published figures, each with its source in README.md."""

import csv
import io
from importlib.resources import files


def text_of(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def rows_of(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text_of(name))))
