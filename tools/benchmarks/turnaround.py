"""How long a contributor waits, against the first release on the same machine."""

import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

from .measuring import ROOT, Figure

RELEASE = "225284d"
#: The release takes 45 minutes to measure, so its times are kept. Delete this to take them again.
KEPT = ROOT / f"_build/benchmark/{RELEASE}.json"


def measure_turnaround() -> Iterator[Figure]:
    if not KEPT.exists():
        KEPT.parent.mkdir(parents=True, exist_ok=True)
        KEPT.write_text(json.dumps(_seconds(RELEASE)))
    before, now = json.loads(KEPT.read_text()), _seconds("HEAD")
    for name, target in ((".ci/run", 50), ("Rebuild after a prose edit", 100 / 3)):
        detail = f"{now[name]:.0f} s against {before[name]:.0f} s"
        yield Figure(name, 100 * now[name] / before[name], "%", "at most", round(target, 1), detail)
    yield Figure(".ci/run, by the clock", now[".ci/run"] / 60, "min", "under", 50)
    yield Figure("A newcomer's first make.py test", _newcomer() / 60, "min", "under", 10)


def _clone(commit: str, folder: Path) -> Path:
    if (ROOT.parent / "shared").exists():
        (folder / "shared").symlink_to(ROOT.parent / "shared")
    subprocess.run(["git", "clone", "--quiet", ROOT, folder / "clone"], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder / "clone", check=True)
    return folder / "clone"


def _timed(clone: Path, *command: str) -> float:
    log, start = KEPT.with_name("output.txt"), perf_counter()
    with log.open("a") as output:
        if subprocess.call(command, cwd=clone, stdout=output, stderr=output):
            sys.exit(f"{' '.join(command)} failed. See {log}.")
    return perf_counter() - start


def _seconds(commit: str) -> dict[str, float]:
    """In a fresh clone: the whole check, then the median of three builds after an edit."""
    with tempfile.TemporaryDirectory() as scratch:
        clone, book = _clone(commit, Path(scratch)), (sys.executable, "make.py", "book")
        check, lesson, builds = _timed(clone, ".ci/run"), clone / "lessons/life-table.ipynb", []
        _timed(clone, *book)  # It takes in the PDF that the tests have made.
        for _ in range(3):
            lesson.write_bytes(lesson.read_bytes().replace(b"Read the f", b"So. Read the f"))
            builds.append(_timed(clone, *book))
        assert "So. So. So. Read" in (clone / "_build/html/lessons/life-table.html").read_text(
            "utf-8"
        )
    return {".ci/run": check, "Rebuild after a prose edit": statistics.median(builds)}


def _newcomer() -> float:
    with tempfile.TemporaryDirectory() as scratch:
        return _timed(_clone("HEAD", Path(scratch)), sys.executable, "make.py", "test")
