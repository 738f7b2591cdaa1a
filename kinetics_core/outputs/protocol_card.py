"""The protocol card in print."""

from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.typeset import typeset
from kinetics_core.report.protocol_card import INTRODUCTION, TABLES, TITLE


def protocol_card_pdf(letterhead: Letterhead) -> bytes:
    data = {
        "title": TITLE,
        "simulated": False,
        "running_name": "",
        **letterhead.for_template(),
        "introduction": INTRODUCTION,
        "tables": [table.for_print() for table in TABLES],
    }
    return typeset("protocol_card", data, {})
