"""No rule reads a sentence, and a report goes to JSON and back."""

import hashlib
from dataclasses import replace
from itertools import cycle

import pytest

from kinetics_core import InputError, Patient, analyse, read_all
from kinetics_core.patient import CHOICES, QUESTIONS
from kinetics_core.reasons import Reason
from kinetics_core.report import wording
from kinetics_core.report.build import make_report
from kinetics_core.report.compare import differences, other_basis
from kinetics_core.report.model import LONGEST_COMMENT, PhysicianWords
from kinetics_core.report.stored import from_stored, to_stored
from kinetics_core.simulate.demos import DEMOS
from tests.clinical.evidence import MAN, own_norm
from tests.conftest import shared_folder
from tests.made import AWKWARD, analysed, recording


def nonsense(text):
    return "x" + hashlib.sha256(text.encode()).hexdigest()[:8]


def decided(report):
    """All of a report that is no prose."""
    values = report.values.values()
    return {
        "values": [(each.id, each.verdict, each.uncertain, each.tone, each.estimate.reason_codes) for each in values],
        "notes": [[why.code for why in (*each.cautions, *each.caveats, *each.fine_print)] for each in values],
        "readings": [entry["reading"] for entry in report.document["parameters"].values()],
        "cards": [(card.id, card.parameter, card.verdict, card.uncertain, card.tone) for card in report.cards],
        "tables": (report.key_ids, report.kinetic_ids, report.further_ids),
        "codes": [each.code for each in (*report.safety, *report.needs, *report.every_warning(), *report.unjudged)],
        "quality": [(check.id, check.concern and check.concern.code) for check in report.quality],
        "question": [(item.id, item.met) for item in report.question.items],
        "trends": report.change and report.change.trends,
    }


def assert_wording_decides_nothing(recordings, monkeypatch):
    def reports():
        made = [None]
        entries = zip(recordings, cycle(QUESTIONS), cycle([None, ("st_depression",), None]), strict=False)
        for each, question, ecg in entries:
            made.append(make_report(analyse(each, Patient(question=question, ecg=ecg)), previous=made[-1]))
        return made[1:]

    english = reports()
    sentences = dict(wording.SENTENCES)
    for key, text in sentences.items():
        monkeypatch.setitem(wording.SENTENCES, key, nonsense(key + text))
    monkeypatch.setattr(Reason, "_filled", lambda reason, template: nonsense(template))
    for plain, garbled in zip(english, reports(), strict=True):
        assert decided(garbled) == decided(plain)
        assert not set(garbled.conclusion.split()) & set(plain.conclusion.split())
        assert _topics_in_order(garbled, lambda key: nonsense(key + sentences[key]), sentences) == _first_words(plain)


def _topics_in_order(report, said, sentences):
    """The findings name one topic each, in the order of the conclusion."""
    topics = {said(key): key.split(".")[1].split("_")[0] for key in sentences if key.startswith("findings.")}
    named = [topics.get(finding[:9]) for finding in report.findings]
    return [topic for topic in named if topic in ("peak", "ventilation", "recovery")]


def _first_words(report):
    openings = {"Peak": "peak", "Vent": "ventilation", "The V": "ventilation", "Rec": "recovery", "Early": "recovery"}
    openings["In rec"] = "recovery"
    findings = report.findings * report.is_judged
    return [topic for finding in findings for words, topic in openings.items() if finding.startswith(words)]


def test_nonsense_in_place_of_every_sentence_changes_no_verdict_order_or_code(monkeypatch):
    demos = [demo.recording(visit) for demo in DEMOS.values() for visit in range(len(demo.visits))]
    assert_wording_decides_nothing(demos, monkeypatch)


def test_nor_does_it_for_real_patients(monkeypatch):
    files = sorted((shared_folder("clinic") / "patients").glob("*.xlsx"))
    assert_wording_decides_nothing([read_all(file)[0] for file in files], monkeypatch)


def test_every_choice_has_its_words():
    assert all(f"{field}.{code}" in wording.SENTENCES for field, (_, codes) in CHOICES.items() for code in codes)


def test_a_report_goes_to_json_and_back_whole():
    patient = replace(MAN, name=AWKWARD, question="heart_failure", ecg=("st_depression",))
    report = make_report(analysed(patient=patient), PhysicianWords("Mine.", "a\tb"), analysed(tau_off=140).report)
    again = from_stored(to_stored(report))
    assert to_stored(again) == to_stored(report) and set(again.charts) == set(report.charts)
    for name in set(vars(report)) - {"charts", "recovery_curve", "change"}:
        assert getattr(again, name) == getattr(report, name), name


def test_words_change_no_number_and_are_overtaken_by_other_numbers():
    report = analysed().report
    edited = report.with_words(PhysicianWords("Mine.", "A comment."))
    assert (edited.values, edited.document, edited.shown_conclusion) == (report.values, report.document, "Mine.")
    assert not edited.is_overtaken and not analysed().report.with_words(edited.physician).is_overtaken
    later = analysed(end_vo2=2000).report.with_words(edited.physician)
    with pytest.raises(InputError, match="confirm or reset"):
        later.require_printable()
    assert not report.with_words(PhysicianWords(report.conclusion)).physician.conclusion
    with pytest.raises(InputError, match="too long"):
        report.with_words(PhysicianWords(comment="x" * (LONGEST_COMMENT + 1)))


def test_what_differs_between_two_versions():
    source = recording(patient=MAN)
    stored = analyse(source).report
    assert not differences(stored, analyse(source).report).rows
    other = analyse(source, predicted="friend2018", references=[own_norm("off_reduction_120")]).report
    rows = {what: (old, new) for what, old, new in differences(stored, other).rows}
    assert rows["Equation for predicted peak V̇O₂"] == ("Wasserman", "FRIEND 2018")
    assert rows["Reference for V̇O₂ fall at 120 s"] == ("Derived from Wagner 2021", "Ours")
    assert "Peak V̇O₂" in rows and "Recovery τ" not in rows
    newer = replace(stored, basis=replace(stored.basis, version="99"))
    assert other_basis(stored, newer) and not differences(stored, newer).rows
