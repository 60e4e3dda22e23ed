"""Frames a second, and the time from a widget change to its first frame, in headless Chromium.

python -m benchmarks.app_speed
"""

import statistics
import time

from playwright.sync_api import sync_playwright

from tests.browser.driver import App, launch, serving

TIME_NEXT_FRAME = """() => {
  const painted = Bokeh.documents[0].get_model_by_name("frames")
  window.paints = []
  painted.properties.text.change.connect(() => paints.push(performance.now()))
  addEventListener("keydown", () => { window.pressed = performance.now(); paints.length = 0 }, true)
}"""


def main():
    with serving() as server, sync_playwright() as playwright:
        context = launch(playwright).new_context(viewport={"width": 1366, "height": 768})
        app = App(context, server.url).open("method=anneal&n=100&p=5&seed=0")
        app.sees("beats all")
        time.sleep(3)
        app.page.evaluate(TIME_NEXT_FRAME)
        rates, delays = [], []
        for seed in range(1, 8):
            app.type("Seed", seed)
            app.wait_for_address(f"seed={seed}")
            pressed, paints = app.page.evaluate("[pressed, paints]")
            delays.append((paints[0] - pressed) / 1000)
            rates.append(1000 * (len(paints) - 1) / (paints[-1] - paints[0]))
            time.sleep(2)
    print(f"100 × 5: median {statistics.median(rates):.1f} frames a second (target: 5)")
    print(
        f"first frame painted: median {statistics.median(delays):.2f} s, "
        f"worst {max(delays):.2f} s (target: 0.5)"
    )


if __name__ == "__main__":
    main()
