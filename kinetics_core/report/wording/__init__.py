"""The sentences of a report, by key. The rules choose a key, and never read what it says.

A reason's sentence stands with its `Cause`, and a value's name with its `Parameter`.
"""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import Any

from kinetics_core.parameters import PARAMETERS
from kinetics_core.text import in_sentence, listed, number


def _by_key(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, entry in table.items():
        if isinstance(entry, str):
            yield prefix + name, entry
        else:
            yield from _by_key(entry, f"{prefix}{name}.")


SENTENCES = dict(_by_key(tomllib.loads((files(__name__) / "english.toml").read_text(encoding="utf-8"))))


def say(key: str, **figures: object) -> str:
    """The words under `key`, with the figures filled in.

    >>> say("limit.percent", side="≥", edge=85)
    '≥ 85% of predicted'
    """
    return SENTENCES[key].format(**figures)


def say_or(key: str, otherwise: str, **figures: object) -> str:
    """For a table of exceptions."""
    return say(key, **figures) if key in SENTENCES else otherwise


def header_of(key: str) -> tuple[str, ...]:
    """A table's headings, which the wording keeps in one line with bars between them."""
    return tuple(say(key).split("|"))


def name_of(id: str) -> str:
    """A parameter's name, fit to stand inside a sentence."""
    return in_sentence(PARAMETERS[id].label)


def labels_listed(labels: Sequence[str]) -> str:
    """Parameters' labels, fit to stand inside a sentence."""
    return listed([in_sentence(label) for label in labels])


def verb_for(uncertain: bool, form: str = "") -> str:
    """The verb of a verdict: "is", or "appears" for an uncertain one. `form` is the end of its key, as "_plural"."""
    return say(f"verb.{'uncertain' if uncertain else 'certain'}{form}")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def z_text(z: float) -> str:
    return number(z, 1, signed=True)
