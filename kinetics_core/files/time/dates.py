"""Dates. One that can be read day first or month first stays unknown, unless the file or the user settles it."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date, datetime, timedelta

from kinetics_core.files.hints import DateOrder
from kinetics_core.files.sheet import Cell, key_of, text_of
from kinetics_core.files.vocabulary.words import LANGUAGES

PossibleDays = Mapping[DateOrder, date]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")

_MONTH_STARTS = {
    key_of(start): month
    for language in LANGUAGES
    for month, starts in enumerate(language.spellings("words", "months"), 1)
    for start in starts.split()
}
_EARLIEST_YEAR = 1901  # spreadsheets and carts show an empty date as 1899 or 1900
_LATEST_YEAR = 2100
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


def readings_of(cell: Cell) -> PossibleDays:
    """The date under each order in which the cell is a valid one."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        return dict.fromkeys(ORDERS, day) if day.year >= _EARLIEST_YEAR else {}
    text = unicodedata.normalize("NFKC", text_of(cell))
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):  # a spreadsheet's day number
        day = _SPREADSHEET_DAY_ZERO + timedelta(days=int(text[:5]))
        return dict.fromkeys(ORDERS, day) if day.year < _LATEST_YEAR else {}
    if re.fullmatch(r"[0-9]{7,8}", text):
        digits = text.zfill(8)
        return _year_first(digits[:4], digits[4:6], digits[6:]) or _year_last(digits[:2], digits[2:4], digits[4:])
    if found := re.search(r"(?<![0-9])([0-9]{4})[-/. 年]+([0-9]{1,2})[-/. 月]+([0-9]{1,2})(?![0-9:])", text):
        return _year_first(*found.groups())
    if found := re.search(r"(?<![0-9:])([0-9]{1,2}) ?[-/.] ?([0-9]{1,2}) ?[-/.] ?([0-9]{4}|[0-9]{2})(?![0-9])", text):
        return _year_last(*found.groups())
    return _with_month_name(text)


def _date(year: str, month: str, day: str) -> date | None:
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if 2000 + full_year <= date.today().year else 1900
    try:
        return date(full_year, int(month), int(day)) if _EARLIEST_YEAR <= full_year <= _LATEST_YEAR else None
    except ValueError:
        return None


def _year_first(year: str, month: str, day: str) -> PossibleDays:
    found = _date(year, month, day)
    return dict.fromkeys(ORDERS, found) if found else {}


def _year_last(first: str, second: str, year: str) -> PossibleDays:
    both = zip(ORDERS, (_date(year, second, first), _date(year, first, second)), strict=True)
    return {order: found for order, found in both if found}


def _with_month_name(text: str) -> PossibleDays:
    numbers = re.findall(r"[0-9]+", re.sub(r"[0-9]+:[0-9:]+", "", text))
    months = [
        number
        for word in re.findall(r"[^\W\d_]{3,}", text)
        for start, number in _MONTH_STARTS.items()
        if key_of(word).startswith(start)
    ]
    if not months or len(numbers) != 2 or len(numbers[0]) > 2 or len(numbers[1]) not in (2, 4):
        return {}
    return _year_first(numbers[1], str(months[-1]), numbers[0])  # the last, as "martes" and "mardi" are weekdays


def order_in(label: str) -> DateOrder | None:
    """The order that a label such as "Birth date (dd/mm/yyyy)" states."""
    key = key_of(label)
    if re.search("(dd|tt|jj|gg)mm", key):
        return "dmy"
    return "mdy" if "mmdd" in key and "yymm" not in key else None


def years_between(birth: date, day: date) -> int:
    return day.year - birth.year - ((day.month, day.day) < (birth.month, birth.day))
