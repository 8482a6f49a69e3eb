"""Build, test and run the course. Needs only Python, from 3.11 to 3.15.

    python make.py lab                   open the lessons in JupyterLab
    python make.py book                  build the site in _build/html
    python make.py book --language fr    build an edition too, in _build/preview
    python make.py serve                 serve the site to this computer
    python make.py pdf                   typeset the course as one PDF
    python make.py zip                   build the site, and pack it to pass around
    python make.py refresh [LESSON ...]  store the lessons' outputs and answer keys
    python make.py test [PYTEST ARGS]    test the methods, and every lesson
    python make.py test-more [ARGS]      test the site, the editions, the PDF and installing
    python make.py lint                  check the code's style and types

The first command that you run makes .venv and installs what it needs there.
"""

from __future__ import annotations

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
PIP = SCRIPTS / ("pip.exe" if os.name == "nt" else "pip")

PYTHONS = (3, 11), (3, 15)

_PYTEST: list[object] = [
    PYTHON,
    "-m",
    "pytest",
    "-n",
    "2",
    "--dist=loadgroup",
    "--no-loadscope-reorder",
]
# A restarted worker would take up the test that hung, and hang again.
_PYTEST += ["--max-worker-restart", "0"]
COMMANDS: dict[str, list[object]] = {
    "book": [SCRIPTS / "jupyter-book", "build", ".", "--warningiserror", "--keep-going", "-q"],
    "serve": [sys.executable, "book/_ext/coursebook/serve.py"],
    "lab": [PYTHON, "-m", "jupyterlab", "--LabApp.default_url=/lab/tree/lessons"],
    "test": [*_PYTEST, "--part=quick"],
    "test-more": [*_PYTEST, "--part=more"],
    "lint": [PYTHON, "tools/lint.py"],
    "refresh": [SCRIPTS / "demolib", "refresh"],
    "pdf": [PYTHON, "tools/pdf.py"],
    "zip": [PYTHON, "tools/zip_site.py"],
}
# What each command installs, if not requirements.txt.
NEEDS = {
    "serve": "",
    **dict.fromkeys(("lab", "refresh"), "requirements-lab.txt"),
    **dict.fromkeys(("test", "test-more", "lint"), "requirements-dev.txt"),
}
# Each list includes those before it.
LISTS = ["requirements-lab.txt", "requirements.txt", "requirements-dev.txt"]


def run(*command: object) -> None:
    path = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", "")])
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    # Modules are compiled when first used, not when installed, so the result must be kept.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    if code := subprocess.call([str(part) for part in command], cwd=ROOT, env=environment):
        sys.exit(code)


def set_up(requirements: str) -> None:
    """Install ``requirements`` into .venv, unless they are there already."""
    if not (ROOT / requirements).exists():
        sys.exit("That command is for the course's repository. This folder is a copy of it.")
    if not _is_usable():
        if not PYTHONS[0] <= sys.version_info[:2] <= PYTHONS[1]:
            sys.exit(
                "This is Python {}.{}, and the course needs one from {}.{} to {}.{}. Install it "
                "from python.org.".format(*sys.version_info[:2], *PYTHONS[0], *PYTHONS[1])
            )
        if PIP.exists():
            print("This folder has moved, or Python has changed. Making .venv again.", flush=True)
            shutil.rmtree(VENV)
        run(sys.executable, "-m", "venv", VENV)
    lists = LISTS[: LISTS.index(requirements) + 1]
    if not all(
        _stamp(name).exists() and _stamp(name).read_text() == _digest(name) for name in lists
    ):
        print(f"Installing {requirements} into .venv. This takes a few minutes.", flush=True)
        options = ["--disable-pip-version-check", "--no-compile"]
        run(PYTHON, "-m", "pip", "install", *options, "-r", requirements)
        for name in lists:
            _stamp(name).write_text(_digest(name))


def _is_usable() -> bool:
    """An environment's programs hold its full path, and the path of the Python that made it."""
    here = rb"""[!\s"']""" + re.escape(os.fsencode(SCRIPTS))
    if not (PIP.exists() and re.search(here, PIP.read_bytes())):
        return False
    try:
        code = "import importlib.util as u, sys; sys.exit(not u.find_spec('pip'))"
        return subprocess.run([PYTHON, "-c", code], capture_output=True).returncode == 0
    except OSError:
        return False


def _stamp(requirements: str) -> Path:
    return VENV / f"installed-{requirements}"


def _digest(requirements: str) -> str:
    inputs = [ROOT / requirements, ROOT / "pyproject.toml"]
    return hashlib.sha256(
        b"".join(file.read_bytes() for file in inputs if file.exists())
    ).hexdigest()


def main(arguments: list[str]) -> None:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return
    if not arguments or arguments[0] not in COMMANDS:
        sys.exit(f"Give one of these commands: {', '.join(COMMANDS)}.\n\n{__doc__}")
    name, *rest = arguments
    parser = argparse.ArgumentParser(prog=f"make.py {name}", add_help=False, allow_abbrev=False)
    parser.add_argument("--language", default="en")
    chosen, rest = parser.parse_known_args(rest) if name == "book" else (None, rest)
    if chosen and chosen.language != "en" and not (ROOT / "translations").is_dir():
        sys.exit("An edition is built in the course's repository. This folder is a copy of it.")
    if requirements := NEEDS.get(name, "requirements.txt"):
        set_up(requirements)
    if name == "zip":
        run(*COMMANDS["book"])
    run(*COMMANDS[name], *rest)
    if chosen and chosen.language != "en":
        run(PYTHON, "-m", "coursebook.edition", chosen.language)
    elif chosen:
        print(f"Open {(ROOT / '_build/html/index.html').as_uri()}")
        print("To run the lessons in the browser too: python make.py serve")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
