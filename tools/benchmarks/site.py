"""What the site costs: to a reader on a slow line, and to whoever builds it."""

import gzip
import http.server
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import nbformat
from playwright.sync_api import sync_playwright

from demolib.teaching.copying import copy_course

from .measuring import ROOT, Figure

_LOAD_EVERYTHING = """async () => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  await window.MathJax?.startup?.promise;
  await Promise.all([...document.images].map((i) => ((i.loading = "eager"), i.decode())));
  await document.fonts.ready;
}"""


def measure_page_weight() -> Iterator[Figure]:
    """Open each lesson with an empty cache, and add up the gzipped size of all that it asks for."""
    site, chromium = ROOT / "_build/html", shutil.which(os.environ.get("CHROMIUM", "chromium"))
    pages = sorted(site.glob("lessons/*.html"))
    if not pages or not chromium:
        yield Figure("Page weight", None, "kB", "under", 1000, "needs the built site and Chromium")
        return
    served: list[Path] = []

    class Counter(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_arguments: Any) -> None:
            served.append(Path(self.translate_path(self.path)))

    weights, handler = {}, partial(Counter, directory=str(site))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium)
            for lesson in pages:
                served.clear()
                page = browser.new_page()
                page.goto(f"http://127.0.0.1:{server.server_port}/lessons/{lesson.name}")
                page.evaluate(_LOAD_EVERYTHING)
                page.wait_for_load_state("networkidle")
                page.close()
                sizes = (len(gzip.compress(file.read_bytes(), 6)) for file in served)
                weights[lesson.stem] = sum(sizes) / 1000
        server.shutdown()
    median, heaviest = statistics.median(weights.values()), max(weights, key=weights.__getitem__)
    yield Figure("First visit, median lesson", median, "kB", "under", 1000)
    yield Figure("First visit, heaviest lesson", weights[heaviest], "kB", "under", 2000, heaviest)


def measure_build() -> Iterator[Figure]:
    """Build a fresh copy of the course with one lesson at a time, then with two."""
    with tempfile.TemporaryDirectory() as scratch:
        one, two = Path(scratch, "one"), Path(scratch, "two")
        copy_course(one)
        copy_course(two)
        serial, parallel = _build(one, workers=1)[0], _build(two, workers=2)[0]
        detail = f"{parallel:.0f} s against {serial:.0f} s"
        share = 100 * parallel / serial
        yield Figure("Cold build, two lessons at a time", share, "%", "at most", 70, detail)

        path = two / "lessons/life-table.ipynb"
        lesson = nbformat.read(path, as_version=4)
        lesson.cells.append(nbformat.v4.new_code_cell("print('edited')"))
        nbformat.write(lesson, path)
        time, ran = _build(two, workers=2)
        detail = f"{', '.join(ran)}; {time:.0f} s in all"
        yield Figure("Rebuild after an edit: lessons run", len(ran), "", "at most", 1, detail)


def _build(course: Path, workers: int) -> tuple[float, list[str]]:
    """The seconds taken, and the lessons that ran."""
    command = [str(Path(sys.executable).with_name("jupyter-book")), "build", ".", "-q"]
    environment = {**os.environ, "COURSE_WORKERS": str(workers)}
    start = perf_counter()
    lines = subprocess.check_output(command, cwd=course, env=environment, text=True).splitlines()
    ran = [line.partition(":")[0] for line in lines if ": ran in" in line]
    return perf_counter() - start, ran
