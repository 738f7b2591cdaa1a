"""A laboratory's reference as a file: curves and their description, and no individual's data."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from kinetics_core.errors import InputError
from kinetics_core.norms.curves_json import curves_as_json, curves_from_json
from kinetics_core.norms.reference import GRADE_WORDS, Reference
from kinetics_core.norms.reference_fields import Fields, damaged
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import SEXES

FORMAT = "cpet-kinetics reference"
VERSION = 1
LONGEST_NAME = 80
_LARGEST_BYTES = 5_000_000


@dataclass(frozen=True, eq=False)
class ReferenceFile:
    """One reference for each parameter, all under one name. `people` says on how many each parameter rests."""

    name: str
    references: tuple[Reference, ...]
    people: Mapping[str, int] = field(default_factory=dict)

    @property
    def simulated(self) -> bool:
        return any(reference.simulated for reference in self.references)

    def renamed(self, name: str) -> "ReferenceFile":
        return ReferenceFile(name, tuple(replace(each, name=name) for each in self.references), self.people)

    def to_json(self) -> str:
        document = {
            "format": FORMAT,
            "version": VERSION,
            "name": self.name,
            "simulated": self.simulated,
            "references": [_as_json(each, self.people.get(each.parameter)) for each in self.references],
        }
        text = json.dumps({**document, "checksum": _checksum(document)}, indent=1, ensure_ascii=False, allow_nan=False)
        # One line for each list of numbers. Text can't match, since JSON escapes its line breaks.
        return re.sub(r"\[\n[-+.,\de\s]+\]", lambda found: json.dumps(json.loads(found[0])), text) + "\n"


def load_reference(path: str | os.PathLike[str]) -> ReferenceFile:
    """Opens a laboratory's own norms, as the Reference builder or `cpet-kinetics reference` saved them.

    Args:
        path: The reference file (.json).

    Returns:
        The file's `name` and its `references`, one for each parameter. Pass those to `analyse` as `references`.

    Raises:
        InputError: The file can't be read, is no reference file, was changed after saving, or is of a newer version.

    >>> from kinetics_core.cohort.controls import controls_of  # to have a file: the norms of 40 simulated men
    >>> from kinetics_core.cohort.people_table.person_rows import read_table
    >>> rows = [f"{30 + i},m,healthy,yes,{50 + i * 7 % 20}" for i in range(40)]
    >>> controls = controls_of(read_table("\\n".join(["age,sex,group,simulated,tau_off", *rows]).encode()).cohort())
    >>> _ = Path("ours.json").write_bytes(controls.reference_file([controls.fit("tau_off")], "Ours").to_json().encode())
    >>> [(each.parameter, each.name) for each in load_reference("ours.json").references]
    [('tau_off', 'Ours')]
    """
    try:
        with Path(path).open("rb") as file:
            return parse_reference(file.read(_LARGEST_BYTES + 1))
    except OSError as error:
        raise InputError(f"The reference file {path} can't be read ({error.strerror}); check the path.") from None


def parse_reference(data: bytes | str) -> ReferenceFile:
    document = _document(data)
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise damaged("its version can't be read")
    if version > VERSION:
        raise InputError(
            "The reference file comes from a newer version of CPET Kinetics; update the program to use it."
        )
    name, simulated = document.text("name", LONGEST_NAME), document.choice("simulated", (True, False))
    entries = [Fields(entry, "references") for entry in document.items("references")]
    references = tuple(_reference(entry, name, simulated) for entry in entries)
    if len({each.parameter for each in references}) < len(references):
        raise damaged("it holds two references for one parameter")
    people = {entry.text("parameter"): count for entry in entries if (count := _people(entry))}
    # A changed digit, or a simulated reference marked as real, would pass every other check.
    if document.get("checksum") != _checksum({k: v for k, v in document.content.items() if k != "checksum"}):
        raise damaged("it was changed after it was saved")
    return ReferenceFile(name, references, people)


def _document(data: bytes | str) -> Fields:
    foreign = InputError("This is not a CPET Kinetics reference file; choose the .json file that the builder saved.")
    if len(data) > _LARGEST_BYTES:
        raise foreign
    try:
        content = json.loads(data.removeprefix("\ufeff") if isinstance(data, str) else data)
    except (ValueError, RecursionError):
        start = data[:200] if isinstance(data, str) else data[:200].decode("latin-1")
        raise (damaged("it is cut short or garbled") if start.lstrip().startswith("{") else foreign) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise foreign
    return Fields(content, "file")


def _checksum(document: dict[str, Any]) -> str:
    """Of the content, whatever its layout, and whether 20 is written as 20 or as 20.0."""
    content = json.loads(json.dumps(document), parse_int=float)
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()[:16]


def _as_json(reference: Reference, people: int | None) -> dict[str, Any]:
    known = PARAMETERS.get(reference.parameter)
    return {
        "parameter": reference.parameter,
        "unit": known.unit if known else None,
        "grade": reference.grade,
        "source": reference.source,
        "population": reference.population,
        "people": people,
        "protocol": reference.protocol,
        "ergometer": reference.ergometer,
        "active_recovery": reference.active_recovery,
        "ages": [float(age) for age in reference.ages],
        "sexes": list(reference.sexes),
        "caveat": reference.caveat,
        "extended_beyond": reference.extended_beyond,
        **({"methods": list(reference.methods)} if reference.methods else {}),
        "curves": curves_as_json(reference),
    }


def _reference(fields: Fields, name: str, simulated: bool) -> Reference:
    parameter, limits = fields.text("parameter"), fields.rising("ages")
    if parameter in PARAMETERS and fields.get("unit") != PARAMETERS[parameter].unit:
        raise damaged(f"{PARAMETERS[parameter].label} has the wrong unit")
    if len(limits) != 2 or limits[0] < 0 or limits[1] > 130:
        raise damaged("its ages are impossible")
    ages = (float(limits[0]), float(limits[1]))
    sexes = tuple(sex for sex in SEXES if sex in fields.items("sexes"))
    if len(sexes) != len(fields.items("sexes")):
        raise damaged("“sexes” has a value that is not allowed")
    return Reference(
        parameter=parameter,
        name=name,
        grade=fields.choice("grade", GRADE_WORDS),
        source=fields.text("source"),
        population=fields.text("population"),
        protocol=fields.text("protocol"),
        ages=ages,
        curves=curves_from_json(fields.part("curves"), ages, sexes),
        sexes=sexes,
        ergometer=fields.choice("ergometer", ("cycle", "treadmill", None)),
        active_recovery=fields.choice("active_recovery", (True, False, None)),
        methods=_methods(fields),
        simulated=simulated,
        caveat=None if fields.get("caveat") is None else fields.text("caveat"),
        extended_beyond=None if fields.get("extended_beyond") is None else fields.number("extended_beyond"),
    )


def _methods(fields: Fields) -> tuple[str, ...]:
    # The key is there only for a parameter that has several methods.
    methods = fields.items("methods") if "methods" in fields.content else []
    if not all(isinstance(each, str) for each in methods):
        raise damaged("its methods can't be read")
    return tuple(methods)


def _people(fields: Fields) -> int | None:
    count = fields.get("people")
    if count is not None and (type(count) is not int or count < 1):
        raise damaged("its number of people can't be read")
    return count
