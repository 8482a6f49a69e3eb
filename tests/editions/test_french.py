"""The French that exists: it passes the gates, and can be read and run."""

import json
import re
import sys

import pytest
from playwright.sync_api import expect

from coursebook import edition, pyodide
from demolib import check, life_table, table
from demolib.core import language
from demolib.teaching import catalogues, cli, course, editions
from support import ROOT
from support.lite import hosted, needs_pyodide
from support.pages import broken_links
from support.student import ERRORS


@pytest.fixture
def french():
    with language.using("fr"):
        yield


@pytest.fixture(scope="session")
def preview(site, once):
    once("preview", sys.executable, "-m", "coursebook.edition", "fr")
    return ROOT / edition.PREVIEW


@pytest.mark.parametrize("code", [folder.name for folder in language.folder().iterdir()])
def test_no_entry_is_missing_stale_or_unfaithful(code):
    assert list(editions.Edition(ROOT, code).faults()) == []


def test_french_typography():
    for file in (language.folder() / "fr").glob("*.po"):
        for entry in (entry for entry in catalogues.load("fr", file.stem) if entry.id):
            prose = re.sub(
                r"\$[^$]+\$|`[^`]+`|\]\([^)]*\)|\{[^{}]*\}|\S*[=(]\S*|BY 4\.0", "…", entry.string
            )
            assert not re.search(r"[^\u202f][;!?]|[^\u00a0][:%»]|«[^\u00a0]|\d\.\d", prose), prose
            # Before a link or italics, Sphinx turns a straight apostrophe into a closing quote.
            assert not re.search(r"\w'[\[*`$]", entry.string), entry.string


@pytest.mark.parametrize(
    ("exercise", "answer", "said"),
    [
        ("probability", "0,314", "Exact."),
        ("probability", 0.0743, "Pas encore. C'est le taux."),
        ("probability", 314, "pour mille"),
        ("unmoved", "mode", "Exact."),
        ("unmoved", "Mediane", "la moitié de la génération"),
        ("unmoved", "median", "la moitié de la génération"),
        ("unmoved", "max", "'moyenne', 'médiane', 'mode'"),
        ("survivors", [1, 2], "100 nombres"),
    ],
)
def test_check_speaks_french(french, exercise, answer, said):
    assert said in check(f"life-table-{exercise}", answer).message


def test_tables_and_errors_speak_french_and_change_no_data(french, capsys):
    counts = {"deaths": 12345.678, "<b>mine</b>": 1.5}
    table(counts, 1)
    assert capsys.readouterr().out.split() == ["décès", "12", "345,7", "<b>mine</b>", "1,5"]
    assert list(counts) == ["deaths", "<b>mine</b>"]
    with pytest.raises(ValueError, match="qx vaut 12 à l'âge 0"):
        life_table(qx={0: 12, 1: 1})


def test_an_unknown_language_is_refused(tmp_path, capsys):
    with pytest.raises(ValueError, match="Choose one of: en, fr"):
        language.set_language("french")
    with pytest.raises(SystemExit, match="1"):
        cli.main(["copy", str(tmp_path / "copy"), "--language", "xx"])
    assert "Choose one of: en, fr" in capsys.readouterr().err and not (tmp_path / "copy").exists()


@pytest.mark.slow
def test_a_french_handout(tmp_path, capsys):
    lessons = ["--lessons", "rates", "life-table"]
    cli.main(["copy", str(tmp_path), "--language", "fr", "--no-solutions", *lessons])
    assert "has 1 of these 2 lessons" in capsys.readouterr().out
    text = (tmp_path / "lessons/life-table.ipynb").read_text(encoding="utf-8")
    assert "e0 = 74.76 ans" in text and "Corrigé" not in text and "<!-- key" not in text
    assert course.about(tmp_path / "lessons/life-table.ipynb").title == "La table de mortalité"
    assert course.about(tmp_path / "lessons/rates.ipynb").title == "Rates and probabilities"


def test_it_is_not_published(site, preview):
    assert not list(site.glob("**/fr/**/life-table.*")) and not (site / "fr").exists()
    assert (preview / "fr/lessons/life-table.html").exists()


def test_the_page_its_slider_and_its_boxes(preview, new_page):
    page = new_page(viewport={"width": 375, "height": 700})
    page.goto((preview / "fr/lessons/life-table.html").as_uri())
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    expect(page.locator("#abridged-tables h2")).to_contain_text("Les tables abrégées")
    expect(page.locator("footer.bd-footer-content")).to_contain_text("modèle de langue")
    slider = page.get_by_role("slider", name="multiplier par")
    slider.press("Home")
    expect(slider.locator("+ output")).to_have_text("0,5")
    expect(page.locator("img[src*=_frames]")).to_have_js_property("naturalWidth", 780)

    box = page.locator("form[data-id=life-table-rate]")
    box.get_by_role("textbox").fill("0,314")
    box.get_by_role("button", name="Vérifier").click()
    expect(box.get_by_role("status")).to_contain_text("C'est le quotient.")
    choice = page.locator("form[data-id=life-table-unmoved]")
    choice.get_by_role("combobox").select_option(label="moyenne")
    choice.get_by_role("button").click()
    expect(choice.get_by_role("status")).to_contain_text("Chaque enfant sauvé")

    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert broken_links(page, preview) == [] and page.problems == []


@needs_pyodide
def test_the_notebook_runs_in_the_browser_and_only_pyodide_comes_from_elsewhere(preview, student):
    """Starting Python is slow, so this also tries the default source, answered from our copy."""
    official, local = "https://cdn.jsdelivr.net/pyodide/v314.0.3/full/", pyodide.local()
    packages = json.loads((preview / "lite/python/packages.json").read_text())
    student.context.route(
        re.compile(r"/python/packages\.json$"),
        lambda route: route.fulfill(json=packages | {"pyodide": pyodide.OFFICIAL}),
    )
    student.context.route(
        f"{official}*",
        lambda route: route.fulfill(
            path=local / route.request.url.removeprefix(official),
            content_type="application/wasm" if route.request.url.endswith(".wasm") else None,
            headers={"Access-Control-Allow-Origin": "*"},
        ),
    )
    with hosted(preview) as (address, _):
        student.page.goto(f"{address}/fr/lessons/life-table.html")
        student.page.get_by_role("link", name="Exécuter dans le navigateur").click()
        student.wait_for_python()
        expect(student.page.get_by_role("button", name="Reprendre l'original")).to_be_visible()
        # The build has run all of it. What differs here is how the catalogues travel.
        code = 'from demolib import check, set_language; set_language("fr")\n'
        code += 'check("life-table-rate", 0.314)'
        assert "C'est le quotient." in student.run(student.cell("set_language"), code)
        expect(student.notebook.locator(ERRORS)).to_have_count(0)
        path = student.page.evaluate("jupyterapp.shell.currentWidget.context.path")
        assert path == "fr/lessons/life-table.ipynb"
    assert f"{official}pyodide.asm.wasm" in student.elsewhere
    assert [url for url in student.elsewhere if not url.startswith(official)] == []
