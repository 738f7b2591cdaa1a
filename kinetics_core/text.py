"""Numbers as people read them, and users' text made safe for CSV and file names."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime

_FORMULA_STARTS = ("=", "+", "-", "@")
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def number(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    """A rounded number with a true minus sign, and never "−0"."""
    rounded = round(value, decimals) + 0.0
    sign = "+" if signed and rounded else ""
    return f"{rounded:{sign}.{decimals}f}".replace("-", "−")


def clock(seconds: float) -> str:
    """Seconds as m:ss."""
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'−' if seconds <= -0.5 else ''}{minutes}:{rest:02d}"


def local_time(moment: datetime) -> str:
    """To the minute, on this computer's clock."""
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"


def seconds_from(text: str) -> float | None:
    """A time typed as m:ss, as h:mm:ss or in seconds. None for the rest: "6" or "6.10" may be minutes."""
    found = re.fullmatch(r"([-−]?)((?:\d+(?::[0-5]\d){1,2}|0|[6-9]\d|\d{3,6})(?:[.,]\d+)?)", text.strip())
    if found is None or re.match(r"0[.,]", found[2]):
        return None
    parts = reversed(found[2].replace(",", ".").split(":"))
    return (-1 if found[1] else 1) * sum(float(part) * 60**place for place, part in enumerate(parts))


def number_from(text: str) -> float | None:
    """A number typed with a decimal point or comma. None for the rest, and for "1,300", which may be thousands."""
    found = re.fullmatch(r"-?\d{1,9}([.,]\d{1,2})?", text.strip().replace("−", "-"))
    return float(found[0].replace(",", ".")) if found else None


def listed(items: Sequence[str]) -> str:
    """Items as in "a, b and c"."""
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 test" and "2 tests"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
    return out.getvalue()


def csv_bytes(text: str) -> bytes:
    """For a file, with the mark by which Excel knows UTF-8."""
    return text.encode("utf-8-sig", errors="replace")


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    cell = re.sub(r"\r\n?", "\n", cell)
    return "'" + cell if cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith("\t") else cell


def file_name(*parts: str, extension: str) -> str:
    """A file name that every platform accepts. Letters of any script are kept."""
    words = re.findall(r"[^\W_]+(?:-[^\W_]+)*", unicodedata.normalize("NFC", " ".join(parts)))
    stem = "_".join(words).encode()[:150].decode(errors="ignore")
    if not stem or _WINDOWS_DEVICES.fullmatch(stem):
        stem = f"cpet_{stem}".rstrip("_")
    return f"{stem}.{extension}"


def in_sentence(text: str) -> str:
    """A label or a sentence made fit to stand inside another: no full stop, and no capital unless it is a symbol."""
    text = text.rstrip(".")
    return text[0].lower() + text[1:] if re.match(r"[A-Z]([a-z]| [a-z])", text) else text
