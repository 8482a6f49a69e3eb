"""What all pages share, from a server: menus, search and downloads."""

import functools
import http.server
import re
import threading
from importlib import import_module
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import demolib
from demolib import datasets
from demolib.teaching import course
from support import LESSONS, PAGES, ROOT, pages
from support.pages import grave_faults

pytestmark = pytest.mark.browser

FUNCTIONS = {name for name in demolib.__all__ if callable(getattr(demolib, name))}
PHONE = {"viewport": pages.PHONE, "has_touch": True}


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def server(site):
    """The site under a sub-path, as GitHub Pages would serve it."""
    handler = functools.partial(QuietHandler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}/{site.name}"
        httpd.shutdown()


def visit(page, address):
    page.goto(address)
    pages.load_everything(page)


def test_axe_sees_a_fault(server, new_page):
    page = new_page()
    visit(page, f"{server}/book/running.html")
    page.eval_on_selector("article section section p", "p => p.style.color = '#ccc'")
    assert grave_faults(page)[0].startswith("color-contrast")


@pytest.mark.parametrize(
    ("device", "name"), [({}, "lessons/sources-of-data"), (PHONE, "book/running")]
)
def test_the_menus_in_the_dark(server, new_page, device, name):
    """They are the same on every page, and differ by device. Here nothing is thinned out."""
    page = new_page(color_scheme="dark", **device)
    visit(page, f"{server}/{name}.html")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert grave_faults(page) == [] and page.problems == []


def test_the_text_needs_no_picture_and_frames_wait_for_their_slider(server, new_page):
    page, asked = new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.route("**/_images/*", lambda route: None)  # They never arrive.
    page.goto(f"{server}/lessons/life-table.html", wait_until="domcontentloaded")
    for part in (".math mjx-container", ".sliders", "form.answer"):
        page.locator(part).first.scroll_into_view_if_needed()
        expect(page.locator(part).first).to_be_visible()
    assert not [url for url in asked if re.search("_frames|searchindex|fontawesome.js", url)]


def test_the_menu_opens_on_a_phone(server, new_page):
    page = new_page(**PHONE)
    page.goto(f"{server}/book/index.html")
    page.locator(".primary-toggle:visible").tap()
    page.locator(".bd-sidebar-primary a:visible", has_text="The life table").tap()
    expect(page.locator("h1").last).to_contain_text("The life table")


def test_from_the_front_page_to_the_next_lesson_and_back(site, new_page):
    page = new_page()
    page.goto((site / "index.html").as_uri())
    page.get_by_role("link", name="Start the first lesson").click()
    first, second = [name for name in PAGES if name.startswith("lessons/")][:2]
    for name, link in [(first, "a.right-next"), (second, "a.left-prev")]:
        page.wait_for_url(f"**/{name}.html")
        page.locator(link).click()
    page.wait_for_url(f"**/{first}.html")


@pytest.mark.parametrize("from_disk", [True, False])
def test_search(site, server, new_page, from_disk):
    page = new_page()
    page.goto(f"{site.as_uri() if from_disk else server}/search.html?q=radix")
    expect(page.locator("#search-results a[href*='lessons/life-table']").first).to_be_visible()
    page.wait_for_load_state("networkidle")
    assert page.problems == []


def test_the_download_is_the_lesson_itself(site, server, new_page):
    for lesson in LESSONS:
        assert (site / "_sources/lessons" / lesson.name).read_bytes() == lesson.read_bytes()
    page, lesson = new_page(), LESSONS[0]
    page.goto(f"{server}/lessons/{lesson.stem}.html")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the notebook").click()
    assert download.value.suggested_filename == lesson.name
    assert Path(download.value.path()).read_bytes() == lesson.read_bytes()


def test_the_data_page_lists_every_dataset(site):
    html = (site / "book/data.html").read_text(encoding="utf-8")
    assert html.count("<strong>Licence.</strong>") == len(datasets.catalogue())


def test_the_front_page_has_each_lessons_card(site):
    soup = BeautifulSoup((site / "book/index.html").read_text(encoding="utf-8"), "html.parser")
    cards = {card.a["href"]: card.select_one(".sd-card-text") for card in soup.select(".sd-card")}
    assert list(cards) == [f"../lessons/{path.stem}.html" for path in course.lessons(ROOT)]
    assert cards["../lessons/rates.html"].text.startswith("Ten deaths: out of how many?")


def test_the_french_index_leads_to_every_entry_of_the_glossary(site):
    soup = BeautifulSoup((site / "book/glossary.html").read_text(encoding="utf-8"), "html.parser")
    rows = {row.td.text: row.a["href"] for row in soup.select("#du-francais-a-l-anglais tbody tr")}
    links = {link["href"] for link in soup.select("#du-francais-a-l-anglais tbody a")}
    assert links == {f"#{entry['id']}" for entry in soup.select("#english-to-french > section")}
    assert rows["promotion"] == "#cohort" and rows["taux de masculinité"] == "#sex-ratio"
    assert list(rows).index("actuaire") < list(rows).index("âge exact") < list(rows).index("col")


def test_the_reference_has_what_is_exported_and_no_helper(site):
    html = "".join(page.read_text(encoding="utf-8") for page in site.glob("book/api-*.html"))
    entries = set(re.findall(r'<dt class="sig sig-object py" id="([\w.]+)"', html))
    listed = {entry.rpartition(".")[2] for entry in entries}
    assert set(demolib.__all__) - listed == {"datasets", "lexis"}
    for folder in ("data", "dynamics", "fertility", "mortality", "species", "structure"):
        for name in import_module(f"demolib.{folder}").__all__:
            path = f"demolib.{folder}.{name}"
            named = {entry.removeprefix("demolib.") for entry in entries}
            exported = any(getattr(demolib, n).__module__ == path for n in named & FUNCTIONS)
            assert exported or any(f"{entry}.".startswith(f"{path}.") for entry in entries), path
    helpers = r"read_(?!table)|check_|entry_values|equal_groups|integrate|stop_at|difference"
    assert [name for name in listed if re.match(helpers, name)] == []
    assert 'id="demolib.laws.hazard"' in html, "a released anchor"
