"""The manual's examples run, in order, in an empty folder; and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from tests.manual.pages import PAGES, ROOT


def examples(page):
    for kind, body in re.findall(r"^```(console|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M):
        if kind == "python":
            yield [sys.executable, "-c", body]
        for line in re.findall(r"^\$ cpet-kinetics (.*)", body.replace("\\\n", ""), re.M):
            yield [sys.executable, "-m", "kinetics_core.cli.main", *shlex.split(line)]


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    for command in examples(page):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, (command[3:], done.stderr)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name})" not in readme] == []
