import importlib.util
import logging
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from dashboard.widgets.messages import guarded

ROOT = Path(__file__).parents[2]


def test_a_port_in_use_gets_a_sentence():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [sys.executable, "-m", "dashboard.launcher", "--no-browser", "--port", str(taken.getsockname()[1])]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "in use" in done.stderr and len(done.stderr.splitlines()) == 1


def test_the_server_listens_before_the_analysis_loads_and_the_first_page_needs_no_large_library():
    """Write `import scipy` and `scipy.special.ndtr(…)`: scipy then loads that part on its first use."""
    script = (
        "import sys, dashboard.server; assert 'kinetics_core.analysis' not in sys.modules;"
        "dashboard.loading.first_page(); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "dashboard.pages.patients.page" in loaded
    assert not {
        "scipy.special",
        "scipy.optimize",
        "scipy.linalg",
        "scipy.sparse",
        "pandas",
        "matplotlib",
        "statsmodels",
        "typst",
    } & set(loaded)


def test_an_unexpected_error_is_logged_without_its_text(caplog):
    with caplog.at_level(logging.ERROR), guarded():
        raise KeyError("Anna Müller")
    assert "KeyError" in caplog.text and "Anna" not in caplog.text


@pytest.fixture
def run_script(tmp_path):
    """run.py in a folder of its own."""
    for name in ("run.py", "pyproject.toml", "requirements.txt", "constraints.txt", "requirements-dev.txt"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    return script


def test_an_old_python_is_told_so(run_script, monkeypatch, capsys):
    monkeypatch.setattr(run_script, "OLDEST", (9, 1))
    with pytest.raises(SystemExit):
        run_script.main()
    assert "needs Python 9.1 or newer" in capsys.readouterr().err and not run_script.ENVIRONMENT.exists()


def test_a_failed_install_is_tried_again_and_a_good_one_is_not(run_script, monkeypatch, capsys):
    outcomes, installed = [False, True, True, True], []

    def pretend(*command, quiet=False):
        if "install" in command:
            installed.append(command[-1])
            return outcomes.pop(0)
        return True

    run_script.ENVIRONMENT.mkdir()
    monkeypatch.setattr(run_script, "OLDEST", sys.version_info[:2])
    monkeypatch.setattr(run_script, "succeeds", pretend)
    with pytest.raises(SystemExit):
        run_script.install(testing=False)
    assert "install failed" in capsys.readouterr().err
    for testing in (False, False, True, False):
        run_script.install(testing)
    (run_script.ROOT / "requirements.txt").write_text("numpy", encoding="utf-8")
    run_script.install(testing=False)
    assert installed == [".", ".", ".[dev]", "."]


@pytest.mark.parametrize(("oldest", "tries"), [(sys.version_info[:2], [True]), ((3, 0), [True, False])])
def test_only_a_newer_python_goes_on_without_the_tested_versions(run_script, monkeypatch, oldest, tries):
    constrained = []

    def pretend(*command, quiet=False):
        if "install" in command:
            constrained.append("constraints.txt" in command)
        return "install" not in command

    monkeypatch.setattr(run_script, "OLDEST", oldest)
    monkeypatch.setattr(run_script, "succeeds", pretend)
    with pytest.raises(SystemExit):
        run_script.install(testing=False)
    assert constrained == tries


def test_the_project_is_found_without_its_pth_file(run_script, monkeypatch, tmp_path):
    started = []

    def start(command, *_):
        started.append(command)
        raise SystemExit

    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(run_script, "install", lambda testing: None)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(run_script.os, "environ", dict(run_script.os.environ))
        patch.setattr(run_script.os, "execv", start)
        patch.setattr(run_script.subprocess, "call", start)
        environment = run_script.os.environ
        run_script.main()
    (tmp_path / "only_in_the_project.py").touch()
    # With -S, Python reads no .pth file at all.
    command = [sys.executable, "-S", "-P", "-c", "import only_in_the_project"]
    assert started and subprocess.run(command, env=environment, cwd=ROOT).returncode == 0
