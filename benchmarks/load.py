"""A class of thirty on one server, on loopback: scripted visitors and one real browser.

The visitors share the machine with the server, so a real room does better. With the argument
`panel`, the server is `panel serve`; with `two`, that in two processes, for arrivals alone.
"""

import asyncio
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from tornado.httpclient import AsyncHTTPClient

from benchmarks.visitors import Visitor
from tests.browser.driver import App, launch, serving

CLASS, HALL, VISITS = 30, 100, 200
ENDLESS = "method=anneal&n=100&p=5&iterations=1e12&seed={}"
LARGEST = "n=16384&p=256"
HEAVY = {
    "a search": f"method=anneal&{LARGEST}",
    "a search on correlation": f"method=anneal&{LARGEST}&criterion=max_correlation",
    "the scores": f"method=sobol&{LARGEST}&scramble=true",
    "a construction": f"method=orthogonal_lhs&{LARGEST}",
    "the map of pairs": f"view=pairs&method=lhs&{LARGEST}",
    "the table of runs": f"view=runs&method=lhs&{LARGEST}",
    "the grids of a net": f"view=nets&method=sobol&{LARGEST}",
}
UPLOAD = ("generate", "random", "-n", "16384", "-p", "96", "--seed", "1")
PANEL_SERVE = (
    "panel serve app.py --address 127.0.0.1 "
    "--unused-session-lifetime 60000 --check-unused-sessions 2000"
)
missed: list[str] = []


def record(name: str, value: float, limit: float, unit: str = "s") -> None:
    print(f"| {name} | {value:.3g} {unit} | {limit:g} {unit} |", flush=True)
    if not value <= limit:
        missed.append(name)


async def arrive(url: str, queries: list[str]) -> list[Visitor]:
    visitors = [Visitor(url) for _ in queries]
    await asyncio.gather(*(v.arrive(q) for v, q in zip(visitors, queries, strict=True)))
    return visitors


async def answers(visitors: list[Visitor], seconds: float) -> list[float]:
    """Twice a second, the next visitor adds a run to their design."""

    async def changes(turn: int, visitor: Visitor) -> list[float]:
        times = []
        for due in np.arange(turn / 2, seconds, len(visitors) / 2):
            await asyncio.sleep(began + due - perf_counter())
            visitor.runs += 1
            times.append(await visitor.set_runs(visitor.runs))
        return times

    began = perf_counter()
    each = await asyncio.gather(*(changes(*pair) for pair in enumerate(visitors)))
    return [time for times in each for time in times]


def in_a_browser(url: str) -> float:
    with sync_playwright() as playwright:
        app = App(launch(playwright).new_context(viewport={"width": 1366, "height": 768}), url)
        app.open(ENDLESS.format(0), settled=False).sees("100 runs of")
        times = []
        for n in range(101, 110):
            app.page.wait_for_timeout(700)
            app.field("Runs (n)").fill(str(n))
            began = perf_counter()
            app.field("Runs (n)").press("Enter")
            app.page.wait_for_function(
                f"document.querySelector('h1').textContent.includes(': {n} runs')"
            )
            times.append(perf_counter() - began)
        assert not app.problems, app.problems
    return float(np.median(times))


async def seconds_until_idle(server: psutil.Process) -> float:
    began = perf_counter()
    server.cpu_percent()
    while perf_counter() - began < 60:
        await asyncio.sleep(0.25)
        if server.cpu_percent() < 15:
            break
    return perf_counter() - began - 0.25


def move_large_files(url: str) -> None:
    """Upload a 20 MB workbook, and download the largest study file."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        book = Path(folder, "design.xlsx")
        subprocess.run([sys.executable, "-m", "designlab", *UPLOAD, "-o", book], check=True)
        assert book.stat().st_size > 20e6
        app = App(launch(playwright).new_context(), url).open("view=runs")
        app.upload("Open a study or design", book)
        app.sees("16,384 runs of 96 factors")
        app.open(f"view=runs&method=lhs&{LARGEST}").click("Export")
        app.choose("Format", "Study file (.json)")
        app.sees("designlab study")
        app.page.set_default_timeout(300_000)  # it shares two cores with five searches
        assert len(app.download("Download")) > 150e6
        assert not app.problems, app.problems


async def beside_heavy_requests(url: str) -> None:
    others = await arrive(url, [ENDLESS.format(seed) for seed in range(5)])
    for name, query in HEAVY.items():
        heavy = Visitor(url)
        arriving = asyncio.create_task(heavy.arrive(query))
        record(f"Slowest answer beside {name} at 16,384 × 256", max(await answers(others, 10)), 1)
        arriving.cancel()
        heavy.leave()
    moving, times = asyncio.create_task(asyncio.to_thread(move_large_files, url)), []
    while not moving.done():
        times += await answers(others, 2.5)
    await moving
    record("Slowest answer beside a 20 MB upload and a 170 MB download", max(times), 1)
    for visitor in others:
        visitor.leave()


async def closing_heavy_tabs(url: str, server: psutil.Process) -> None:
    waits = []
    for query in HEAVY.values():
        await seconds_until_idle(server)
        heavy = Visitor(url)
        arriving = asyncio.create_task(heavy.arrive(query))
        await asyncio.sleep(2)
        arriving.cancel()
        heavy.leave()
        waits.append(await seconds_until_idle(server))
    record("One of those tabs closed, to an idle server: the longest", max(waits), 2)


async def greedy_visitors(url: str) -> None:
    """What asks most of the server's thread, and of its memory."""
    others = await arrive(url, [ENDLESS.format(seed) for seed in range(5)])
    times, room = await asyncio.gather(answers(others, 15), arrive(url, [""] * CLASS))
    record(f"Slowest answer beside {CLASS} arriving at the first page", max(times), 2)
    for visitor in room:
        visitor.leave()
    (restless,) = await arrive(url, ["method=anneal&n=20&p=256"])

    async def fidget() -> None:
        for n in range(16_000, 16_200):
            restless.act("set_keys", "n", n)
            await asyncio.sleep(0.1)

    times, _ = await asyncio.gather(answers(others, 22), fidget())
    record("Slowest answer beside 200 changes of n at 16,000 × 256", max(times), 2)
    restless.leave()
    for name, method in (("annealing", "anneal"), ("holding a hypercube", "lhs")):
        queries = [f"view=runs&method={method}&n=4&p=256&seed={k}" for k in range(CLASS)]
        times, crowd = await asyncio.gather(answers(others, 5), arrive(url, queries))
        record(f"Slowest answer beside {CLASS} pages loading at once", max(times), 2)
        asking = [asyncio.create_task(visitor.set_runs(16_000)) for visitor in crowd]
        times = await answers(others, 40)
        record(f"Slowest answer beside {CLASS} {name} at 16,000 × 256", max(times), 2)
        pairs = list(zip(crowd, asking, strict=True))
        untold = sum(not (visitor.was_queued or task.done()) for visitor, task in pairs)
        record("Of those, with no design yet and not in the queue", untold, 2, "")
        for visitor, task in pairs:
            task.cancel()
            visitor.leave()
    for visitor in others:
        visitor.leave()


async def arrivals(url: str, count: int, limit: float, query: str = ENDLESS) -> list[Visitor]:
    began, place = perf_counter(), "on long searches" if query else "at the first page"
    room = await arrive(url, [query.format(seed) for seed in range(count)])
    record(f"{count} arrive at once {place}: the last sees a design", perf_counter() - began, limit)
    return room


async def only_arrivals(url: str) -> None:
    AsyncHTTPClient.configure(None, max_clients=HALL)
    for visitor in await arrive(url, [""] * 6):
        visitor.leave()
    await more_arrivals(url, (CLASS, 15, ENDLESS))


async def more_arrivals(url: str, *others: tuple[int, float, str]) -> None:
    for case in (*others, (CLASS, 15, ""), (HALL, 45, ENDLESS)):
        await asyncio.sleep(8)
        for visitor in await arrivals(url, *case):
            visitor.leave()


async def measure(url: str, server: psutil.Process) -> None:
    AsyncHTTPClient.configure(None, max_clients=HALL)
    peak = 0.0

    def megabytes() -> float:
        return float(server.memory_info().rss / 1e6)

    async def watch_memory() -> None:
        nonlocal peak
        while True:
            peak = max(peak, megabytes())
            await asyncio.sleep(0.1)

    watcher = asyncio.create_task(watch_memory())
    (await arrive(url, [""]))[0].leave()
    await asyncio.sleep(3)
    await seconds_until_idle(server)
    print("| what | measured | target |\n| --- | --- | --- |")
    room = await arrivals(url, CLASS, 15)
    await asyncio.sleep(2)
    before = [visitor.iteration for visitor in room]
    await asyncio.sleep(6)
    stuck = sum(v.iteration <= done for v, done in zip(room, before, strict=True))
    record("Runs that did not advance in 6 s", stuck, 0, "")
    times = await answers(room, 30)
    record("Widget change to new design, all annealing: median", np.median(times), 0.25)
    record("The same: 95th percentile", np.percentile(times, 95), 1)
    record("The same in Chromium, painted: median", await asyncio.to_thread(in_a_browser, url), 1)
    record("A widget past its limit is refused", await room[0].set_runs(10**9, "at most"), 1)
    record("Visitors dropped", sum(visitor.dropped for visitor in room), 0, "")
    first = megabytes()
    for visitor in room:
        visitor.leave()
    record("All tabs closed, to an idle server", await seconds_until_idle(server), 2)

    for start in range(CLASS, VISITS, 10):
        for visitor in await arrive(url, [f"n=64&p=4&seed={start + k}" for k in range(10)]):
            visitor.leave()
    await asyncio.sleep(12)  # until the sessions expire
    record(
        f"Memory after {VISITS} visits, over the {first:.0f} MB of 30",
        megabytes() / first,
        1.2,
        "×",
    )

    await more_arrivals(url)
    await seconds_until_idle(server)
    await beside_heavy_requests(url)
    await greedy_visitors(url)
    await closing_heavy_tabs(url, server)
    record("Peak memory", peak, 2000, "MB")
    watcher.cancel()


def main() -> None:
    command, route = [], ""
    if way := "".join(sys.argv[1:]):
        command, route = [sys.executable, "-m", *PANEL_SERVE.split()], "/app"
        command += ["--num-procs", "2"] * (way == "two")
    with serving(*command) as server:
        url, process = server.url + route, psutil.Process(server.pid)
        asyncio.run(only_arrivals(url) if way == "two" else measure(url, process))
        assert "Traceback" not in server.log(), server.log()
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
