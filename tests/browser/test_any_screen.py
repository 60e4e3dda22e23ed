"""Phones, tablets and large monitors."""

import struct

import pytest
from playwright.sync_api import expect

from designlab.ui.state.model import LESSONS, TOOLS, VIEWS
from tests.browser.driver import App

SIZES = [(390, 844), (768, 1024), (1024, 768), (1920, 1080)]
SMALLEST_FRAME = """() => Math.min(...Bokeh.index.roots.filter((v) => v.frame && v.el.offsetParent)
  .flatMap((v) => [v.frame.bbox.width / 2, v.frame.bbox.height]))"""


@pytest.fixture
def context(browser):
    with browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True) as context:
        yield context


def test_every_screen_fits_every_size(app: App):
    app.open("view=compare&method=anneal&n=16&p=3&iterations=2000").click("Pin this design")
    app.open("view=compare&tool=accuracy&accuracy.n=16&accuracy.seeds=10")
    lessons = [f"{k}. {title}" for k, title in enumerate(LESSONS.values(), 1)]
    *views, compare, last = VIEWS.values()
    for label in (*views, compare, *TOOLS.values(), last, *lessons):
        app.click(label)
        app.settle()
        for width, height in SIZES:
            app.page.set_viewport_size({"width": width, "height": height})

            def fits(where=(label, width)):
                assert app.overflow() <= 0 and app.page.evaluate(SMALLEST_FRAME) >= 60, where

            app.eventually(fits)
            for control in (app.control("Export"), app.control(last)):
                expect(control).to_be_in_viewport(ratio=0.9)
        assert app.page.get_by_role("alert").count() == 0, label


def test_a_finger_drags_the_box_and_pictures_are_large(app):
    app.open("view=lessons&lesson=discrepancy")
    app.page.locator("[data-drag]").scroll_into_view_if_needed()
    finger = app.page.context.new_cdp_session(app.page)
    path = [app.screen_position("boxes", 0.5 + k / 20, 0.5 - k / 30) for k in range(7)]
    for kind, places in (("Start", path[:1]), *(("Move", [at]) for at in path), ("End", [])):
        touches = [{"x": x, "y": y} for x, y in places]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    app.settle().holds("box", x=[0.8], y=[0.3])
    app.click("Export")
    picture = app.download("Errors PNG")
    assert app.downloaded == "errors.png" and struct.unpack(">I", picture[16:20])[0] >= 1600
    assert len(picture) > 50_000  # a blank one has a fifth of that
