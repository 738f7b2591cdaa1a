"""Who is healthy and who is a patient, from a table's words. A word in doubt is neither."""

import re
import unicodedata
from typing import NamedTuple

from kinetics_core.cohort.members import Group
from kinetics_core.files.sheet import key_of
from kinetics_core.patient import NYHA_NUMERALS

ASSUMED_HEALTHY = "healthy (assumed)"
_HEALTHY = re.compile(
    r"(healthy)?(controls?|volunteers?)?|hc|ctrl|normal|gesund|kontrolle|sain|temoin|san[oa]|controllo"
)
_PATIENT = re.compile(r"(c?hf|heartfailure|hf[a-z]{1,2}ef)?(patients?)?|cases?|pa[cz]iente|herzinsuffizienz")
_NO_CLASS = ("", "na", "nan", "none", "null")
_NUMBERS = {"0": 0, **{name: nyha for nyha, numeral in NYHA_NUMERALS.items() for name in (str(nyha), numeral.lower())}}
# A class may carry a spreadsheet's decimals, or the letter of a subclass.
_CLASS = r"([0-4]|iv|i{1,3})(?:[.,]0+)? ?[ab]?"
_CLASSES = re.compile(rf"{_CLASS}(?: ?(?:[-–—/]|to|bis) ?{_CLASS})?")
_HALF_CLASS = re.compile(r"([1-3])[.,]50*")
_AROUND_CLASS = re.compile(r"nyha|classe?|klasse|stadium|°|^'")


class Grouping(NamedTuple):
    """A `conflict` keeps the person out. A `doubt` is only said."""

    group: Group | None
    nyha: int | None = None
    assumed: bool = False
    conflict: str | None = None
    doubt: str | None = None


def group_from(group_text: str | None, class_text: str | None) -> Grouping:
    """A text is None where there is no such column."""
    word = key_of(group_text or "")
    if word == key_of(ASSUMED_HEALTHY):
        return Grouping("healthy", assumed=True)
    if "nyha" in word and key_of(class_text or "") in _NO_CLASS:
        word, class_text = "", group_text
    classes = _classes_in(class_text or "")
    doubt = None if classes is not None else f"“{class_text}” is not a usable NYHA class."
    if word and _HEALTHY.fullmatch(word):
        # Some tables put healthy people in class I, which means no symptoms.
        conflict = "The table calls this person healthy, but gives an NYHA class; correct one of them."
        return Grouping("healthy", conflict=conflict if max(classes or {0}) > 1 else None, doubt=doubt)
    if classes and 0 not in classes:
        if len(classes) > 1:
            return Grouping("patient", doubt=f"“{class_text}” lies between two NYHA classes, so this patient has none.")
        return Grouping("patient", min(classes))
    if word and _PATIENT.fullmatch(word):
        return Grouping("patient", doubt=doubt)
    if classes == {0} and (not word or word.isdigit()):
        return Grouping("healthy")
    if group_text is None and classes == set():
        return Grouping("healthy", assumed=True)
    return Grouping(None, doubt=doubt)


def _classes_in(text: str) -> set[int] | None:
    """No class, one, or the two of a range such as II–III. Health is 0. None if the text can't be read."""
    if key_of(text) in _NO_CLASS and "?" not in text:
        return set()
    if key_of(text) and _HEALTHY.fullmatch(key_of(text)):
        return {0}
    plain = _AROUND_CLASS.sub("", unicodedata.normalize("NFKC", text).casefold()).strip(" :_-")
    if half := _HALF_CLASS.fullmatch(plain):
        return {int(half[1]), int(half[1]) + 1}
    found = None if text.startswith("-") else _CLASSES.fullmatch(plain)
    classes = {_NUMBERS[part] for part in found.groups() if part} if found else set()
    return classes if len(classes) == 1 or (classes and 0 not in classes) else None
