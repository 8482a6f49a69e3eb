"""Sliders and answer boxes, used closely on a few pages. test_pages.py tries all of them."""

import json

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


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
    expect(picture).to_have_js_property("complete", True)
    picture.evaluate("image => image.decode()")
    expect(picture).to_have_css("opacity", "1")
    return picture.screenshot()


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
