"""The lessons in JupyterLite, in Chromium, with other hosts out of reach."""

import json
import re
import shutil

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

from coursebook import lite, pyodide
from demolib.teaching import packing
from support import LESSONS, ROOT
from support.lite import build, hosted, needs_pyodide
from support.student import ERRORS, PATIENTLY

pytestmark = pytest.mark.browser

LIFE_TABLE, RATES = ROOT / "lessons/life-table.ipynb", ROOT / "lessons/rates.ipynb"
FIRST_CELL = "import numpy as np"


@pytest.fixture
def small_site(site, tmp_path):
    """The site's JupyterLite alone, with the default setting, for a test to change as it likes."""
    shutil.copytree(site / "lite", tmp_path / "site/lite", ignore=shutil.ignore_patterns("python"))
    return build([LIFE_TABLE, RATES], tmp_path / "site")


@pytest.fixture
def without_python(small_site):
    """The address of a site whose Python never arrives. Reading and editing need none."""
    (small_site / "lite/python/packages.json").unlink()
    with hosted(small_site) as (address, _):
        yield address


def invented_tables(folder):
    """One table, as French Excel saves it in CSV and as a workbook."""
    text, workbook = folder / "décès.csv", folder / "deaths.xlsx"
    text.write_bytes("Âge;Décès\r\n0-4;10,5\r\n5-9;20\r\n10 et +;30\r\n".encode("cp1252"))
    table = pd.DataFrame({"Âge": ["0-4", "5-9", "10 et +"], "Décès": [10.5, 20, 30]})
    table.to_excel(workbook, index=False)
    return text, workbook


def printed(cells):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "".join("".join(output.get("text", "")) for output in outputs)


@needs_pyodide
def test_from_the_button_to_a_checked_answer_that_survives_a_reload(site, student, tmp_path):
    page, notebook = student.page, student.notebook
    with hosted(site) as (address, sent):
        page.goto(f"{address}/lessons/life-table.html", wait_until="networkidle")
        assert not [path for path in sent if path.startswith("lite/")]
        button = page.get_by_role("link", name="Run in your browser")
        stated = int(re.search(r"(\d+)\sMB", button.inner_text())[1])
        button.click()
        student.wait_for_python()

        cells = student.run_all()
        stored = re.search(r"e0 = \d+\.\d+ years", printed(nbformat.read(LIFE_TABLE, 4).cells))
        assert stored[0] in printed(cells)
        assert "Run this cell to draw" not in json.dumps(cells)
        expect(notebook.locator(ERRORS)).to_have_count(0)
        measured = sum(size for path, size in sent.items() if path.startswith("lite/")) / 1e6
        print(f"A first visit downloaded {measured:.1f} MB.")
        assert measured == pytest.approx(stated, rel=0.05), "Update lite.FIRST_VISIT_MB."

        figure = student.cell("explore(")
        picture = figure.locator(".widget-html img")
        before = picture.get_attribute("src")
        figure.locator(".noUi-handle").press("ArrowLeft")
        expect(figure.locator(".widget-readout")).to_have_text("0.9")
        expect(picture).not_to_have_attribute("src", before, **PATIENTLY)

        student.upload(*invented_tables(tmp_path))
        code = (
            "import demolib\n"
            "for name in ('décès.csv', 'deaths.xlsx'):\n"
            "    read = demolib.read_table(name, quiet=True)\n"
            "    print(read.age.tolist(), read.iloc[:, -1].sum(), read.columns[-1])"
        )
        lines = student.run(student.cell("life-table-unmoved"), code).splitlines()
        assert lines == ["[0, 5, 10] 60.5 deaths"] * 2

        answer = 'check("life-table-threshold", 13.4)'
        verdict = student.run(student.cell("life-table-threshold"), answer)
        assert verdict == "life-table-threshold: Right."
        student.wait_for_autosave()
        student.reload()
        expect(student.cell("life-table-threshold")).to_contain_text(answer)
    assert student.elsewhere == []


@needs_pyodide
def test_a_new_release_keeps_the_edit_and_brings_the_new_demolib(small_site, student, tmp_path):
    lite.add_python(small_site, pyodide.local())
    with hosted(small_site) as (address, _):
        student.open(address, "rates")
        student.wait_for_python()
        student.cell(FIRST_CELL).locator(".cm-content").fill("mine = 1")
        student.wait_for_autosave()

        revised = tmp_path / RATES.name
        revised.write_bytes(RATES.read_bytes().replace(FIRST_CELL.encode(), b"revised = 2", 1))
        files = packing.own_files([]) | {"demolib/__init__.py": b"RELEASE = 'second'"}
        build([revised], small_site, pyodide.local(), files)

        student.reload()
        student.wait_for_python()
        code = "import demolib; print(demolib.RELEASE)"
        assert student.run(student.cell("mine = 1"), code) == "second"

        student.page.get_by_role("button", name="Get the original").click()
        student.page.get_by_role("button", name="Keep mine and get the original").click()
        expect(student.notebook.get_by_text("revised = 2")).to_be_visible()


def test_download_and_get_the_original_without_losing_work(without_python, student):
    page = student.page
    student.open(without_python, "rates")
    for number in (1, 2):
        student.cell(FIRST_CELL).locator(".cm-content").fill(f"attempt = {number}")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download", exact=True).click()
        assert download.value.suggested_filename == "rates.ipynb"
        mine = nbformat.read(download.value.path(), 4)
        nbformat.validate(mine)
        assert f"attempt = {number}" in [cell.source for cell in mine.cells]

        page.get_by_role("button", name="Get the original").click()
        page.get_by_role("button", name="Keep mine and get the original").click()
        expect(student.notebook.get_by_text(FIRST_CELL)).to_be_visible()

    student.wait_for_autosave()
    student.reload()
    expect(student.notebook.get_by_text(FIRST_CELL)).to_be_visible()
    for number in (1, 2):
        page.locator(".jp-DirListing-item", has_text=f"rates-mine-{number}.ipynb").dblclick()
        expect(student.notebook.get_by_text(f"attempt = {number}")).to_be_visible()


def test_a_revision_is_announced_and_a_failed_fetch_loses_nothing(
    small_site, without_python, student
):
    page = student.page
    student.open(without_python, "rates")
    expect(page.get_by_text("Python could not be downloaded")).to_be_visible()
    student.cell(FIRST_CELL).locator(".cm-content").fill("mine = 1")
    student.wait_for_autosave()
    expect(page.get_by_text("has been revised")).to_have_count(0)

    config = small_site / "lite/jupyter-lite.json"
    config.write_text(re.sub(r'(rates.ipynb": ")\w+', r"\1later", config.read_text()))
    (small_site / "lite/files/lessons/rates.ipynb").unlink()
    student.context.new_cdp_session(page).send("Network.clearBrowserCache")
    student.page.reload()
    page.get_by_role("button", name="Get the new one").click()
    page.get_by_role("button", name="Keep mine and get the original").click()
    expect(page.get_by_text("Your work is unchanged")).to_be_visible()
    student.reload()
    expect(student.notebook.get_by_text("mine = 1")).to_be_visible()


def test_folds_links_and_myst(without_python, student):
    page, notebook = student.page, student.notebook
    student.open(without_python, "life-table")
    with student.context.expect_page() as opened:
        notebook.get_by_role("link", name="life table", exact=True).first.click()
    opened.value.wait_for_url(f"{without_python}/book/glossary.html#life-table")
    opened.value.close()

    stored = student.cell('check("life-table-gain"').locator(".jp-OutputArea")
    expect(stored).to_contain_text("yet. life-table-gain")
    solution = student.cell("Solution to exercise 6", "Markdown").locator("details")
    formula = solution.locator("mjx-container").first
    expect(formula).to_be_attached()
    expect(formula).to_be_hidden()
    solution.locator("summary").click()
    expect(formula).to_be_visible()
    assert not re.search(r"\$|\\,|key\(", solution.inner_text())

    cell = student.cell("# The life table", "Markdown")
    cell.get_by_role("heading").dblclick()
    cell.locator(".cm-content").fill(":::{note}\nH{sub}`2`O and $e_0$. [Rates](rates.ipynb)\n:::")
    cell.locator(".cm-content").press("Shift+Enter")
    expect(cell.locator("aside sub")).to_have_text("2")
    expect(cell.locator("aside .katex")).to_be_visible()
    cell.get_by_role("link", name="Rates").click()
    expect(page.locator(".lm-TabBar-tab", has_text="rates.ipynb")).to_be_visible()


def test_every_lesson_has_a_button_to_the_same_file(site):
    for lesson in LESSONS:
        page = (site / f"lessons/{lesson.stem}.html").read_text(encoding="utf-8")
        path = re.search(r'run-in-browser" href="\.\./lite/[^"]*path=([^"]+)', page)[1]
        assert (site / "lite/files" / path).read_bytes() == lesson.read_bytes()


def test_from_disk_the_button_leads_to_an_explanation(site, student):
    student.page.goto((site / "lessons/life-table.html").as_uri())
    button = student.page.get_by_role("link", name="Run in your browser")
    expect(button).to_contain_text("not from a file on disk")
    button.click()
    expect(student.page.locator(":target")).to_contain_text("python make.py serve")
