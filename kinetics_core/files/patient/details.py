"""Patient details from what a file states. A placeholder is unknown, and so is whatever is in doubt."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from kinetics_core.files import remarks
from kinetics_core.files.hints import DateOrder
from kinetics_core.files.layout import Statement
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import number_of
from kinetics_core.files.patient.ages import dates_and_age
from kinetics_core.files.sheet import key_of, text_of, words_of
from kinetics_core.files.vocabulary.detail_labels import HEIGHT_UNITS, INCH_CM, MASS_UNITS
from kinetics_core.files.vocabulary.words import LANGUAGES, Language, keys_of
from kinetics_core.patient import LIMITS, NYHA_NUMERALS, Patient, Sex
from kinetics_core.recording import Ergometer, OtherErgometer

_Value = TypeVar("_Value")
_NOTHING = {"", "0", *keys_of("nothing")}
_YES_NO = dict.fromkeys(keys_of("yes"), True) | dict.fromkeys(keys_of("no"), False)
_SEX_ENTRIES: dict[Sex, str] = {"m": "male", "f": "female"}
_ERGOMETERS: tuple[Ergometer, ...] = ("treadmill", "cycle")
_OTHER_ERGOMETERS: dict[OtherErgometer, str] = {
    "arm_crank": "arm_crank",
    "rowing": "rowing",
    "other": "other_ergometer",
}
_SHORTEST_PART = 4  # letters; "arm" and "row" stand in many other words
_ADULT_INCHES = (48, 80)  # 122 to 203 cm; nobody who is tested measures so few centimetres
_MOST_METRES = 2.6
_MASSES_AGREE_WITHIN = 0.05  # V̇O₂ per kg is often rounded to whole numbers
_MOST_STPD_TO_BTPS = 2.5  # about 1.2 at sea level, and higher at altitude


@dataclass(frozen=True)
class Details:
    patient: Patient
    tested_on: date | None
    ergometer: Ergometer | None
    other_ergometer: OtherErgometer | None
    to_btps: float | None
    simulated: bool


def read_details(
    statements: Iterable[Statement], date_order: DateOrder | None, cart_mass: float | None, log: Log
) -> Details:
    """`cart_mass` is the body mass that the cart divided by, if it gives V̇O₂ both ways."""
    statements = list(statements)
    stated: dict[str, list[Statement]] = {}
    for statement in statements:
        if key_of(text_of(statement.value)) not in _NOTHING:
            stated.setdefault(statement.detail, []).append(statement)

    def first(detail: str, parse: Callable[[Statement], _Value | None]) -> _Value | None:
        return next((value for value in map(parse, stated.get(detail, [])) if value is not None), None)

    def text(detail: str) -> str | None:
        return first(detail, lambda statement: text_of(statement.value).strip(' ,"') or None)

    heights = stated.get("height", [])
    imperial = any(
        _quantity(each, HEIGHT_UNITS)[1] in (None, INCH_CM) and _is_inches(_amount(each)) for each in heights
    )
    mass = _agreed("body mass", [_mass(found, imperial, cart_mass, log) for found in stated.get("mass", [])], 1, log)
    _compare_masses(mass, cart_mass, log)
    age = _agreed("age", [_age(found) for found in stated.get("age", [])], 1, log)
    days = stated.get("test_date", []) + stated.get("any_date", [])  # a bare "Date" may be that of the export
    birth, tested, age = dates_and_age(stated.get("birth_date", []), days, age, date_order, log)
    sexes = {_sex(found, log) for found in stated.get("sex", [])} - {None}
    if len(sexes) > 1:
        log.warnings.append(remarks.BOTH_SEXES())
    last, given = text("last_name") or text("name"), text("first_name")
    patient = Patient(
        age=age,
        sex=sexes.pop() if len(sexes) == 1 else None,
        mass_kg=mass,
        height_cm=_agreed("height", [_height(found) for found in heights], 2, log),
        nyha=first("nyha", _nyha),
        name=" ".join(dict.fromkeys(part for part in (given, last) if part)) or None,
        record_number=re.sub(r"^([0-9]+)[.,]0$", r"\1", text("record_number") or "") or None,  # as pandas writes it
        birth_date=birth,
        ejection_fraction=first("ejection_fraction", lambda found: _within("ejection_fraction", _amount(found))),
        beta_blocker=first("beta_blocker", lambda found: _YES_NO.get(key_of(text_of(found.value)))),
        stop_reason=text("stop_reason"),
        diagnosis=text("diagnosis"),
        fev1_l=_measured("fev1_l", [each for each in statements if each.detail == "fev1"]),
        mvv_l_min=_measured("mvv_l_min", [each for each in statements if each.detail == "mvv"]),
    )
    to_btps = first("to_btps", lambda found: _amount(found) if 1 < _amount(found) < _MOST_STPD_TO_BTPS else None)
    ergometer, other = first("ergometer", _ergometer), first("ergometer", _other_ergometer)
    if ergometer is None:
        other = other or first("protocol", _other_ergometer)
    simulated = key_of(text("origin") or "") == "simulated"
    return Details(patient, tested, None if other else ergometer, other, to_btps, simulated)


def _split(statement: Statement) -> tuple[float, str]:
    """A value such as "74,8kg" as its number and its unit."""
    if number_of(statement.value) >= 0:
        return number_of(statement.value), ""
    found = re.fullmatch(
        r"([0-9]+(?:[.,][0-9]+)?) ?(\D*?)(?:(?<=[a-z]) ?[(/].*)?",
        unicodedata.normalize("NFKC", text_of(statement.value)),
    )
    return (number_of(found[1]), key_of(found[2].replace('"', "in"))) if found else (float("nan"), "")


def _amount(statement: Statement) -> float:
    return _split(statement)[0]


def _quantity(statement: Statement, units: dict[str, float]) -> tuple[float, float | None]:
    """The number and its unit's factor. Where a metric value follows an imperial one, that is the one entered."""
    amount, unit = _split(statement)
    after = [text_of(cell) for cell in statement.after] + [""] * 3
    if units.get(key_of(after[2])) == 1 and key_of(after[0]) in units and number_of(after[1]) > 0:
        return number_of(after[1]), 1.0
    if unit and unit not in units:
        return float("nan"), None
    return amount, units.get(unit or statement.unit) or units.get(key_of(after[0]))


def _within(field: str, value: float) -> float | None:
    # Seven digits drop the noise of carts that store single precision.
    return float(f"{value:.7g}") if LIMITS[field][1] <= value <= LIMITS[field][2] else None


def _measured(field: str, statements: Sequence[Statement]) -> float | None:
    """A spirometric value that stands alone. Of two under one label, or side by side, either may be the predicted."""
    amounts = {_amount(statement) for statement in statements}
    beside = [cell for statement in statements for cell in statement.after[:2] if number_of(cell) > 0]
    return _within(field, amounts.pop()) if len(amounts) == 1 and not beside else None


def _agreed(noun: str, values: Sequence[float | None], tolerance: float, log: Log) -> float | None:
    known = [value for value in values if value is not None]
    if known and max(known) - min(known) > tolerance:
        log.warnings.append(remarks.SEVERAL_VALUES(detail=noun))
        return None
    return known[0] if known else None


def _age(statement: Statement) -> float | None:
    amount, unit = _split(statement)
    return None if unit.startswith(("m", "d", "w")) else _within("age", amount)  # months, days or weeks


def _mass(statement: Statement, imperial: bool, cart_mass: float | None, log: Log) -> float | None:
    amount, factor = _quantity(statement, MASS_UNITS)
    if factor is None and cart_mass:
        factor = next((unit for unit in (1.0, MASS_UNITS["lb"]) if _agree(amount * unit, cart_mass)), None)
    if factor is None and imperial:
        log.warnings.append(remarks.MAY_BE_POUNDS())
        return None
    return _within("mass_kg", amount if factor in (None, 1) else round(amount * (factor or 1), 2))


def _compare_masses(mass: float | None, cart_mass: float | None, log: Log) -> None:
    if cart_mass and mass is None:
        log.notes.append(remarks.MASS_IMPLIED(implied=cart_mass))
    elif cart_mass and mass and not _agree(mass, cart_mass):
        log.warnings.append(remarks.MASS_DIFFERS(stated=mass, implied=cart_mass))


def _agree(mass: float, cart_mass: float) -> bool:
    return abs(mass / cart_mass - 1) <= _MASSES_AGREE_WITHIN


def _is_inches(height: float) -> bool:
    return _ADULT_INCHES[0] <= height < _ADULT_INCHES[1]


def _height(statement: Statement) -> float | None:
    feet = re.fullmatch(r"([3-7]) ?(?:'|’|ft) ?([0-9]{1,2}(?:\.[0-9]+)?)? ?(?:\"|''|”|in)?", text_of(statement.value))
    amount, factor = (int(feet[1]) * 12 + float(feet[2] or 0), INCH_CM) if feet else _quantity(statement, HEIGHT_UNITS)
    if factor is None and amount < _MOST_METRES:
        factor = HEIGHT_UNITS["m"]
    elif factor is None:
        factor = INCH_CM if _is_inches(amount) else 1.0
    return _within("height_cm", amount if factor == 1 else round(amount * factor, 1))


def _sex(statement: Statement, log: Log) -> Sex | None:
    """By the language of its label first, since V is vrouw in Dutch and varón in Spanish."""
    word = key_of(text_of(statement.value))
    own = [language for language in LANGUAGES if language.name in statement.languages]
    meant = _sexes_called(word, own) or _sexes_called(word, LANGUAGES[:1]) or _sexes_called(word, LANGUAGES)
    if word.isdigit() or len(meant) > 1:
        log.warnings.append(remarks.SEX_UNCLEAR(stated=text_of(statement.value)))
    return meant[0] if len(meant) == 1 else None


def _sexes_called(word: str, languages: Sequence[Language]) -> list[Sex]:
    return [
        sex
        for sex, entry in _SEX_ENTRIES.items()
        if any(word in map(key_of, language.spellings("words", entry)) for language in languages)
    ]


def _nyha(statement: Statement) -> int | None:
    """One class, written as 3, 3.0, III or IIIb. A range such as I-II is none."""
    said = re.sub("nyha|[ck]lasse?", "", " ".join(words_of(text_of(statement.value)))).strip()
    word = re.sub("( 0+| ?[ab])$", "", said)
    return next((number for number, numeral in NYHA_NUMERALS.items() if word in (str(number), numeral.lower())), None)


def _other_ergometer(statement: Statement) -> OtherErgometer | None:
    """An "arm cycle" is no cycle, but under a Polish label a "rower" is one."""
    said = key_of(text_of(statement.value))
    own = [language for language in LANGUAGES if language.name in statement.languages]
    own_cycles = {key_of(word) for language in own for word in language.spellings("words", "cycle")}
    for kind, entry in _OTHER_ERGOMETERS.items():
        if any(part == said or (len(part) >= _SHORTEST_PART and part in said) for part in keys_of(entry) - own_cycles):
            return kind
    return None


def _ergometer(statement: Statement) -> Ergometer | None:
    word = key_of(text_of(statement.value))
    return next((kind for kind in _ERGOMETERS if any(part in word for part in keys_of(kind))), None)
