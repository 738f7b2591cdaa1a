"""What a report shows as the physician's can come only from a physician."""

from dataclasses import replace

import pytest

from kinetics_core import Corrections
from kinetics_core.store.actor import Actor, NotAllowed
from kinetics_core.store.arrivals.worklist import Arrival
from kinetics_core.store.case import EditedConclusion
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.made import MAN
from tests.store.filling import ANNA, amended, another_case, corrected, export, save, signed

JUDGEMENTS = {
    "conclusion": {"conclusion": EditedConclusion("Fit.", "basis")},
    "comment": {"comment": "Seen."},
    "ceiling": {"details": replace(MAN, training_ceiling_bpm=120)},
    "doubted value": {"corrections": Corrections(confirmed=("mass_disagrees",))},
    "oscillation": {"corrections": Corrections(oscillatory_ventilation=False)},
    "VT1": {"corrections": Corrections(vt1=1000)},
    "RCP": {"corrections": Corrections(rcp=1500)},
}
BERTA = Identity("Berta")


@pytest.fixture
def tech(store):
    return Store(store.folder, Actor("Test Technician", frozenset({"technician"}), "tech"))


@pytest.mark.parametrize("name", JUDGEMENTS)
def test_a_technician_can_neither_make_nor_undo_a_judgement_but_can_save_it(store, tech, name):
    test, (plain, analysis) = save(store), another_case(1)
    judged = replace(plain, **JUDGEMENTS[name])
    id = store.worklist.add(Arrival("a.csv", export(1)))

    def entry():
        return store.worklist.get(id)[0]

    def refused(deed, *arguments):
        with pytest.raises(NotAllowed, match=f"Only a physician can set or change .*{name}"):
            deed(*arguments)

    refused(tech.tests.update, test, replace(test.case, **JUDGEMENTS[name]), analysis)
    refused(tech.tests.move, test, BERTA, judged, analysis)
    refused(tech.tests.add, BERTA, judged, analysis)
    refused(tech.worklist.update, entry(), judged)
    refused(tech.worklist.read_again, entry(), judged)
    refused(tech.worklist.save, entry(), BERTA, judged, analysis)
    store.worklist.update(entry(), judged)
    refused(tech.worklist.update, entry(), plain)
    saved = tech.tests.get(tech.worklist.save(entry(), BERTA, judged, analysis))
    refused(tech.tests.update, saved, plain.belonging_to(BERTA), analysis)


def test_a_technician_corrects_and_prepares_beside_the_physicians_words_but_not_in_an_amendment(store, tech):
    test = corrected(tech, save(store, comment="Seen."), ecg=("normal",))
    case = replace(test.case, corrections=Corrections(recovery_start=955, excluded=((300, 320),)))
    tech.tests.update(test, case, case.analyse())
    tech.signing.prepare(tech.tests.get(test.id))
    test = amended(store, signed(store, store.tests.get(test.id)))
    assert test.case == case
    with pytest.raises(NotAllowed, match="amend"):
        corrected(tech, test, mass_kg=90)


def test_a_move_drops_the_words_and_a_technicians_deletes_no_earlier_version(store, tech):
    test = save(store, ANNA, comment="Seen.", conclusion=EditedConclusion("Fit.", "basis"))
    tech.tests.move(test, BERTA)
    moved = store.tests.get(test.id)
    assert (moved.case.comment, moved.case.conclusion) == ("", None)
    with pytest.raises(NotAllowed, match="delete"):
        tech.tests.move(corrected(tech, moved, mass_kg=90), test.patient.id)
    assert len(store.tests.versions(test.id)) == 2
