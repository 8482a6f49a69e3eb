"""Run lessons side by side, and only when their code, or a file that they read, has changed."""

import hashlib
import json
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import nbformat

from ..core import language
from ..figures import mode
from . import course, running

#: Where a course keeps its lessons' results.
FOLDER = "_build/lessons"
RESULTS = "results.json"
#: The environment variable that says how many lessons run at once. By default, one a core.
WORKERS = "COURSE_WORKERS"

_STAMP = "stamp.json"
_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = [version(name) for name in ("numpy", "pandas", "scipy", "matplotlib", "ipython")]


def folder(lesson: Path) -> Path:
    return lesson.parents[1] / FOLDER / lesson.stem


def results(lesson: Path, audience: str = mode.SITE) -> running.Results:
    update(lesson, audience)
    saved = json.loads((folder(lesson) / RESULTS).read_text())
    return running.Results(nbformat.from_dict(saved["outputs"]), saved["key"], saved["read"])


def fill(lessons: list[Path], audience: str = mode.SITE) -> None:
    """Bring the results of all the lessons up to date, and say which had to run."""

    def one(lesson: Path) -> None:
        start = time.monotonic()
        ran = update(lesson, audience)
        state = f"ran in {time.monotonic() - start:.0f} s" if ran else "unchanged"
        # print writes its own line end separately, and another thread may write in between.
        print(f"{lesson.stem}: {state}\n", end="", flush=True)

    pool = ThreadPoolExecutor(int(os.environ.get(WORKERS) or os.cpu_count() or 1))
    try:
        list(pool.map(one, lessons))
    finally:
        pool.shutdown(cancel_futures=True)


def update(lesson: Path, audience: str = mode.SITE) -> bool:
    """Run the lesson unless its results are current. Says whether it ran."""
    stamp, kept = folder(lesson) / _STAMP, folder(lesson) / RESULTS
    notebook = course.read(lesson)
    code = [cell.source for cell in running.program(notebook).cells]
    words = [language.folder()] if course.language_of(notebook) != language.ENGLISH else []
    places = [str(path.resolve()) for path in (lesson, _PACKAGE, *words)]
    given = hashlib.sha256(json.dumps([code, places, _LIBRARIES, sys.version]).encode()).hexdigest()
    if stamp.exists() and kept.exists():
        last = json.loads(stamp.read_text())
        fits = last["given"] == given and last["audience"] in (audience, mode.SITE)
        if fits and all(_state(Path(path)) == state for path, state in last["read"].items()):
            return False
    start, outcome = time.time(), running.run(lesson, audience)
    outcome.read = [path for path in outcome.read if _may_change(Path(path))]
    # A file that was saved during the run may have been read before: trust nothing of it.
    read = {path: _state(Path(path), unless_after=start) for path in outcome.read}
    stamp.unlink(missing_ok=True)
    course.save(kept, json.dumps(asdict(outcome)))
    course.save(stamp, json.dumps({"given": given, "audience": audience, "read": read}))
    return True


def _may_change(path: Path) -> bool:
    """Installed libraries are known by their versions, and compiled modules by their source."""
    installed = any(map(path.is_relative_to, (sys.prefix, sys.base_prefix, "/proc")))
    ours = path.is_relative_to(_PACKAGE)
    return "__pycache__" not in path.parts and (ours or not installed)


def _state(path: Path, unless_after: float = float("inf")) -> str:
    if path.is_dir():
        return " ".join(sorted(set(os.listdir(path)) - {"__pycache__"}))
    if not path.is_file():
        return "absent"
    moved = unless_after < path.stat().st_mtime <= time.time()
    return "changing" if moved else hashlib.sha256(path.read_bytes()).hexdigest()
