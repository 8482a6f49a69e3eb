"""A lesson in a real JupyterLab: in an environment made as Binder makes it."""

import json
import secrets
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from support import copy_of_checkout, fresh_environment, install, readers_environment, run

pytestmark = [pytest.mark.browser, pytest.mark.install]

# The Jupyter packages of repo2docker 2026.4.0's locked environment for Python 3.11.
ON_BINDER = (
    "notebook==7.4.7 jupyterlab==4.4.9 jupyterlab-server==2.27.3 jupyter-server==2.17.0 "
    "jupyter-client==8.6.3 ipykernel==7.0.1 ipython==9.6.0 ipywidgets==8.1.7 "
    "jupyterlab-widgets==3.0.15 nbclient==0.10.2 nbconvert==7.16.6"
)


@pytest.fixture
def lab(browser, tmp_path):
    """The address of the life-table lesson in a running JupyterLab."""
    course = copy_of_checkout(tmp_path / "course")
    wanted = (course / "runtime.txt").read_text().strip()
    if wanted != "python-{}.{}".format(*sys.version_info):
        pytest.skip(f"Binder uses {wanted}")
    programs = fresh_environment(tmp_path / "env")
    for step in (ON_BINDER, "-r requirements.txt", "."):
        install(programs, *step.split(), cwd=course)
    assert "No broken requirements" in run(programs / "pip", "check")
    assert run(programs / "jupyter-lab", "--version").strip() == "4.4.9"

    # Have JupyterLab draw every cell, and not only those on screen.
    tracker = tmp_path / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    tracker.parent.mkdir(parents=True)
    tracker.write_text('{"windowingMode": "none"}')
    token = secrets.token_hex()
    environment = readers_environment(
        JUPYTER_TOKEN=token,
        JUPYTER_CONFIG_DIR=tmp_path / "config",
        JUPYTER_DATA_DIR=tmp_path / "data",
        JUPYTER_RUNTIME_DIR=tmp_path / "runtime",
        JUPYTERLAB_SETTINGS_DIR=tmp_path / "settings",
        JUPYTERLAB_WORKSPACES_DIR=tmp_path / "workspaces",
    )
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--LabApp.news_url=None"]
    options += ["--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command = [programs / "python", "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=course, env=environment) as server:
        try:
            deadline = time.monotonic() + 300
            while not list(tmp_path.glob("runtime/jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            url = json.loads(next(tmp_path.glob("runtime/jpserver-*.json")).read_text())["url"]
            yield f"{url}lab/tree/lessons/life-table.ipynb?token={token}"
        finally:
            server.terminate()


def test_a_lesson_renders_runs_and_its_slider_redraws(lab, new_page):
    page = new_page(viewport={"width": 1300, "height": 900})
    page.goto(lab)
    patiently = {"timeout": 120_000}
    expect(page.get_by_role("heading", name="The life table")).to_be_visible(**patiently)
    expect(page.get_by_text("| Idle")).to_be_visible(**patiently)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()

    notebook = page.locator(".jp-Notebook")
    figures = notebook.locator(".jp-OutputArea figure img")
    expect(figures).to_have_count(6, **patiently)
    expect(notebook.get_by_text("[*]:")).to_have_count(0, **patiently)
    expect(notebook.get_by_text("e0 = 74.76 years")).to_be_visible()
    assert notebook.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert notebook.locator("mjx-container").count() > 50
    assert notebook.locator("mjx-merror").count() == 0

    # After Run All the solutions are still folded, and their keys are not on the page.
    solution = notebook.locator("details").first
    expect(solution.get_by_text("q = 0.314")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.get_by_text("q = 0.314")).to_be_visible()
    assert "mistakes" not in solution.inner_text()

    picture = notebook.locator(".widget-html img")
    before = picture.get_attribute("src")
    notebook.locator(".noUi-handle").press("ArrowLeft")
    expect(notebook.locator(".widget-readout")).to_have_text("0.9")
    expect(picture).not_to_have_attribute("src", before, **patiently)

    cell = notebook.locator(".jp-CodeCell", has_text="life-table-threshold")
    cell.locator(".cm-content").fill('check("life-table-threshold", 13.4)')
    cell.locator(".cm-content").press("Control+Enter")
    expect(cell.locator(".jp-OutputArea")).to_have_text("life-table-threshold: Right.", **patiently)
    assert [problem for problem in page.problems if not problem.startswith("console")] == []
