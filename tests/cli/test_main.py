import json
import os
import sys
from types import SimpleNamespace

import pytest
import typer.core
from typer.testing import CliRunner

from kinetics_core.cli import analyse_run
from kinetics_core.cli import main as cli
from kinetics_core.files.tidy import tidy_csv
from tests.made import recording


def test_a_name_with_brackets_is_no_pattern_on_windows(tmp_path, monkeypatch, capsys):
    (tmp_path / "test[1].csv").write_text(tidy_csv(recording()), encoding="utf-8")
    (tmp_path / "test1.csv").write_text("The file that the pattern would find", encoding="utf-8")
    for module in (cli, typer.core):
        monkeypatch.setattr(module, "os", SimpleNamespace(**{**vars(os), "name": "nt"}))
    monkeypatch.setattr(sys, "argv", ["cpet-kinetics", "convert", str(tmp_path / "test[1].csv")])
    with pytest.raises(SystemExit) as stop:
        cli.main()
    assert not stop.value.code and "vo2_ml_min" in capsys.readouterr().out


def test_stars_still_find_files_even_in_a_folder_with_brackets(tmp_path):
    folder = tmp_path / "tests [new]"
    folder.mkdir()
    files = [folder / "a.csv", folder / "b.csv"]
    for file in files:
        file.touch()
    assert cli.with_wildcards_filled([str(folder / "*.csv"), "Why so?"]) == [*map(str, files), "Why so?"]


def test_a_fault_of_ours_costs_one_line_of_a_batch(tmp_path, monkeypatch, caplog):
    files = [tmp_path / "Anna.csv", tmp_path / "b.csv"]
    for file in files:
        file.write_text(tidy_csv(recording()), encoding="utf-8")
    analyse = analyse_run.analyse

    def faulty(test, *arguments, **options):
        return analyse(test, *arguments, **options) if test.file == "b.csv" else {}[test.file]

    monkeypatch.setattr(analyse_run, "analyse", faulty)
    done = CliRunner().invoke(cli.app, ["analyse", "--json", *map(str, files)])
    assert done.exit_code == 1 and ["error" in json.loads(line) for line in done.stdout.splitlines()] == [True, False]
    assert "KeyError" in caplog.text and "Anna" not in caplog.text
