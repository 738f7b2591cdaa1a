import json
import math
from dataclasses import asdict, replace

import pytest

from kinetics_core import Corrections, InputError, analyse
from kinetics_core.ramp.corrections import stretch_from
from tests.made import recording


def protocol(watts=20, rate=15):
    return {"baseline_watts": watts, "ramp_watts_per_min": rate}


@pytest.mark.parametrize(
    "entries",
    [
        {},
        {"ergometer": "treadmill", "kind": "rest", "absent": ("warmup", "ramp", "recovery")},
        protocol(0, 1),
        protocol(400, 100),
        {"oscillatory_ventilation": True},
        {"oscillatory_ventilation": False},
        {"vt1": 1000, "rcp": 1001},
        {"vt1": 1000},
        {"rcp": 1000},
        {"vt1": 150, "rcp": 8000},
        {"excluded": ((300, 320), (5, 5))},
    ],
)
def test_a_possible_entry_is_kept(entries):
    assert entries.items() <= vars(Corrections(**entries)).items()


@pytest.mark.parametrize(
    ("entries", "named"),
    [
        ({"ramp_start": 60.0, "vt1": math.nan}, "not a number"),
        ({"recovery_start": math.inf}, "not a number"),
        ({"ergometer": "rower"}, "ergometer"),
        ({"kind": "ramp"}, "kind of test"),
        ({"absent": ("rest",)}, "absent"),
        (protocol(watts=None), "needs both"),
        (protocol(rate=None), "needs both"),
        (protocol(watts=-0.5), "warm-up load must"),
        (protocol(watts=400.5), "warm-up load must"),
        (protocol(rate=0.9), "ramp rate must"),
        (protocol(rate=100.5), "ramp rate must"),
        ({"oscillatory_ventilation": "yes"}, "Oscillatory"),
        ({"vt1": 1000, "rcp": 1000}, "first threshold"),
        ({"vt1": 1.4}, "if 1.4 L/min was meant, enter 1400"),
        ({"rcp": 24}, "if 24 mL/kg/min was meant"),
        ({"vt1": 149}, "between 150 and 8000"),
        ({"vt1": -1000}, "between 150 and 8000"),
        ({"rcp": 8001}, "between 150 and 8000"),
        ({"excluded": ((320, 300),)}, "5:20 to 5:00 runs backwards"),
        ({"excluded": (300, 320)}, "two times"),
        ({"excluded": ((300, math.inf),)}, "two times"),
    ],
)
def test_an_impossible_entry_is_refused_by_name(entries, named):
    with pytest.raises(InputError, match=named):
        Corrections(**entries)


def test_starts_are_those_that_were_given_even_at_zero():
    assert Corrections(warmup_start=0, recovery_start=878).starts == {"warmup": 0, "recovery": 878}


@pytest.mark.parametrize(
    ("text", "stretch"), [("5-30", (5, 30)), ("5:00 – 5:20.5", (300, 320.5)), ("59:50-1:00:10", (3590, 3610))]
)
def test_a_stretch_is_typed_in_seconds_or_with_a_colon(text, stretch):
    assert stretch_from(text) == stretch


@pytest.mark.parametrize("text", ["", "300", "300-", "5:70-6:00", "a-b", "1-2-3", "nan-inf"])
def test_anything_else_is_no_stretch(text):
    with pytest.raises(InputError, match="can't be read"):
        stretch_from(text)


@pytest.mark.parametrize(
    ("entries", "named"),
    [
        ({"ramp_start": 960}, "ramp can't start at 16:00, since recovery starts at 16:00"),
        ({"warmup_start": 1000}, "warm-up can't start at 16:40"),
        ({"recovery_start": 360}, "Recovery can't start at 6:00, since the ramp starts at 6:00"),
        ({"ramp_start": 900, "recovery_start": 800}, "in that order"),
        ({"excluded": ((1141, 1200),)}, "outside the recording"),
        ({"excluded": ((0, 1200),)}, "exclude less"),
        ({"excluded": ((0, 1000),)}, "exclude less"),
    ],
)
def test_an_entry_that_does_not_fit_the_recording_is_refused(entries, named):
    with pytest.raises(InputError, match=named):
        analyse(recording(), corrections=Corrections(**entries))


@pytest.mark.parametrize(
    "entries",
    [
        {"ramp_start": 959},
        {"recovery_start": 361},
        {"ramp_start": 970, "recovery_start": 1100},
        {"ramp_start": 970, "absent": ("recovery",)},
    ],
)
def test_a_start_that_can_fit_is_taken(entries):
    corrections = Corrections(**entries)
    phases = analyse(recording(), corrections=corrections).phases
    assert {name: getattr(phases, name).start for name in corrections.starts} == corrections.starts


def stored_again(corrections):
    return Corrections.from_stored(json.loads(json.dumps(asdict(corrections))))


def test_what_an_earlier_release_stored_still_opens_but_new_entries_are_checked():
    old = stored_again(Corrections.from_stored({"ramp_start": 1000.0, "vt1": 1.4, "rcp": 1900.0, "absent": []}))
    assert old == Corrections(ramp_start=1000, rcp=1900)
    assert analyse(recording(), corrections=old).phases.ramp.start == 1000
    for new in (replace(old, ramp_start=1001), stored_again(Corrections(ramp_start=1000))):
        with pytest.raises(InputError, match="can't start"):
            analyse(recording(), corrections=new)


def test_excluded_stretches_come_back_from_the_store_as_they_went_in():
    corrections = Corrections(excluded=((300, 320), (500.5, 510)))
    assert {stored_again(corrections)} == {corrections}
