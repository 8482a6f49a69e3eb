"""Sliders, answer boxes and folded solutions, in Chromium, with no kernel."""

import json

import pytest
from playwright.sync_api import expect

from demolib.exercises import answer_key
from demolib.exercises.checking import judge
from support import LESSONS, stored_key

pytestmark = pytest.mark.browser
each_lesson = pytest.mark.parametrize("lesson", [path.stem for path in LESSONS])


@pytest.fixture
def open_lesson(site, new_page):
    def open_page(lesson, **options):
        page = new_page(**options)
        page.goto((site / f"lessons/{lesson}.html").as_uri())
        return page

    return open_page


def look(picture):
    # A picture loads only near the screen, and until then `decode` would wait without limit.
    picture.scroll_into_view_if_needed()
    expect(picture).to_have_js_property("complete", True, timeout=30_000)
    picture.evaluate("image => image.decode()")
    expect(picture).to_have_css("opacity", "1")
    return picture.screenshot()


@each_lesson
def test_every_slider_changes_its_figure_by_keyboard(site, open_lesson, lesson):
    page = open_lesson(lesson)
    for panel in page.locator(".sliders").all():
        picture = panel.locator("+ figure img")
        for frame in json.loads(panel.get_attribute("data-frames")):
            assert (site / "lessons" / frame).is_file()
        for slider in panel.get_by_role("slider").all():
            slider.press("End")
            slider.press("Home")
            first = look(picture)
            slider.press("ArrowRight")
            assert look(picture) != first
            label = json.loads(slider.get_attribute("data-labels"))[1]
            expect(slider.locator("+ output")).to_have_text(label)
    assert page.problems == []


def test_a_slider_follows_a_finger(open_lesson):
    page = open_lesson("life-table", viewport={"width": 375, "height": 700}, has_touch=True)
    picture, slider = page.locator(".sliders + figure img"), page.get_by_role("slider")
    before = look(picture)
    slider.tap(position={"x": 3, "y": 20})
    expect(slider.locator("+ output")).to_have_text("0.5")
    assert look(picture) != before


def test_three_sliders_pick_the_frame_that_python_drew_for_them(open_lesson):
    page = open_lesson("lexis-diagram")
    for name, step in {"cohort": 1, "year": 3, "age": 0}.items():
        page.get_by_role("slider", name=name).fill(str(step))
    frames = json.loads(page.locator(".sliders").get_attribute("data-frames"))
    expect(page.locator(".sliders + figure img")).to_have_attribute("src", frames[16 + 12])


def test_a_box_accepts_rejects_and_keeps_text_as_text(open_lesson):
    page = open_lesson("life-table")
    box = page.locator("form[data-id=life-table-probability]")
    for typed, said in [
        ("0,314", "Right."),
        ("0.0743", "That is the rate"),
        ("314", "per thousand"),
        ("", "Not attempted"),
        ("<b id='typed'>0.314</b>", "cannot be read"),
    ]:
        box.get_by_role("textbox").fill(typed)
        box.get_by_role("textbox").press("Enter")
        expect(box.get_by_role("status")).to_contain_text(said)
    assert page.locator("#typed").count() == 0

    choice = page.locator("form[data-id=life-table-unmoved]")
    choice.get_by_role("combobox").select_option("mode")
    choice.get_by_role("button").click()
    expect(choice.get_by_role("status")).to_have_text("Right.")
    assert page.problems == []


def attempts(entry):
    if "choices" in entry:
        return ["", *entry["choices"]]
    value, within = entry["value"], entry["within"]
    numbers = [rule["value"] for rule in answer_key.rules(entry)]
    numbers += [value + k * within for k in (-1.1, -0.9, 0.9, 1.1, 5)]
    typed = [f"{x:,.6f}".replace(",", " ").replace(".", ",") for x in numbers]
    typed += [f"{value:,.3f}", f"{value:,.0f}", f"{value:e}", f"{value} %", f"{value}‰"]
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


@each_lesson
def test_each_box_says_what_check_says(open_lesson, lesson):
    page = open_lesson(lesson)
    for exercise, entry in stored_key(lesson).items():
        if not isinstance(entry["value"], list):
            said = page.locator(f"form[data-id={exercise}]").evaluate(
                """(form, attempts) => attempts.map((typed) => {
                  form.elements[0].value = typed;
                  form.requestSubmit();
                  return form.querySelector("[role=status]").textContent;
                })""",
                attempts(entry),
            )
            assert said == [judge(entry, typed).message for typed in attempts(entry)]
            assert "Right." in said


@each_lesson
def test_solutions_are_folded_until_asked_for(open_lesson, lesson):
    page = open_lesson(lesson)
    folds = page.locator("details", has=page.get_by_text("Solution to exercise"))
    assert folds.count() == page.locator("h3", has_text="Exercise").count() > 0
    for fold in folds.all():
        expect(fold.locator("p").first).to_be_hidden()
    folds.first.locator("summary").click()
    expect(folds.first.locator("p").first).to_be_visible()
