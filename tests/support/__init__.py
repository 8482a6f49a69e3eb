"""What several test files share."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from demolib.exercises import answer_key
from demolib.figures import mode

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted(ROOT.glob("lessons/*.ipynb"))
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))


def stored_key(lesson):
    return answer_key.read(answer_key.FOLDER / f"{lesson}.json")


def published_cases(kind):
    """Worked examples from the literature. They are kept beside the checkout, not in it."""
    file = ROOT.parent / "shared/cases/published.json"
    if not file.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="no published cases here"))]
    cases = json.loads(file.read_text(encoding="utf-8"))
    return [pytest.param(case, id=case["name"]) for case in cases if case["kind"] == kind]


def readers_environment(**more):
    """The environment variables of someone who is not running the tests."""
    hidden = (mode.VARIABLE, "PYTHONPATH", "VIRTUAL_ENV")
    kept = {name: value for name, value in os.environ.items() if name not in hidden}
    return kept | {name: str(value) for name, value in more.items()}


def run(*command, cwd=ROOT):
    """Run a command as a reader would, and return what it printed."""
    done = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env=readers_environment(),
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert done.returncode == 0, done.stdout[-5000:]
    return done.stdout


def fresh_environment(folder):
    """Make an empty virtual environment, and return its folder of programs."""
    run(sys.executable, "-m", "venv", folder)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def copy_of_checkout(folder):
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    return folder
