"""What a column's heading says: which quantities it may be, and in which unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from kinetics_core.files.sheet import key_of, words_of
from kinetics_core.files.vocabulary.quantities import QUANTITIES, Unit
from kinetics_core.files.vocabulary.words import ENGLISH, entries_in, keys_of, listed_in
from kinetics_core.recording import LOADS

_GAS_CONDITIONS = ("stpd", "btps", "atps")
_MOST_WORDS = 12
_LONGEST_NAME = 30
_NO_UNIT = ("", "na", "none", "unitless")
# Lesser clocks are time too, but rank after every name for the time since the test began.
_TIME_OF_DAY_RANK, _TIME_IN_PHASE_RANK = 100, 200
_LESSER_CLOCKS = {"time_of_day": _TIME_OF_DAY_RANK, "time_in_phase": _TIME_IN_PHASE_RANK}
_WITH_OTHER_LANGUAGES_AFTER = 2  # a name in another language ranks after this many English ones


@dataclass(frozen=True)
class Claim:
    """A heading's claim to be a quantity. `foreign_unit` is a unit that it states but the quantity doesn't have."""

    meaning: str
    rank: int
    unit: Unit | None = None
    foreign_unit: bool = False

    @property
    def is_time_in_phase(self) -> bool:
        return self.meaning == "time" and self.rank >= _TIME_IN_PHASE_RANK


@dataclass(frozen=True)
class _Name:
    meaning: str
    rank: int
    needs_unit: bool


def _names() -> dict[str, list[_Name]]:
    names: dict[str, list[_Name]] = {}
    for language, entry, spellings in entries_in("columns"):
        meaning = "time" if entry in _LESSER_CLOCKS else entry
        first = _LESSER_CLOCKS.get(entry, 0) + (0 if language.name == ENGLISH else _WITH_OTHER_LANGUAGES_AFTER)
        for rank, name in enumerate(spellings, first):
            names.setdefault(key_of(name), []).append(_Name(meaning, rank, name.endswith("?")))
    return names


def _keys_of_unit(unit: Unit) -> set[str]:
    return {key_of(unit.name), *map(key_of, listed_in(unit.spellings)), *keys_of(unit.name, "units")}


_NAMES = _names()
_UNITS = {
    meaning: {key: unit for unit in quantity.units for key in _keys_of_unit(unit)}
    for meaning, quantity in QUANTITIES.items()
}
_ALL_UNITS = frozenset(key for units in _UNITS.values() for key in units)


def unit_named(meaning: str, text: str) -> Unit | None:
    return _UNITS[meaning].get(key_of(text))


def unit_ending(meaning: str, heading: str) -> Unit | None:
    """The unit at the end of a heading whose name the reader may not know."""
    words = _plain_words(heading)
    endings = ("".join(words[start:]) for start in range(1, len(words)))
    return _UNITS[meaning].get(next((ending for ending in endings if ending in _ALL_UNITS), ""))


def states_a_unit(heading: str) -> bool:
    return "(" in heading or "[" in heading or "%" in heading


def is_unit(text: str) -> bool:
    """Whether this is a unit or a gas condition, as in the rows under a header."""
    key = "".join(_plain_words(text))
    return key in _ALL_UNITS or (not key and bool(words_of(text)))


def gas_condition(heading: str) -> str | None:
    return next((word for word in words_of(heading) if word in _GAS_CONDITIONS), None)


@lru_cache(maxsize=1024)
def _plain_words(text: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(text) if word not in _GAS_CONDITIONS)


@lru_cache(maxsize=4096)
def claims_of(name: str, below: str = "") -> tuple[Claim, ...]:
    """What a column may be, from its name and the text under it in the header."""
    if re.search("[oO]2[._]", name):
        name = re.sub(r"(\.+|_)[0-9]{1,2}$", "", name)  # R and pandas call a second VO2 column VO2.1
    apart = () if below and name.endswith("/") else _claims(name, below)
    if any(not claim.foreign_unit for claim in apart):
        return apart
    # The name may run on below, as "VE/" over "VO2" and "Heart" over "Rate" do.
    together = _claims(f"{name} {below}", "") if below else ()
    return together or _claims_of_qualified_load(f"{name} {below}") or apart


def _claims_of_qualified_load(heading: str) -> tuple[Claim, ...]:
    """Such as "Target power (W)", or "LOAD" over "PROG" over "W"."""
    words = _plain_words(heading)
    bare = [word for word in words if word not in keys_of("load_qualifiers")]
    claims = _claims(" ".join(bare), "") if len(bare) < len(words) else ()
    return tuple(claim for claim in claims if claim.meaning in (*LOADS, "cadence") and not claim.foreign_unit)


def _claims(heading: str, below: str) -> tuple[Claim, ...]:
    """Tries each way to part the heading into a known name and a rest, the longest name first."""
    words = _plain_words(heading)
    if len(words) > _MOST_WORDS:
        return ()
    unit_below = "".join(_plain_words(below))
    ends_in_brackets = heading.rstrip().endswith((")", "]", "）"))
    before_brackets = len(_plain_words(re.split(r"[(\[（]", heading)[0])) if ends_in_brackets else 0
    claims: dict[str, Claim] = {}
    for length in range(len(words), 0, -1):
        key = "".join(words[:length])
        for name in _NAMES.get(key, ()):
            rest = re.sub("^[ie]n ", "", " ".join(words[length:])).replace(" ", "")  # "VO2 in L/min"
            # "VO2/HR" is another quantity, but "VO2 (furlongs)" is V̇O₂ in a unit that we don't know.
            if rest and rest not in _UNITS[name.meaning] and length != before_brackets:
                continue
            claim = _claim(name, key, rest, unit_below)
            if not name.needs_unit or (claim.unit and not claim.foreign_unit):
                claims.setdefault(name.meaning, claim)
    if "vo2_per_kg" in claims and not claims["vo2_per_kg"].foreign_unit:
        claims.pop("vo2", None)
    return tuple(claims.values()) or _claims_run_together("".join(words))


def _claim(name: _Name, key: str, unit_beside: str, unit_below: str) -> Claim:
    units = _UNITS[name.meaning]
    unit = units.get(unit_beside) or units.get(unit_below)
    if not unit_beside and not unit_below:
        unit = units.get(key)  # "Watts" and "sec" are name and unit at once
    foreign = unit_beside not in units if unit_beside else unit is None and unit_below not in _NO_UNIT
    return Claim(name.meaning, name.rank, unit, bool(units) and foreign)


def _claims_run_together(key: str) -> tuple[Claim, ...]:
    """Headings such as VO2mlmin or TimeSec, where nothing parts the name from its unit."""
    return tuple(
        Claim(name.meaning, name.rank, _UNITS[name.meaning][key[length:]])
        for length in range(2, min(len(key) - 2, _LONGEST_NAME))
        for name in _NAMES.get(key[:length], ())
        if key[length:] in _UNITS[name.meaning]
    )
