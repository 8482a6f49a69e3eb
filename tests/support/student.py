"""What a student does in JupyterLite."""

import time
from urllib.parse import urlsplit

from playwright.sync_api import expect

PATIENTLY = {"timeout": 300_000}
ERRORS = "[data-mime-type='application/vnd.jupyter.stderr']"
_NOTHING_RUNS = """jupyterapp.shell.currentWidget.content.widgets
  .every((cell) => cell.model.executionState !== "running")"""
_SAVED = """async () => {
  const { context } = jupyterapp.shell.currentWidget;
  const stored = await jupyterapp.serviceManager.contents.get(context.path, { content: true });
  const sources = ({ cells }) => JSON.stringify(cells.map((cell) => [cell.source].flat().join("")));
  return !context.model.dirty && sources(stored.content) === sources(context.model.toJSON());
}"""


class Student:
    """A browser with its cache on, which Playwright's routing would turn off.

    ``elsewhere`` lists what it asked of other hosts. The ``browser`` fixture cannot reach them.
    """

    def __init__(self, context):
        self.context, self.page, self.elsewhere = context, context.new_page(), []
        self.notebook = self.page.locator(".jp-Notebook:visible")
        context.set_default_timeout(120_000)
        context.on("request", lambda request: self._note(request.url))

    def _note(self, url):
        if url.startswith("http") and urlsplit(url).hostname != "127.0.0.1":
            self.elsewhere.append(url)

    def open(self, address, lesson):
        query = f"workspace={lesson}&path=lessons/{lesson}.ipynb"
        self.page.goto(f"{address}/lite/lab/index.html?{query}")
        self.wait_for_the_text()

    def reload(self):
        self.page.reload()
        self.wait_for_the_text()

    def wait_for_the_text(self):
        expect(self.notebook.locator(".jp-MarkdownCell").first).to_be_attached(**PATIENTLY)
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0, **PATIENTLY)

    def wait_for_python(self):
        failed = "Python could not be downloaded"
        self._until(f"/\\| Idle|{failed}/.test(document.body.textContent)")
        expect(self.page.get_by_text(failed)).to_have_count(0)

    def _until(self, condition):
        # A long wait with `expect` keeps the page busy, and Python waits on the page to import.
        self.page.wait_for_function(condition, polling=500, **PATIENTLY)

    def wait_for_autosave(self):
        """Until the stored notebook has what is on screen. The tab's mark comes and goes late."""
        deadline = time.monotonic() + PATIENTLY["timeout"] / 1000
        while not self.page.evaluate(_SAVED):
            assert time.monotonic() < deadline, "The notebook was not saved."
            self.page.wait_for_timeout(200)

    def run_all(self):
        """Run All Cells from the menu, and return the cells when it has ended."""
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.get_by_text("Run All Cells", exact=True).click()
        # Stored outputs look like new ones, so wait for the prompts to turn to stars first.
        running = self.notebook.get_by_text("[*]:")
        expect(running.first).to_be_attached(**PATIENTLY)
        self._until(_NOTHING_RUNS)
        return self.page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")

    def upload(self, *files):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Upload Files").click()
        chooser.value.set_files(files)
        for file in files:
            listed = self.page.locator(".jp-DirListing-item", has_text=file.name)
            expect(listed).to_be_visible(**PATIENTLY)

    def cell(self, text, kind="Code"):
        """Scroll to the first cell whose source holds ``text``."""
        index = self.page.evaluate(
            """async (text) => {
              const notebook = jupyterapp.shell.currentWidget.content;
              const holds = (cell) => cell.model.sharedModel.source.includes(text);
              const at = notebook.widgets.findIndex(holds);
              if (at >= 0) await notebook.scrollToItem(at, "center");
              return at;
            }""",
            text,
        )
        assert index >= 0, f"no cell holds {text!r}"
        return self.notebook.locator(f".jp-{kind}Cell[data-windowed-list-index='{index}']")

    def run(self, cell, code):
        """Type ``code`` in ``cell``, run it, and return what it printed."""
        cell.locator(".cm-content").fill(f"{code}\nprint('ended')")
        cell.locator(".cm-content").press("Control+Enter")
        self._until(_NOTHING_RUNS)
        output = cell.locator(".jp-OutputArea")
        ended = output.get_by_text("ended").or_(output.locator(ERRORS))
        expect(ended.first).to_be_visible(**PATIENTLY)
        return output.inner_text().strip().removesuffix("ended").strip()
