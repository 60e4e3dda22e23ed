"""Seconds until each lesson's first picture, on a warm server, in headless Chromium.

python -m benchmarks.lessons
"""

import statistics
import sys
import time

from playwright.sync_api import sync_playwright

from designlab.ui.state.model import LESSONS
from tests.browser.driver import App, launch, serving

TARGET, REPEATS = 2.0, 3
# A figure of each lesson, and a data source that it draws.
PICTURES = {
    "latin": ("latin", "latin_points"),
    "variance": ("variance_errors", "variance_dots"),
    "work": ("work_race", "work_anneal"),
    "temperature": ("heat_paths", "heat_1"),
    "criteria": ("rival_phi_p", "rival_phi_p_points"),
    "halton": ("halton", "halton_points"),
    "nets": ("net", "net_points"),
    "discrepancy": ("boxes", "box_points"),
    "orthogonal": ("contrast_0", "contrast_0_points"),
    "hollow": ("hollow", "hollow_points"),
    "region": ("cut_0", "cut_0_points"),
    "uncertainty": ("belief", "belief_runs"),
}


def seconds_to_picture(app: App, lesson: str, action) -> float:
    figure, source = PICTURES[lesson]
    began = time.perf_counter()
    action()
    app.page.wait_for_function("window.Bokeh?.documents?.[0]")
    app.wait_for(source, "m.get_length() > 0")
    app.wait_for(figure, "Bokeh.index.find_one(m)?.has_finished()")
    app.page.evaluate("new Promise(requestAnimationFrame)")
    seconds = time.perf_counter() - began
    app.settle()
    return seconds


def by_link(app: App, lesson: str) -> float:
    link = f"{app.url}?view=lessons&lesson={lesson}"
    return seconds_to_picture(app, lesson, lambda: app.page.goto(link, wait_until="commit"))


def by_menu(app: App, lesson: str) -> float:
    by_link(app, "halton" if lesson == "nets" else "nets")
    time.sleep(0.5)
    return seconds_to_picture(app, lesson, lambda: app.text(f". {LESSONS[lesson]}").click())


def main() -> None:
    with serving() as server, sync_playwright() as playwright:
        context = launch(playwright).new_context(viewport={"width": 1366, "height": 768})
        app, worst = App(context, server.url), 0.0
        print(f"{'lesson':12} first visit  from the menu  from a link")
        for lesson in PICTURES:
            first = by_menu(app, lesson)  # computes the experiment, and loads its kernels
            menu, link = (
                statistics.median(way(app, lesson) for _ in range(REPEATS))
                for way in (by_menu, by_link)
            )
            worst = max(worst, menu, link)
            print(f"{lesson:12} {first:11.2f} {menu:14.2f} {link:12.2f}", flush=True)
    print(f"worst on a warm server: {worst:.2f} s (target: {TARGET:g})")
    sys.exit(worst > TARGET)


if __name__ == "__main__":
    main()
