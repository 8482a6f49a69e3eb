import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

from support import BUILD, ROOT, run
from support.pages import watched_page
from support.student import Student

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100)
settings.load_profile("seeded")
# A wait ends as soon as its state is reached, so a long limit costs a fast machine nothing.
expect.set_options(timeout=60_000)

# With no graphics card, JupyterLab's spinners take the processor that Python needs to start.
STILL = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("*, ::before, ::after { animation-iteration-count: 1 !important }");
  document.adoptedStyleSheets = [sheet];
}"""


@pytest.fixture(scope="session")
def once(tmp_path_factory, worker_id):
    """Run a command once for all the workers: the first runs it, and the others wait."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared if worker_id == "master" else shared.parent

    def run_once(name, *command):
        with FileLock(shared / f"{name}.lock"):
            if not (shared / f"{name}.done").exists():
                run(*command)
                (shared / f"{name}.done").touch()

    return run_once


@pytest.fixture(scope="session")
def site(once):
    """The site that gets deployed. .ci/run has just built it; otherwise it may be out of date."""
    if not (os.environ.get("CI") and (ROOT / "_build/html/index.html").exists()):
        once("site", *BUILD)
    return ROOT / "_build/html"


@pytest.fixture(scope="session")
def browser():
    names = (
        os.environ.get("CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium was not found. Install it, or set CHROMIUM to its path.")
    with sync_playwright() as playwright:
        # No other host can be reached, even from a worker.
        alone = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        options = ["--disable-quic", "--disable-gpu", *alone]
        chromium = playwright.chromium.launch(executable_path=path, args=options)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Open pages, each in a context of its own."""
    contexts = []

    def open_page(**options):
        contexts.append(browser.new_context(**options))
        return watched_page(contexts[-1])

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def student(browser):
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.add_init_script(STILL)
        yield Student(context)
