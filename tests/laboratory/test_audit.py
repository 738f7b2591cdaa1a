import json
import sys
from dataclasses import replace
from datetime import date

import pytest

from kinetics_core import InputError, Patient
from kinetics_core.cli.main import main
from kinetics_core.laboratory.audit import audit, audit_of
from kinetics_core.laboratory.causes import OTHER_CAUSE
from kinetics_core.laboratory.period import Period
from kinetics_core.outputs.audit import audit_csv, audit_text
from kinetics_core.store.case import Case, Source
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.conftest import shared_folder
from tests.laboratory.digests import TODAY, digest, noon, several
from tests.pdf import words_of
from tests.store.filling import save


def audited(tests):
    return audit_of(tests, Period(), TODAY)


def advised(tests):
    return [each.code for each in audited(tests).advice]


def test_the_figures_count_only_what_they_should():
    tests = [
        digest(exercise_s=300, patient_id="a", safety=["pressure_fall", "st_depression"], signed_at=noon(3)),
        digest(exercise_s=500, patient_id="a", effort="submaximal", signed_at=noon(11), saved_at=noon(10)),
        digest({"tau_off": ["short_phase", "gap"]}, exercise_s=900, effort="unknown", ergometer="cycle"),
        digest(kind="constant_load", comparable=False, safety=["pressure_fall"], signed_at=None, saved_at=noon(20)),
        digest({"tau_off": ["gap"]}, comparable=False, signed_at=None, saved_at=noon(29)),
    ]
    report = audited(tests)
    figures = report.document
    assert (figures["tests"], figures["patients"], figures["incremental"]["tests"]) == (5, 4, 3)
    assert (figures["incremental"]["maximal_share"], figures["incremental"]["exercise_s"]["median"]) == (0.5, 500)
    assert figures["by_ergometer"]["treadmill"]["exercise"] == {"short": 1, "within": 1, "long": 0}
    assert figures["kinetics"]["tau_off"] == {"given": 2, "cautioned": 0, "withheld": 1, "reasons": {"short_phase": 1}}
    assert figures["safety"]["findings"] == {"pressure_fall": 2, "st_depression": 1}
    signing = figures["signing"]
    assert (signing["days_from_test"]["median"], signing["days_from_saving"]["median"]) == (2, 1)
    assert (signing["unsigned"], signing["longest_wait_days"]) == (2, 10)
    assert [each.value for each in report.headlines] == ["5", "50%", "8:20 min", "2 days"]
    for line in ("Recovery τ,1,Too little recovery was recorded", "Any finding,2 (40%)", "could not be judged,1 (20%)"):
        assert line in audit_csv(report)


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({}, []),
        ({"exercise_s": 479}, ["gentler_increments"]),
        ({"exercise_s": 480}, []),
        ({"exercise_s": 720}, []),
        ({"exercise_s": 721}, ["steeper_increments"]),
        ({"recovery_s": 114}, ["longer_recovery"]),
        ({"recovery_s": 115}, []),
        ({"recovery_s": None, "exercise_s": None}, []),  # an old report, which does not say
        ({"recovery_s": None, "withheld": {"off_reduction_60": ["no_recovery"]}}, ["longer_recovery"]),
        ({"recovery_s": 174, "withheld": {"tau_off": ["recovery_too_slow"]}}, ["longer_recovery"]),
        ({"recovery_s": 175, "withheld": {"tau_off": ["recovery_too_slow"]}}, []),
        ({"effort": "submaximal"}, ["fuller_effort"]),
        ({"effort": "submaximal", "safety": ["chest_pain"]}, []),
        ({"details": Patient(age=60, sex="m")}, ["enter_details"]),
        ({"withheld": {"tau_on": ["short_phase"]}}, ["steady_warmup"]),
        ({"withheld": {"tau_off": ["short_phase"]}}, []),
        ({"withheld": {"tau_on": ["short_rest"]}}, ["record_rest"]),
        ({"withheld": {"tau_on": ["no_load"]}}, ["export_load"]),
        ({"withheld": {"tau_on": ["rise_in_noise"]}}, ["larger_first_load"]),
        ({"withheld": {"mrt_ramp": ["stages_hide_lag"]}}, ["even_ramp"]),
        (
            {"cautioned": {"off_slope": ["coarse", "leak", "recovery_estimated"]}},
            ["mark_phases", "export_breaths", "check_mask"],
        ),
        ({"signed_at": None, "saved_at": noon(22)}, ["sign_sooner"]),
        ({"signed_at": None, "saved_at": noon(23)}, []),
    ],
)
def test_each_fault_brings_its_own_advice(changes, codes):
    assert advised(several(3, **changes)) == codes


@pytest.mark.parametrize(("faulty", "sound", "is_advised"), [(3, 12, True), (3, 13, False), (2, 0, False)])
def test_only_a_frequent_fault_brings_advice_and_another_ergometer_does_not_drown_it(faulty, sound, is_advised):
    tests = [*several(faulty, recovery_s=60), *several(sound), *several(50, ergometer="cycle")]
    evidence = [each.evidence[:23] for each in audited(tests).advice]
    assert evidence == ["3 of 15 treadmill tests"] * is_advised


def test_a_rare_finding_is_not_rounded_away_and_an_empty_period_says_so():
    assert "1 (under 1%)" in audit_text(audited([digest(safety=["fainting"]), *several(300)]))
    empty = audit_of([], Period(date(2020, 1, 1)), TODAY)
    assert audit_text(empty).strip() == "No saved test is dated from 2020-01-01 on."
    with pytest.raises(InputError, match="ends before it starts"):
        Period(date(2020, 1, 2), date(2020, 1, 1))


def test_the_real_clinic_is_told_to_record_recovery_longer_and_its_simulated_patient_stays_apart(tmp_path):
    store = Store(tmp_path)
    save(store)
    assert audit(store, Period()).simulated
    for name in ("ms_1", "ms_2", "ms_7", "hf_6"):
        source = Source((shared_folder("clinic") / "patients" / f"{name}.xlsx").read_bytes(), name)
        case = replace(Case.of(source, source.read()), tested_on=date(2025, 6, 1))
        store.tests.add(Identity(name), case, case.analyse())
    report = audit(store, Period())
    assert (report.simulated, report.document["tests"]) == (False, 4) and "1 test of simulated" in report.scope
    # The three with metabolic syndrome have 40 to 83 s of recovery, and the one with heart failure about 2 min.
    assert report.document["kinetics"]["off_reduction_120"]["reasons"] == {"short_phase": 3}
    assert report.advice[0].code == "longer_recovery" and OTHER_CAUSE not in audit_text(report).lower()


def test_the_command_takes_both_ends_of_its_period_and_labels_simulated_tests(tmp_path, monkeypatch, capsys):
    store = Store(tmp_path / "data")
    for day in (1, 2, 3, 4):
        test = save(store, Identity("Anna Müller"), day, tested_on=date(2025, 6, day))
        if day == 2:
            store.signing.sign(test, lambda report: b"pdf", "Dr Example")
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["cpet-kinetics", "audit", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    code, out, _ = run("--from 2025-06-02 --to 2025-06-03 --data-dir data --json --pdf a.pdf --csv a.csv")
    figures = json.loads(out)
    assert (code, figures["tests"], figures["simulated"], figures["signing"]["signed"]) == (0, 2, True, 1)
    for text in (words_of((tmp_path / "a.pdf").read_bytes()), (tmp_path / "a.csv").read_text(encoding="utf-8-sig")):
        assert "2 tests of 2 simulated patients" in text and "Anna" not in text
    assert run("--from 02/06/2025 --data-dir data")[::2] == (
        2,
        "--from takes a date with the year first, such as 2024-03-01.\n",
    )
    assert "no patient store" in run("--data-dir elsewhere")[2] and not (tmp_path / "elsewhere").exists()
