"""The architecture page is true: it names the whole tree, and its recipes work as written."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")

TRY_IT = """
import json, sys, tempfile, os
os.environ["CPET_KINETICS_DATA_DIR"] = tempfile.mkdtemp(dir=".")
import kinetics_core
from kinetics_core import analyse, read, to_json, to_pdf
from kinetics_core.outputs.ramp.json_and_csv import to_csv
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.demos import DEMOS
from tests.dashboard.app import App
from tests.pdf import words_of

export = tidy_csv(DEMOS["healthy"].recording()).replace("vo2_ml_min", "Zuurstofverbruik (ml/min)", 1)
analysis = analyse(read(export.encode(), name="test.csv"))
document, app = to_json(analysis), App()
app.at.session_state["detail"] = "Rest, VT1 and peak"  # the tab of the further values
json.dump({
    "source": kinetics_core.__file__, "json": document, "csv": to_csv([document]), "pdf": words_of(to_pdf(analysis)),
    "page": app.open("review", demo="healthy").text,
    "columns": [[each.header, each.meaning] for each in analysis.recording.reading.columns],
}, sys.stdout)
"""


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, lambda found: replacement(found[0]), path.read_text(encoding="utf-8"), count=1)
    assert count == 1, pattern
    path.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    copy = tmp_path_factory.mktemp("project")
    for package in ("kinetics_core", "dashboard", "reference_data"):
        shutil.copytree(ROOT / package, copy / package)
    declaration, method, spelling, group = (each.strip() for each in re.findall(r"```text\n(.*?)```", PAGE, re.S))
    core = copy / "kinetics_core"
    edit(core / "parameters.py", r"\nRECOVERY = \(\n", lambda opening: f"{opening}{declaration}\n")
    edit(core / "ramp" / "measure.py", r"\nMETHODS.* = \{\n", lambda opening: f"{opening}{method}\n")
    edit(core / "files" / "vocabulary" / "languages" / "dutch.toml", r"\nvo2 = .*", lambda _: f"\n{spelling}")
    edit(copy / "reference_data" / "healthy_groups.csv", r"\Z", lambda _: f"{group}\n")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(copy), str(ROOT)])}
    done = subprocess.run([sys.executable, "-c", TRY_IT], cwd=copy, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert Path(found["source"]).resolve().is_relative_to(copy.resolve())
    return found


def test_the_three_recipes(followed):
    parameters = followed["json"]["parameters"]
    # The demo's V̇O₂ falls from 1700 towards 750 with τ = 58 s, after 2 s: by 21% of its peak at 30 s.
    assert parameters["off_reduction_30"]["value"] == pytest.approx(21, abs=4)
    assert "off_reduction_30" in followed["csv"]
    assert all("fall at 30 s" in followed[place].replace("\xa0", " ") for place in ("pdf", "page"))
    assert next(meaning for header, meaning in followed["columns"] if "Zuurstofverbruik" in header) == "vo2"
    assert parameters["off_half_time"]["reference"]["name"] == "Eight adults"


def test_the_page_names_every_folder_and_top_module():
    core, dashboard = ROOT / "kinetics_core", ROOT / "dashboard"
    folders = [each.parent for pattern in ("*/__init__.py", "*/*/__init__.py") for each in core.glob(pattern)]
    folders += [each.parent for each in dashboard.glob("*/__init__.py")]
    names = [each.name for each in (*folders, *core.glob("[a-z]*.py"))]
    assert [name for name in names if f"`{name}`" not in PAGE] == []
