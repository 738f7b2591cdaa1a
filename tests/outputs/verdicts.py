"""Each value's verdict, and whether it is uncertain, as a reader finds it in each output."""

import csv
import io
import json
import re

from kinetics_core.outputs.ramp.json_and_csv import report_json, to_csv
from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.outputs.ramp.pdf_content import first_page, second_page
from kinetics_core.outputs.ramp.plain_text import as_text
from kinetics_core.parameters import PARAMETERS
from tests.pdf import pages_of, squeezed

_READING = r"(abnormal|borderline|normal)(?:forbuild)?(\(uncertain\))?"


def _at_the_end(words):
    found = re.search(_READING + r"(\[[\d,]+\])?$", squeezed(words))
    return found and (found[1], bool(found[2]))


def _those_given(verdicts):
    return {id: verdict for id, verdict in verdicts.items() if verdict and verdict[0]}


def in_report(report):
    return _those_given({id: (value.verdict, value.uncertain) for id, value in report.values.items()})


def in_json(report):
    entries = json.loads(json.dumps(report_json(report), allow_nan=False))["parameters"]
    return _those_given(
        {id: (each["reading"]["verdict"], each["reading"]["uncertain"]) for id, each in entries.items()}
    )


def in_csv(report):
    (row,) = csv.DictReader(io.StringIO(to_csv([report_json(report)])))
    return _those_given({id: (row[f"{id}_verdict"], row[f"{id}_uncertain"] == "True") for id in PARAMETERS})


def in_text(report):
    ids = {parameter.label: id for id, parameter in PARAMETERS.items()}
    rows = re.findall(r"^  (\S.*?)  +(.*)$", as_text(report), re.M)
    return _those_given({ids[label]: _at_the_end(rest) for label, rest in rows if label in ids})


def _printed_rows(report):
    return [row for page in (first_page(report), second_page(report)) if page for row in page["rows"]]


def in_template_data(report):
    return _those_given({row["id"]: _at_the_end(row["reading"]) for row in _printed_rows(report)})


def in_pdf(report):
    """A row starts with its label, sources and result, and ends with its limit and reading, before the next starts."""
    text = "".join(pages_of(Printout(nine_panels=False).pdf(report)))
    verdicts, start = {}, 0
    for row in _printed_rows(report):
        opening = re.escape(squeezed(row["label"])) + r"(?:\[[\d,]+\])?" + re.escape(squeezed(row["result"]))
        cells = re.escape(squeezed("".join([row["interval"], "; ".join(row["against_norm"]), row["limit"]])))
        found = re.compile(rf"{opening}[a-z,]*?{cells}(?:[▲◆]?{_READING})?").search(text, start)
        assert found, row["label"]
        verdicts[row["id"]], start = (found[1], bool(found[2])), found.end()
    return _those_given(verdicts)
