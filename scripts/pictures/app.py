"""Screenshots of the real app, and the README's animation."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import Browser, sync_playwright

from designlab.plots.style import INK
from scripts.pictures.common import with_palette
from tests.browser.driver import App, launch, serving

SCREENSHOTS = "app-explore.png", "app-factors.png", "app-lesson.png"
ANIMATION = "app-tour.gif"

_WINDOW = {"width": 1366, "height": 768}
_ANIMATION_WIDTH, _CAPTION_HEIGHT = 1024, 40
_PAINT_MS = 500  # Bokeh draws a moment after the page has settled
_SEARCH_FRAMES = 14

Frame = tuple[Image.Image, int]  # and how many milliseconds it stays


def _tab(browser: Browser, url: str) -> App:
    return App(browser.new_context(viewport=_WINDOW), url)


def _screenshot(app: App) -> Image.Image:
    app.page.mouse.move(0, 0)
    app.settle().page.evaluate("document.activeElement.blur()")
    app.page.wait_for_timeout(_PAINT_MS)
    assert not app.problems, app.problems
    return Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")


def _captioned(app: App, caption: str) -> Image.Image:
    shot = _screenshot(app)
    shot.thumbnail((_ANIMATION_WIDTH, shot.height), Image.Resampling.LANCZOS)
    frame = Image.new("RGB", (shot.width, shot.height + _CAPTION_HEIGHT), INK["light"])
    frame.paste(shot)
    middle = shot.width / 2, shot.height + _CAPTION_HEIGHT / 2
    font = ImageFont.truetype(findfont("DejaVu Sans"), 19)
    ImageDraw.Draw(frame).text(middle, caption, "white", font, anchor="mm")
    return frame


def _search(app: App) -> Iterator[Frame]:
    """The Replay slider gives the same frames on a slow machine as on a fast one."""
    app.open("method=anneal&n=48&p=2&criterion=phi_p&iterations=10000&seed=1")
    last = int(app.field("Replay").get_attribute("max"))
    for step in np.unique(np.linspace(0, 1, _SEARCH_FRAMES) ** 2 * last // 1).astype(int):
        app.field("Replay").fill(str(step))
        pause = {0: 700, last: 1800}.get(step, 220)
        yield _captioned(app, "Watch a search spread the runs apart"), pause


def _nets(app: App) -> Iterator[Frame]:
    app.page.set_viewport_size({"width": 1280, "height": 720})  # where the grids take two rows
    for query, caption in {
        "method=random": "Check any design, box by box: random points fail",
        "method=sobol&scramble=true": "Sobol' points put exactly one run in every box",
    }.items():
        app.open(f"view=nets&{query}&n=16&p=2&seed=1")
        yield _captioned(app, caption), 2000


def _results(app: App) -> Iterator[Frame]:
    app.open("view=factors&method=auto&seed=1").click("Borehole example")
    yield _captioned(app, "Describe your simulator's factors"), 2000
    app.click("Results")
    app.click("Run the borehole simulator")
    app.sees("by leave-one-out")
    app.click("Dismiss")
    app.wait_for("prediction_values", "m.data.image.length")
    yield _captioned(app, "Bring the results back, and see which factors matter"), 3200


def make(folder: Path) -> None:
    explore, factors, lesson = (folder / name for name in SCREENSHOTS)
    with serving() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        app = _tab(browser, server.url)
        _screenshot(app.open("method=anneal&n=64&p=4&criterion=centered_l2")).save(explore)
        app.open("view=lessons&lesson=latin")
        for _ in range(4):
            app.click("Make the best swap")
            app.settle()
        _screenshot(app).save(lesson)
        app.open("view=factors&method=auto").click("Borehole example")
        app.page.set_viewport_size({**_WINDOW, "height": 840})
        _screenshot(app).save(factors)
        scenes = _search, _nets, _results
        frames = [frame for scene in scenes for frame in scene(_tab(browser, server.url))]
    first, *rest = with_palette(*(image for image, _ in frames))
    pauses = [pause for _, pause in frames]
    first.save(folder / ANIMATION, save_all=True, append_images=rest, duration=pauses, loop=0)
