"""One visit to each page of the site, from disk: its controls, its text, and then on a phone."""

import ast
import json
import re

import pytest
from playwright.sync_api import expect

from demolib.exercises import answer_key
from demolib.exercises.checking import judge
from demolib.teaching import course, units
from support import PAGES, ROOT, stored_key
from support.pages import (
    LOOKS,
    PHONE,
    broken_links,
    grave_faults,
    load_everything,
    thin_out,
    watched_page,
)

pytestmark = pytest.mark.browser

PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, dt, mjx-container").forEach((node) => node.remove());
  return article.textContent;
}"""

SUBMIT = """(typed) => Object.entries(typed).map(([id, attempts]) => attempts.map((text) => {
  const form = document.querySelector(`form[data-id="${id}"]`);
  form.elements[0].value = text;
  form.requestSubmit();
  return form.querySelector("[role=status]").textContent;
}))"""

LOADED = """async (image) => {
  await image.decode();
  const slider = document.activeElement;
  return [image.src, slider.nextElementSibling.textContent, JSON.parse(slider.dataset.labels)];
}"""


@pytest.fixture(scope="session")
def tab(browser):
    """One tab for all the pages, as a reader has: MathJax is then compiled once."""
    with browser.new_context(has_touch=True) as context:
        yield watched_page(context)


@pytest.mark.parametrize("name", [*PAGES, "search", "genindex"])
def test_page(site, tab, name):
    page = tab
    page.goto("about:blank")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.emulate_media(color_scheme="light")
    page.problems.clear()
    page.goto((site / f"{name}.html").as_uri())
    lesson = name.removeprefix("lessons/") if name.startswith("lessons/") else None
    if lesson:
        solutions_are_folded_until_asked_for(page)
    load_everything(page)
    if lesson:
        every_slider_changes_its_figure_by_keyboard(page, site, lesson)
        each_box_says_what_check_says(page, lesson)

    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-mtext[style*=red]").count() == 0, "an unknown TeX command"
    if name in PAGES:
        assert not re.search(r"\$|\\[a-z(\[]|```|:::|\]\(|\*\*\w+\*\*", page.evaluate(PROSE))
    if name in PAGES[:-1]:
        following = page.eval_on_selector("a.right-next", "link => link.href")
        assert following == (site / f"{PAGES[PAGES.index(name) + 1]}.html").as_uri()
    assert page.evaluate("[...document.images].every((i) => i.naturalWidth && i.alt)")
    assert broken_links(page, site) == []
    thin_out(page)
    assert grave_faults(page) == []

    if name in PAGES:
        page.set_viewport_size(PHONE)
        page.emulate_media(color_scheme="dark")
        page.wait_for_function("document.documentElement.dataset.theme === 'dark'")
        assert grave_faults(page, LOOKS) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        # The theme clips what overflows, so a page can lose text without scrolling.
        assert page.eval_on_selector("article", "a => a.scrollWidth <= a.clientWidth + 1")
    assert page.problems == []


def solutions_are_folded_until_asked_for(page):
    folds = page.locator("details:has(> summary:has-text('Solution to exercise'))")
    seen = "all => all.map((fold) => fold.querySelector('p').checkVisibility())"
    exercises = page.locator("h3", has_text="Exercise").count()
    assert exercises and folds.evaluate_all(seen) == [False] * exercises
    folds.first.locator("summary").click()
    expect(folds.first.locator("p").first).to_be_visible()


def every_slider_changes_its_figure_by_keyboard(page, site, lesson):
    """The lesson's code says which sliders there must be."""
    code = units.code(course.read(ROOT / f"lessons/{lesson}.ipynb"))
    calls = [
        n for _, source in code for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Call)
    ]
    wanted = [
        [word.arg.replace("_", " ") for word in call.keywords if word.arg not in ("alt", "caption")]
        for call in calls
        if ast.unparse(call.func) == "explore"
    ]
    panels = page.locator(".sliders").all()
    assert (
        wanted and [panel.locator("label > span").all_text_contents() for panel in panels] == wanted
    )
    for panel in panels:
        picture = panel.locator("+ figure img")
        for frame in json.loads(panel.get_attribute("data-frames")):
            assert (site / "lessons" / frame).is_file()
        for slider in panel.locator("input").all():
            slider.press("End")
            page.keyboard.press("Home")
            first, *_ = picture.evaluate(LOADED)
            page.keyboard.press("ArrowRight")
            second, shown, labels = picture.evaluate(LOADED)
            # A frame is named by its content.
            assert "_frames" in first and second != first and shown == labels[1]


def each_box_says_what_check_says(page, lesson):
    key = {i: e for i, e in stored_key(lesson).items() if not isinstance(e["value"], list)}
    typed = {exercise: attempts(entry) for exercise, entry in key.items()}
    for exercise, said in zip(key, page.evaluate(SUBMIT, typed), strict=True):
        assert said == [judge(key[exercise], text).message for text in typed[exercise]]
        assert "Right." in said


def attempts(entry):
    if "choices" in entry:
        return ["", *entry["choices"]]
    value, within = entry["value"], entry["within"]
    numbers = [rule["value"] for rule in answer_key.rules(entry)]
    numbers += [value + k * within for k in (-1.1, -0.9, 0.9, 1.1, 5)]
    typed = [f"{x:,.6f}".replace(",", " ").replace(".", ",") for x in numbers]
    typed += [f"{value:,.3f}", f"{value:,.0f}", f"{value:e}", f"{value} %", f"{value}‰"]
    typed += [f"{value} {unit}" for unit in ("ans", "months", "pour mille", "millions", "k")]
    typed += [
        f"x = {value}",
        f"{2 * value}/2",
        f"{value / 100} × 10²",
        f"{value:,.0f}".replace(",", "."),
    ]
    return [
        *typed,
        "",
        "...",
        "1 2",
        "1.250,5",
        "1.250.000",
        "− 3",
        "0x10",
        "Infinity",
        "1e999",
    ]


def test_the_slider_check_fails_on_a_page_that_has_lost_its_slider(site, new_page):
    page = new_page()
    page.goto((site / "lessons/growth.html").as_uri())
    page.eval_on_selector(".sliders", "panel => panel.remove()")
    with pytest.raises(AssertionError):
        every_slider_changes_its_figure_by_keyboard(page, site, "growth")
