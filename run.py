"""Starts CPET Kinetics with nothing but Python: `python run.py`, or `python run.py test` for the tests.

It makes `.venv` and installs into it when needed. Further arguments go to the dashboard, or to pytest.
"""

# Old Pythons must get as far as the message about them, so this file keeps to their syntax.
import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def stop(message: str) -> None:
    print(message, file=sys.stderr)
    sys.exit(2)


def succeeds(*command: object, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else None
    try:
        return subprocess.call([str(part) for part in command], cwd=str(ROOT), stdout=output, stderr=output) == 0
    except OSError:
        return False


def make_environment() -> None:
    """A half-made one, or one whose Python has gone, is made anew."""
    if succeeds(PYTHON, "-c", "import sys, pip; sys.exit(sys.version_info < " + repr(OLDEST) + ")", quiet=True):
        return
    print("Making a Python environment in .venv ...", flush=True)
    if not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        stop(
            "The environment could not be made; check that this folder is writable and that Python has its venv "
            "module (on Debian and Ubuntu, the package python3-venv), then run this again."
        )


def install(testing: bool) -> None:
    """A stamp is written only after success, so a failed install is tried again."""
    lists = ["pyproject.toml", "requirements.txt", "constraints.txt"]
    if testing:
        lists.append("requirements-dev.txt")
    wanted = {hashlib.sha256(bytes(ROOT) + (ROOT / name).read_bytes()).hexdigest() for name in lists}
    stamp = ENVIRONMENT / "cpet-kinetics-installed.txt"
    if stamp.exists() and wanted <= set(stamp.read_text("ascii").split()) and succeeds(PYTHON, "-c", "", quiet=True):
        return
    make_environment()
    print("Installing what CPET Kinetics needs. The first time, this takes a few minutes ...", flush=True)
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    project = ("--editable", ".[dev]" if testing else ".")
    if not succeeds(*pip, "--constraint", "constraints.txt", *project) and not install_untested(pip + project):
        stop("The install failed (pip's reason is above); check the network and the disk space, then run this again.")
    stamp.write_text("\n".join(sorted(wanted)))


def install_untested(command: tuple) -> bool:
    """The tested versions may not exist for a Python that is newer than they are."""
    if sys.version_info[:2] == OLDEST:
        return False
    print("The tested versions can't be installed for this Python, so newer ones are tried ...", flush=True)
    return succeeds(*command)


def put_project_on_path() -> None:
    """An editable install rests on a .pth file, which Python skips when macOS has given it the hidden flag."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))


def main() -> None:
    if sys.version_info[:2] < OLDEST:
        needed, found = (".".join(map(str, version[:2])) for version in (OLDEST, sys.version_info))
        stop("CPET Kinetics needs Python " + needed + " or newer, and this is " + found + "; install a newer Python.")
    testing = sys.argv[1:2] == ["test"]
    install(testing)
    put_project_on_path()
    if testing:
        os.chdir(ROOT)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # -P keeps the folder that the user stands in from shadowing a module.
    tool = ["pytest", "--numprocesses=3", "--dist=worksteal"] if testing else ["dashboard.launcher"]
    passed_on = sys.argv[2:] if testing else sys.argv[1:]
    command = [str(PYTHON), "-P", "-m", *tool, *passed_on]
    if os.name != "nt":
        os.execv(command[0], command)  # so that stopping this process stops the dashboard
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(0)


if __name__ == "__main__":
    main()
