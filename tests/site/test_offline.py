"""The course with no connection: the PDF, and the site as a zip."""

import re
import subprocess
import sys
import zipfile

import pypdfium2
import pytest
from playwright.sync_api import expect
from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE as IMAGE
from pypdfium2.raw import FPDF_PAGEOBJ_TEXT as TEXT

import pdf
import zip_site
from coursebook import downloads
from demolib.teaching import course, solutions
from support import LESSONS, ROOT, readers_environment, run


@pytest.fixture(scope="module")
def pages(site):
    """Each page's text, and how far its ink reaches to the left and to the right, in points."""
    if missing := pdf.missing_packages():
        pytest.skip(f"The PDF needs {missing}.")
    run(sys.executable, "tools/pdf.py")
    found = []
    for page in pypdfium2.PdfDocument(ROOT / downloads.FOLDER / downloads.PDF):
        ink = [mark.get_bounds() for mark in page.get_objects([TEXT, IMAGE], max_depth=1)]
        reach = min(box[0] for box in ink), page.get_width() - max(box[2] for box in ink)
        found.append((page.get_textpage().get_text_bounded().replace("\r", ""), *reach))
    return found


@pytest.mark.xdist_group("pdf")
def test_nothing_in_the_pdf_runs_off_the_margin(pages):
    # The margins are an inch, or 72 points.
    assert [n for n, (_, *margins) in enumerate(pages, start=1) if min(margins) < 69] == []


@pytest.mark.xdist_group("pdf")
def test_the_pdf_holds_every_lesson_figure_slider_and_solution(pages):
    text = "\n".join(page[0] for page in pages)
    contents = text[: text.index("How long do people live?")]
    cells = [cell for lesson in LESSONS for cell in course.read(lesson).cells]
    code = "\n".join(
        "\n".join(solutions.code_blocks(cell.source))
        if cell.cell_type == "markdown"
        else cell.source
        for cell in cells
    )
    for lesson in LESSONS:
        title = course.read(lesson).cells[0].source.splitlines()[0].removeprefix("# ")
        assert title.replace("'", "’") in contents
    assert len(re.findall(r"^Fig\. \d+\.\d+:", text, re.M)) == len(
        re.findall(r"^ *(show|explore)\(", code, re.M)
    )
    assert re.sub(r"-?\s+|\x02", "", text).count("Astillofthefigure") == code.count("\nexplore(")
    assert len(re.findall(r"^Solution to exercise \d$", text, re.M)) == sum(
        solutions.tagged(cell, "solution") for cell in cells
    )
    assert not re.search(r"\\frac|\\sum|<details|key\(\"", text)


def test_a_line_off_the_margin_or_a_missing_glyph_is_a_fault():
    log = (
        "Overfull \\hbox (0.4pt too wide) in paragraph at lines 1--2\n[]slight\n"
        "Overfull \\hbox (31.5pt too wide) in paragraph at lines 7--8\n[]plain to see\n"
        "Missing character: There is no λ (U+03BB) in font x!\n"
    )
    glyph, line = pdf.faults(log)
    assert "λ" in glyph and "plain to see" in line


def test_a_missing_system_package_is_named(tmp_path):
    command = [sys.executable, ROOT / "tools/pdf.py"]
    done = subprocess.run(command, env=readers_environment(PATH=tmp_path), capture_output=True)
    assert done.returncode == 1 and b"apt-get install texlive-xetex latexmk" in done.stderr


@pytest.mark.browser
def test_the_zip_works_wherever_it_is_unpacked(site, new_page, tmp_path):
    zip_site.pack(site, tmp_path / "site.zip")
    with zipfile.ZipFile(tmp_path / "site.zip") as archive:
        archive.extractall(tmp_path / "clé USB")
    page = new_page(offline=True)
    page.goto((tmp_path / "clé USB/demography/index.html").as_uri())
    # index.html only redirects, and the slider's script starts when its page has loaded.
    page.wait_for_url("**/book/index.html")
    page.locator(".bd-sidebar-primary a", has_text="The life table").first.click()
    page.wait_for_url("**/lessons/life-table.html")
    expect(page.locator(".math mjx-container").first).to_be_visible()
    page.locator(".sliders input").first.press("End")
    frame = page.locator("img[src*=_frames]")
    frame.scroll_into_view_if_needed()
    expect(frame).to_have_js_property("naturalWidth", 780)
    assert page.problems == []


def test_a_zip_neither_holds_nor_offers_the_one_before(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / downloads.ZIP).write_text("old")
    (tmp_path / "site/index.html").write_text('<p class="offer-zip">zip</p><p>text</p>')
    zip_site.pack(tmp_path / "site", tmp_path / "new.zip")
    with zipfile.ZipFile(tmp_path / "new.zip") as archive:
        assert [archive.read(name) for name in archive.namelist()] == [b"<p>text</p>"]
