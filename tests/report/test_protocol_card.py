"""The protocol card: one page, and what it promises holds."""

import pytest

from kinetics_core import analyse
from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.protocol_card import protocol_card_pdf
from kinetics_core.report.protocol_card import withheld_by_protocol
from tests.made import analysed, averaged, recording
from tests.pdf import pages_of, squeezed


@pytest.mark.parametrize("paper", ["a4", "us-letter"])
def test_it_prints_on_one_page(paper):
    (page,) = pages_of(protocol_card_pdf(Letterhead("St Anne's", paper=paper)))
    assert squeezed("Keep the mask on") in page and squeezed("Export breath by breath") in page


def test_a_test_that_follows_it_gives_every_kinetic_value():
    report = analysed().report
    assert all(report.values[id].result for id in report.kinetic_ids) and withheld_by_protocol(report) == []


@pytest.mark.parametrize(
    ("id", "enough_s", "too_few_s"),
    [("off_time_12_5", 30, 20), ("off_reduction_60", 60, 50), ("off_reduction_120", 120, 110)],
)
def test_its_shortest_recoveries_hold(id, enough_s, too_few_s):
    assert analysed(recovery_s=enough_s).report.values[id].result
    assert id in withheld_by_protocol(analysed(recovery_s=too_few_s).report)


def test_coarse_means_count_and_a_boundary_that_can_be_entered_does_not():
    assert "off_slope" in withheld_by_protocol(analyse(averaged(recording(), 20)).report)
    assert withheld_by_protocol(analysed(recovery_s=0).report) == []
