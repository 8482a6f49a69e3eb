"""Every page of the built site, in Chromium, from disk and from a server."""

import functools
import http.server
import re
import threading
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from demolib import datasets
from support import LESSONS, ROOT

pytestmark = pytest.mark.browser

PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}

PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, dt, mjx-container").forEach((node) => node.remove());
  return article.textContent;
}"""

LOAD_PICTURES = """() => Promise.all([...document.images].map((image) => {
  image.loading = "eager";
  return image.decode();
}))"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def server(site):
    """The site under a sub-path, as GitHub Pages would serve it."""
    handler = functools.partial(QuietHandler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}/{site.name}"
        httpd.shutdown()


def visit(page, address):
    page.goto(address)
    page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
    page.evaluate(LOAD_PICTURES)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")


def grave_faults(page):
    """What axe-core rates serious or critical."""
    page.wait_for_timeout(400)  # The theme lets the keyboard into what scrolls after a delay.
    # Preloading serves rules on sound and rotation. Its requests would count as the page's errors.
    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response
    return [
        f"{fault['id']}: {node['html'][:200]}"
        for fault in found["violations"]
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


def test_axe_sees_a_fault(server, new_page):
    page = new_page()
    visit(page, f"{server}/book/running.html")
    page.eval_on_selector("article p", "p => p.style.color = '#ccc'")
    assert grave_faults(page)[0].startswith("color-contrast")


@pytest.mark.parametrize("name", [*PAGES, "search", "genindex"])
def test_page_from_disk(site, new_page, name):
    page = new_page()
    visit(page, (site / f"{name}.html").as_uri())

    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-mtext[style*=red]").count() == 0, "an unknown TeX command"
    if name in PAGES:
        assert not re.search(r"\$|\\[a-z(\[]|```|:::|\]\(|\*\*\w+\*\*", page.evaluate(PROSE))
    assert page.evaluate("[...document.images].every((i) => i.naturalWidth && i.alt)")

    for link in set(page.eval_on_selector_all("a[href]", "all => all.map((a) => a.href)")):
        parts = urlsplit(link)
        if parts.scheme == "file":
            target = Path(url2pathname(parts.path))
            assert target.is_file() and target.is_relative_to(site), link
            if parts.fragment:
                assert f'id="{unquote(parts.fragment)}"' in target.read_text("utf-8"), link
    assert grave_faults(page) == []
    assert page.problems == []


def test_the_side_menus_in_the_dark(server, new_page):
    """They are the same on every page, and a phone hides them."""
    page = new_page(color_scheme="dark")
    visit(page, f"{server}/lessons/life-table.html")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert grave_faults(page) == []


@pytest.mark.parametrize("name", PAGES)
def test_page_on_a_phone_in_the_dark(server, new_page, name):
    page = new_page(color_scheme="dark", **PHONE)
    visit(page, f"{server}/{name}.html")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    # The theme clips what overflows, so a page can lose text without scrolling.
    assert page.eval_on_selector("article", "a => a.scrollWidth <= a.clientWidth + 1")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert grave_faults(page) == []
    assert page.problems == []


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


def test_from_the_front_page_through_the_lessons(site, new_page):
    page = new_page()
    page.goto((site / "index.html").as_uri())
    page.get_by_role("link", name="Start the first lesson").click()
    lessons = [name for name in PAGES if name.startswith("lessons/")]
    for name in lessons:
        page.wait_for_url(f"**/{name}.html")
        page.locator("a.right-next").click()
    page.locator("a.left-prev").click()
    page.wait_for_url(f"**/{lessons[-1]}.html")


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
