"""Dates as people type them."""

import re
from contextlib import suppress
from datetime import date

EARLIEST = date(1900, 1, 1)

# How each month's name begins in English, and where that differs in German, French, Spanish, Italian and Dutch.
_MONTH_STARTS = (
    "jan jän ene gen",
    "feb fév fev",
    "mar mär mrz maa",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott",
    "nov",
    "dec dez déc dic",
)
_DAY, _YEAR, _WORD = r"(?P<day>\d{1,2})", r"(?P<year>\d{4}|\d{2})", r"(?P<month>[^\W\d_]{3,10})"
_MONTH, _WHOLE_YEAR, _ORDINAL = r"(?P<month>\d{1,2})", r"(?P<year>\d{4})", r"(?:st|nd|rd|th)?"
# Dots are written only where the day comes first. Slashes and dashes are written both ways round.
_FORMS = [
    re.compile(rf"(?<![\w./-]){form}(?![\w/-])", re.IGNORECASE)
    for form in (
        rf"{_WHOLE_YEAR}[-/. ]{_MONTH}[-/. ]{_DAY}",
        rf"{_DAY}\. ?{_MONTH}\. ?{_YEAR}",
        rf"{_DAY}[-/ ]{_MONTH}[-/ ]{_YEAR}",
        rf"{_MONTH}[-/ ]{_DAY}[-/ ]{_YEAR}",
        rf"{_DAY}{_ORDINAL}[-. ]*{_WORD}[-., ]*{_YEAR}",
        rf"{_WORD}\.? {_DAY}{_ORDINAL},? {_WHOLE_YEAR}",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d)(?P<month>\d\d)(?P<year>(?:19|20)\d\d)",
        r"(?P<month>\d\d)(?P<day>\d\d)(?P<year>(?:19|20)\d\d)",
    )
]


def date_in(text: str) -> tuple[list[date], str]:
    """Each day that the first date in `text` may mean, and that date as it was typed. Without one, both are empty.

    >>> date_in("Müller 14.03.1946")
    ([datetime.date(1946, 3, 14)], '14.03.1946')
    >>> date_in("3/4/1946")[0]
    [datetime.date(1946, 3, 4), datetime.date(1946, 4, 3)]
    """
    readings: dict[str, set[date]] = {}
    for found in (found for form in _FORMS for found in form.finditer(text)):
        with suppress(ValueError):
            readings.setdefault(found[0], set()).add(_day_of(found))
    typed = min((each for each, days in readings.items() if days), key=text.index, default="")
    return sorted(readings.get(typed, ())), typed


def _day_of(found: re.Match[str]) -> date:
    """A year of two digits is the latest that does not put the day in the future."""
    year, month, day = int(found["year"]), _month(found["month"]), int(found["day"])
    if len(found["year"]) == 4:
        return date(year, month, day)
    recent = date(2000 + year, month, day)
    return recent if recent <= date.today() else date(1900 + year, month, day)


def _month(typed: str) -> int:
    if typed.isdigit():
        return int(typed)
    for number, starts in enumerate(_MONTH_STARTS, 1):
        if typed.lower().startswith(tuple(starts.split())):
            return number
    raise ValueError("not a month")
