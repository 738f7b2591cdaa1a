"""The buttons, flags, keys and ids that the manual names are those of the product."""

import ast
import re
from dataclasses import fields

from typer.main import get_command

from dashboard.navigation import SECTIONS
from kinetics_core import Corrections, Patient, __all__, analyse, to_json
from kinetics_core.cli.main import app
from kinetics_core.parameters import PARAMETERS
from kinetics_core.simulate.demos import DEMOS
from tests.manual.pages import ROOT, text_of

ABOUT_THE_DASHBOARD = (
    "first-report.md",
    "reading-a-result.md",
    "worklist.md",
    "referral-question.md",
    "signing.md",
    "file-formats.md",
    "data-and-privacy.md",
    "several-desks.md",
    "records.md",
    "audit.md",
    "cohort.md",
    "building-a-reference.md",
)


def texts_in(*files):
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    return {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}


def flags_of(command):
    own = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag.startswith("--")}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][\w-]*", text))


def names_in(text):
    return set(re.findall(r"`\.?(\w+)[`(]", text))


def test_what_is_bold_and_no_sentence_is_a_label_of_the_dashboard():
    labels = texts_in(*(ROOT / "dashboard").rglob("*.py"))
    bold = (each for page in ABOUT_THE_DASHBOARD for each in re.findall(r"\*\*(.+?)\*\*", text_of(page)))
    named = {label for each in bold if each[0].isupper() and not each.endswith(".") for label in each.split(" → ")}
    assert "Sign the report" in named
    assert named - labels == set()


def test_every_flag_exists():
    known = flags_of(get_command(app)) | texts_in(ROOT / "dashboard" / "launcher.py") | {"--help"}
    known.add("--now")  # systemctl's
    pages = (*ABOUT_THE_DASHBOARD, "command-line.md", "constant-load.md", "methods.md", "standard-values.md")
    assert flags_in("\n".join(map(text_of, pages))) - known == set()


def test_every_flag_of_analyse_is_described():
    flags = {flag for flag in flags_of(get_command(app).commands["analyse"]) if not flag.startswith("--no-")}
    assert flags - {flag.replace("--no-", "--") for flag in flags_in(text_of("command-line.md"))} == set()


def test_the_json_has_the_keys_that_are_described():
    document = to_json(analyse(DEMOS["nyha2"].recording()))
    section = text_of("command-line.md").partition("## JSON")[2]
    described = names_in("".join(re.findall(r"^\| (`.*?) \|", section, re.M)))
    assert described - {"error"} == {*document, *document["parameters"]["vo2_peak_per_kg"]}


def test_the_python_api_is_described():
    names = {*__all__, *(each.name for each in (*fields(Patient), *fields(Corrections)))}
    assert names - names_in(text_of("python-api.md")) == {"__version__", "accepted_starts"}  # the store's own


def test_every_parameter_is_defined():
    assert set(PARAMETERS) - names_in(text_of("methods.md") + text_of("standard-values.md")) == set()


def test_the_page_addresses():
    addresses = {address for section in SECTIONS.values() for address in section} - {"patients"}
    assert set(re.findall(r"`/([a-z-]+)`", text_of("command-line.md"))) == addresses


def test_every_id_and_code_is_in_the_source():
    source = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "kinetics_core").rglob("*.py"))
    pages = ("methods.md", "thresholds.md", "constant-load.md", "file-formats.md", "cohort.md", "python-api.md")
    named = names_in("".join(map(text_of, (*pages, "records.md", "building-a-reference.md"))))
    assert {name for name in named if name.islower()} - set(re.findall(r"\w+", source)) == set()
