"""Names and record numbers, as they are compared and searched. Case, accents and punctuation tell no one apart."""

import re
import unicodedata

_WITHOUT_MARK = str.maketrans("øłđı", "oldi")  # letters that Unicode does not take apart
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_MOST_JOINED = 4  # parts of one name, as in "van der Berg-Smit"


def same_name(one: str, other: str) -> bool:
    """The order of the names does not count.

    >>> same_name("Müller, Anna", "ANNA MUELLER"), same_name("O'Brien", "OBrien"), same_name("Michael", "Michal")
    (True, True, False)
    """
    return bool(_spellings(one) & _spellings(other))


def record_key(number: str) -> str:
    """What all spellings of one record number share. A spreadsheet drops leading zeros, so they do not count.

    >>> record_key("A-0012"), record_key("a 12"), record_key("1-23"), record_key("12-3")
    ('a-12', 'a-12', '1-23', '12-3')
    """
    return "-".join(part.lstrip("0") or "0" for part in _parts(number)) or number.strip()


def search_words(query: str) -> list[str]:
    """Each must be the start of one of the `findable_words`.

    >>> search_words("Mueller, O'Brien A-0012")
    ['muller', 'obrien', 'a0012']
    """
    return [_shortened(word) for word in _words(query)]


def findable_words(text: str) -> set[str]:
    """Each part joined to those after it, so that a search need not know where the gaps are.

    >>> sorted(findable_words("A-0012"))
    ['0012', '12', 'a0012', 'a12']
    """
    parts = _parts(text)
    return {
        _shortened("".join(spelling[start : start + _MOST_JOINED]))
        for spelling in (parts, [part.lstrip("0") or part for part in parts])
        for start in range(len(parts))
    } | ({_shortened("".join(parts))} if parts else set())


def _spellings(name: str) -> set[tuple[str, ...]]:
    composed = unicodedata.normalize("NFC", name).casefold()
    return {
        tuple(sorted(split(spelling)))
        for spelling in (composed, composed.translate(_SPELLED_OUT))
        for split in (_parts, _words)
    }


def _parts(text: str) -> list[str]:
    """The runs of letters and of digits, in lower case and without accents."""
    bare = "".join(char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))
    return re.findall(r"\d+|[^\W\d_]+", bare.translate(_WITHOUT_MARK))


def _words(text: str) -> list[str]:
    """What stands between spaces and commas, without its punctuation."""
    return list(filter(None, ("".join(_parts(word)) for word in re.split(r"[\s,;]+", text))))


def _shortened(word: str) -> str:
    """The word without spelled-out accents, so that Müller, Mueller and Muller become one, as do Håkon and Haakon."""
    return re.sub(r"(?<=a)[ae]+|(?<=[ou])e+", "", word)
