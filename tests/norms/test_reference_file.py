import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from kinetics_core.analysis import analyse
from kinetics_core.errors import InputError
from kinetics_core.norms.reference_file import load_reference, parse_reference
from kinetics_core.simulate.demos import DEMOS

# Written by release 1.0 from simulated people, with each kind of curve. Never make it again: every later release
# must read it, and give the z-scores that 1.0 gave for a man and a woman of 60.
VERSION_1 = Path(__file__).parent / "data" / "reference_version_1.json"
TEXT = VERSION_1.read_text(encoding="utf-8")
SCORES_OF_VERSION_1 = {
    "off_reduction_60": (25, [-2.0053, -1.5125]),
    "off_slope": (-8, [2.4486, 0.9282]),
    "tau_off": (110, [1.9124, 1.927]),
    "vo2_peak_per_kg": (20, [-3.8882, -2.305]),
    "tau_on": (60, [1.1556, 1.1556]),
}


def test_a_file_of_version_1_scores_as_it_did():
    references = {each.parameter: each for each in load_reference(VERSION_1).references}
    for id, (value, scores) in SCORES_OF_VERSION_1.items():
        assert [references[id].curves.z(value, 60, sex) for sex in "mf"] == pytest.approx(scores, abs=1e-4)


def test_saving_again_and_another_layout_change_nothing():
    file = parse_reference(TEXT)
    assert json.loads(file.to_json()) == json.loads(TEXT)
    assert parse_reference(json.dumps(json.loads(TEXT)).encode("utf-8-sig")).people == file.people
    assert {each.name for each in parse_reference(file.renamed("Ünï <b>").to_json()).references} == {"Ünï <b>"}


def test_it_holds_no_list_as_long_as_its_people():
    def longest(content):
        parts = content.values() if isinstance(content, dict) else content if isinstance(content, list) else ()
        return max([len(parts), *map(longest, parts)])

    assert longest(json.loads(TEXT)) < 40 < min(parse_reference(TEXT).people.values())


def test_a_simulated_reference_scores_simulated_people_only():
    file, simulated = parse_reference(TEXT), DEMOS["nyha2"].recording()
    assert analyse(simulated, references=file.references).scores["off_slope"].reference.name == file.name
    real = analyse(replace(simulated, simulated=False), references=file.references)
    assert file.name not in {score.reference.name for score in real.scores.values()}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace('"version": 1', '"version": 2'), "newer version"),
        (TEXT[:3000], "cut short"),
        (TEXT.replace('"simulated": true', '"simulated": false'), "changed after it was saved"),
        (TEXT.replace('"shift": 0.0', '"shift": 1.0', 1), "changed after it was saved"),
        (TEXT.replace('"unit": "%"', '"unit": "L/min"'), "wrong unit"),
        ("age,sex\n50,m\n", "not a CPET Kinetics reference"),
        (b"\xff\xfe\x00", "not a CPET Kinetics reference"),
        ("[" * 100_000, "not a CPET Kinetics reference"),
    ],
    ids=range(8),
)
def test_a_damaged_foreign_or_newer_file_gets_a_sentence(content, message):
    with pytest.raises(InputError, match=message):
        parse_reference(content)


@given(st.data(), st.sampled_from([None, "", "x\n", -1, 1e308, 10**400, True, [], {}, [[]], [1.0], float("nan")]))
def test_no_field_can_be_replaced_unnoticed(data, junk):
    document = holder = json.loads(TEXT)
    key = "references"
    while isinstance(holder[key], dict | list) and data.draw(st.integers(0, 5)):
        holder = holder[key]
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
    assume(holder[key] != junk)
    holder[key] = junk
    with pytest.raises(InputError, match="damaged"):
        parse_reference(json.dumps(document))
