"""Run lessons for the site side by side, and only when their code or demolib has changed."""

import hashlib
import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import nbformat

import demolib
from demolib.figures import mode

from . import running

RESULTS = "results.json"
#: The environment variable that says how many lessons run at once. By default, one a core.
WORKERS = "COURSE_WORKERS"
_STAMP = "fingerprint.txt"


def fingerprint(lesson: Path) -> str:
    """A hash of all that a lesson's outputs depend on. Its prose is not part of that."""
    package = Path(demolib.__file__).parent
    digest = hashlib.sha256()
    for file in sorted([*package.rglob("*.py"), *package.glob("data/*.*")]):
        digest.update(file.read_bytes())
    code = [cell.source for cell in running.program(running.read(lesson)).cells]
    libraries = [version(name) for name in ("numpy", "pandas", "scipy", "matplotlib")]
    digest.update(json.dumps([code, libraries]).encode())
    return digest.hexdigest()


def _report(lesson: Path, state: str) -> None:
    # print writes its own line end separately, and another thread may write in between.
    print(f"{lesson.stem}: {state}\n", end="", flush=True)


def fill(lessons: list[Path], work: Path) -> None:
    """Leave up-to-date results for each lesson in its own folder under ``work``."""

    def update(lesson: Path) -> None:
        folder, current = work / lesson.stem, fingerprint(lesson)
        stamp = folder / _STAMP
        if stamp.exists() and stamp.read_text() == current and (folder / RESULTS).exists():
            _report(lesson, "unchanged")
            return
        _report(lesson, "running")
        start = time.monotonic()
        outcome = running.run(lesson, mode.SITE)
        shutil.rmtree(folder, ignore_errors=True)  # with the pictures of the last run
        folder.mkdir(parents=True)
        (folder / RESULTS).write_text(json.dumps(asdict(outcome)))
        stamp.write_text(current)
        _report(lesson, f"done in {time.monotonic() - start:.0f} s")

    with ThreadPoolExecutor(int(os.environ.get(WORKERS) or os.cpu_count() or 1)) as pool:
        list(pool.map(update, lessons))


def results(folder: Path) -> running.Results:
    saved = json.loads((folder / RESULTS).read_text())
    return running.Results(nbformat.from_dict(saved["outputs"]), saved["key"])
