"""What several test files share."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from demolib.exercises import answer_key
from demolib.figures import mode
from demolib.teaching import course

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted(ROOT.glob("lessons/*.ipynb"))
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
PROGRAMS = Path(sys.executable).parent
BUILD = (PROGRAMS / "jupyter-book", "build", ".", "--warningiserror", "--keep-going", "-q")


def stored_key(lesson):
    return answer_key.read(answer_key.FOLDER / f"{lesson}.json")


def published_cases(kind):
    """Worked examples from the literature. They are kept beside the checkout, not in it."""
    file = ROOT.parent / "shared/cases/published.json"
    if not file.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="needs ../shared/cases"))]
    cases = json.loads(file.read_text(encoding="utf-8"))
    return [pytest.param(case, id=case["name"]) for case in cases if case["kind"] == kind]


def readers_environment(**more):
    """The environment variables of someone who is not running the tests."""
    hidden = (mode.VARIABLE, "PYTHONPATH", "VIRTUAL_ENV", "PYTHONDONTWRITEBYTECODE")
    kept = {name: value for name, value in os.environ.items() if name not in hidden}
    return kept | {name: str(value) for name, value in more.items()}


def run(*command, cwd=ROOT, **variables):
    """Run a command as a reader would, and return what it printed."""
    done = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env=readers_environment(**variables),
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


def install(programs, *what, cwd=ROOT):
    """Compiling every module would double pip's time, and few are ever imported."""
    return run(programs / "pip", "install", "--no-compile", *what, cwd=cwd)


def share_downloads(folder):
    """Spare a small course the download that the site's build has made already."""
    if (ROOT / "_build/downloads").exists():
        shutil.copytree(ROOT / "_build/downloads", folder / "_build/downloads")


def add_exercise(path, exercise_id):
    """Do to a notebook what CONTRIBUTING.md tells a teacher to do."""
    solution = (
        "<details>\n<summary>Solution to exercise 9</summary>\n\n"
        "```python\nyears = 70 / 2\nprint(years)\n```\n\n"
        f'<!-- key\nkey("{exercise_id}", years, "Years", mistakes={{"Divide.": 140}})\n-->\n\n'
        "</details>"
    )
    lesson = course.read(path)
    lesson.cells += [
        new_markdown_cell("## Exercise 9. Doubling", metadata={"tags": ["exercise"]}),
        new_code_cell(f'check("{exercise_id}", ...)', metadata={"tags": ["answer"]}),
        new_markdown_cell(solution, metadata={"tags": ["solution"]}),
    ]
    course.save(path, course.written(lesson))
