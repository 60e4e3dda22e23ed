"""The view of elementary intervals: is this design a (t, m, s)-net?"""

from dataclasses import replace
from typing import Any

from designlab.analysis.nets import BASE, judge
from designlab.design import Design, without_constants
from designlab.errors import DesignError
from designlab.maths.primes import digits_needed
from designlab.plots import style
from designlab.plots.still.nets import LEAST_SIDE, MOST_BOXES, arrangement, interval_grids
from designlab.plots.still.rendering import bokeh_figure
from designlab.ui.views.view import View
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, notice, soft, tag

_LEGIBLE_BOXES = 16  # in one grid
_WORK = 3 * 10**8
_AROUND, _NOTICE, _KEY = 178, 35, 18  # pixels of height: the page's own, a verdict's, the key's
_PRIMER_WIDTH, _PRIMER_HEIGHT = 240, 44  # pixels, beside the grids or under them
_GROWTH = 1.12  # of the drawn grids, since the window's height is known only roughly
_PRIMER = (
    "In a (t, m, s)-net in base b, each box that is cut by powers of b and has room for b^t of the "
    "b^m runs holds exactly that many. Smaller t is better. Orange boxes hold too many, grey "
    "too few. A run on an edge belongs to the box above it or to its right."
)


def _verdicts(design: Design, base: int, pair: tuple[int, int], block: slice) -> list[Html]:
    points, runs = design.points[block], design.runs[block]
    part = len(points) < design.n
    subject = f"Only {len(points):,} of the {design.n:,} runs ({runs[0]}–{runs[-1]}), in " * part
    both = [design.names[k] for k in pair]
    cases = [(" and ".join(both), points[:, pair], both)]
    if design.p > 2:
        cases.append((f"{'all' if part else 'All'} {design.p} factors", points, design.names))
    notices = []
    for factors, columns, names in cases:
        found = judge(columns, base, _WORK)
        kind = "error" if found.t == found.m else "warning" if found.t or part else "good"
        notices.append(notice(f"{subject}{factors}: {found.describe(names)}.", kind))
    return notices


def _grids(design: Design, base: int, pair: tuple[int, int], block: slice, *look: Any) -> Any:
    depth, *size_and_ink = look
    names = design.names[pair[0]], design.names[pair[1]]
    points, runs = design.points[block][:, pair], design.runs[block]
    return interval_grids(points, runs, base, depth, names, *size_and_ink)


def _layout(grids: int, width: int, height: int) -> tuple[tuple[int, int], bool]:
    """The grids' columns and side, and whether they gain by having the primer beside them."""
    under = arrangement(grids, width, height - _PRIMER_HEIGHT)
    beside = arrangement(grids, max(width - _PRIMER_WIDTH, LEAST_SIDE), height)
    gains = beside[0] > 1 and beside[1] > max(under[1], LEAST_SIDE)
    return beside if gains else under, gains


class Nets(View):
    def render(self) -> Any:
        if self.state.final is None:
            return self.without_design()
        form, design = self.form(), without_constants(self.state.final.design)
        return form.around(lambda: self._results(form, design))

    def _results(self, form: Form, design: Design) -> Any:
        base = form.whole("base", replace(BASE, default=design.structure.get("base", 2)))
        if design.p < 2 or design.n < 2:
            raise DesignError("The grids need at least 2 runs and 2 factors.")
        if base > (most := min(design.n, MOST_BOXES)):
            raise DesignError(f"The base must be from 2 to {most} here, not {base}.")
        factors = dict(enumerate(design.names, 1))
        across = form.menu("across", "Across", factors, 1, fixed=False) - 1
        up = form.menu("up", "Up", factors, 2, fixed=False) - 1
        powers = [base**m for m in range(1, digits_needed(design.n + 1, base))]
        size = form.menu("runs", "Runs judged", {s: f"{s:,}" for s in powers}, powers[-1], False)
        starts = enumerate(range(0, design.n - size + 1, size)[:64], 1)
        blocks = {k: f"{design.runs[s]}–{design.runs[s + size - 1]}" for k, s in starts}
        start = (form.menu("block", "Block", blocks, 1, fixed=False) - 1) * size
        counts = {b: f"{b} ({size // b} each)" for b in powers if b <= min(size, MOST_BOXES)}
        legible = max((b for b in counts if b <= _LEGIBLE_BOXES), default=base)
        depth = powers.index(form.menu("boxes", "Boxes in a grid", counts, legible, False)) + 1
        if across == up:
            raise DesignError("Choose two different factors.")
        window, taken = self.tab.window, _AROUND + _NOTICE * (1 + (design.p > 2))
        layout, is_beside = _layout(depth + 1, window.width, window.height - taken - _KEY)
        asked = design, base, (across, up), slice(start, start + size)
        verdicts = self.need("Finding t", _verdicts, *asked).result
        ink = style.INK[self.state.theme]
        grids = self.need("Drawing", _grids, *asked, depth, *layout, ink).result
        figure = None if grids is None else self.draw(bokeh_figure, grids)
        shown: Any = self.fitted("Grids", figure), soft(_PRIMER)
        if is_beside and figure is not None:
            fill = f"(100vh - {taken}px) * {figure.width / figure.height:.4f}"
            width = f"clamp({figure.width}px, {fill}, {figure.width * _GROWTH:.0f}px)"
            shown = tag("div.nets", shown, style=f"--width: {width}")
        return tag("div.notices", verdicts), shown
