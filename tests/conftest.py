import os
import shutil
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from filelock import FileLock
from hypothesis import settings
from playwright.sync_api import sync_playwright

from support import ROOT, run
from support.student import Student

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def site(tmp_path_factory, worker_id):
    """The built site. The first worker to need it builds it, and the others wait."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared if worker_id == "master" else shared.parent
    with FileLock(shared / "site.lock"):
        if not (shared / "site.built").exists():
            jupyter_book = Path(sys.executable).with_name("jupyter-book")
            run(jupyter_book, "build", ".", "--warningiserror", "--keep-going", "--all")
            (shared / "site.built").touch()
    return ROOT / "_build/html"


@pytest.fixture(scope="module")
def browser():
    names = (
        os.environ.get("CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium was not found. Install it, or set CHROMIUM to its path.")
    with sync_playwright() as playwright:
        # No other host can be reached, even from a worker.
        alone = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        options = ["--disable-quic", "--disable-gpu", *alone]
        chromium = playwright.chromium.launch(executable_path=path, args=options)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Open pages that cannot reach another host. Each lists its faults in ``problems``."""
    contexts = []

    def open_page(**options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.problems = problems = []

        def elsewhere(url):
            return url.startswith("http") and urlsplit(url).hostname != "127.0.0.1"

        def block(route):
            problems.append(f"other host: {route.request.url}")
            route.abort()

        contexts[-1].route(elsewhere, block)
        page.on("pageerror", lambda error: problems.append(f"script: {error}"))
        page.on("console", lambda m: m.type == "error" and problems.append(f"console: {m.text}"))
        return page

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def student(browser):
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        yield Student(context)
