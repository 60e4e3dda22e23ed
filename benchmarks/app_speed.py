"""What opening the app costs beside a bare Panel page, and its live frames a second.

python -m benchmarks.app_speed
"""

import statistics
import sys
import time

import psutil
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, launch, serving

REPEATS, WINDOW = 5, {"width": 1366, "height": 768}
DRAWN = """() => {
const plots = [...window.Bokeh?.index?.all_views?.() ?? []].filter((v) => v.frame)
return plots.length >= 3 && plots.every((v) => v.has_finished()) }"""
# A frame counts once the browser has drawn the runs of a new iteration.
COUNT_FRAMES = """() => {
  const data = () => document.querySelector("canvas[data-frame]")
    && document.querySelector(".grow .soft").textContent
  let before = data()
  window.frames_at = []
  const look = () => {
    const now = data()
    if (now && now != before) frames_at.push(performance.now())
    before = now
    requestAnimationFrame(look)
  }
  look()
  addEventListener("keydown", () => {
    window.pressed_at = performance.now()
    frames_at.length = 0
  }, true)
}"""


def processor_seconds(processes) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def opening(playwright, server, sign: str) -> tuple[float, float, float]:
    """The browser's and the server's processor seconds, and the wait, in a new browser."""
    browser = launch(playwright)
    page = browser.new_context(viewport=WINDOW).new_page()
    time.sleep(1)
    served = [psutil.Process(server.pid)]

    def spent() -> tuple[float, float]:
        own = [one for one in psutil.Process().children(True) if "chrom" in one.name()]
        return processor_seconds(own), processor_seconds(served)

    before, began = spent(), time.perf_counter()
    page.goto(server.url)
    page.wait_for_function(DRAWN, polling=50)
    page.get_by_text(sign).first.wait_for()
    waited = time.perf_counter() - began
    time.sleep(1.5)
    after = spent()
    browser.close()
    return after[0] - before[0], after[1] - before[1], waited


def frames(app: App, query: str) -> tuple[float, float]:
    """Frames a second, and the seconds to the first, after a change of seed."""
    app.open(query).page.evaluate(COUNT_FRAMES)
    rates, delays = [], []
    for seed in range(2, 2 + REPEATS):
        app.type("Seed", seed)
        app.page.wait_for_timeout(2800)
        pressed, times = app.page.evaluate("[pressed_at, frames_at]")
        rates.append(1000 * (len(times) - 1) / (pressed + 2800 - times[0]))
        delays.append((times[0] - pressed) / 1000)
        app.settle().page.wait_for_timeout(1000)
    return statistics.median(rates), statistics.median(delays)


def main() -> None:
    missed = False
    bare_command = sys.executable, "-m", "benchmarks.bare_page"
    with serving() as server, serving(*bare_command) as bare, sync_playwright() as playwright:
        pairs = [
            (opening(playwright, server, "Smallest distances"), opening(playwright, bare, "x4"))
            for _ in range(REPEATS + 1)
        ][1:]  # the first loads the kernels
        for k, (what, target) in enumerate((("browser", 1.7), ("server", 2), ("wait", None))):
            ours, theirs = (statistics.median(pair[side][k] for pair in pairs) for side in (0, 1))
            print(
                f"Opening, {what}: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f} times"
            )
            missed |= target is not None and ours / theirs > target
        app = App(launch(playwright).new_context(viewport=WINDOW), server.url)
        for n, p, target in ((100, 5, 15), (2000, 10, 10)):
            rate, delay = frames(app, f"method=anneal&n={n}&p={p}&seed=1")
            print(f"{n} × {p}: {rate:.1f} frames a second, the first after {delay:.2f} s")
            missed |= rate < target
    sys.exit(missed)


if __name__ == "__main__":
    main()
