"""Explore's scatter matrix, with its controls and caption."""

import json
from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from designlab.criteria.pairs import closest_pair
from designlab.design import Design, as_run
from designlab.plots.colouring import Colouring, colour_choices, colouring
from designlab.plots.matrix import ScatterMatrix
from designlab.plots.scales import Axis
from designlab.plots.shading import infeasible_areas
from designlab.plots.tiling import MAX_CELL_LINES, USUAL_FACTORS
from designlab.ui.state.model import ABOUT_THE_DESIGN
from designlab.ui.views.view import View
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, soft, tag

_MOST_KEYS = 12
_QUICK_PAIR = 1_000_000  # n² × p up to which the closest pair is found for every frame
_FIGURE_SECONDS = 1.2  # between drawings of the figure under live frames, for its histograms
_SIDES = (340, 560, 820)  # pixels; the matrix is drawn for the largest that fits
_BESIDE_RESULTS = 400


def _closest(design: Design, first: int, norm: float) -> tuple[int, int, float]:
    return closest_pair(as_run(design)[:first], norm)


def _closest_of_few(design: Design, first: int, norm: float) -> tuple[int, int, float]:
    """The closest pair without a kernel, since a compile must never hold up the server's thread."""
    distances = pdist(as_run(design)[:first], "minkowski", p=norm)
    nearest = int(distances.argmin())
    one, other = np.triu_indices(first, 1)
    return int(one[nearest]), int(other[nearest]), float(distances[nearest])


def _key(coloured: Colouring) -> Iterator[Any]:
    yield coloured.title and tag("b", f"{coloured.title}: ")
    sizes = np.bincount(coloured.groups, minlength=len(coloured.labels))
    for label, size, colour in islice(
        zip(coloured.labels, sizes, cycle(coloured.palette)), _MOST_KEYS
    ):
        yield tag("span", tag("span", "●", style=f"color:{colour}"), f"\xa0{label}\xa0({size:,}) ")
    if len(coloured.labels) > len(coloured.palette):
        yield f"Colours repeat after {len(coloured.palette)} of the {len(coloured.labels):,}. "


def _colour_by(form: Form, design: Design) -> str:
    choices = colour_choices(design)
    first = next(iter(choices))
    return (
        form.menu("colour", "Colour by", choices, first, fixed=False) if len(choices) > 1 else first
    )


def _factors_shown(form: Form, design: Design, usual: Sequence[int]) -> list[int]:
    names = dict(enumerate(design.names, 1))
    ticked = [k + 1 for k in sorted(usual) if k < design.p]
    if design.p > 2:  # a choice is kept for as long as p stays
        ticked = form.ticks(f"of{design.p}", "Factors shown", names, ticked, folded=True)
    return [k - 1 for k in ticked] or [0]


class Matrix:
    def __init__(self, view: View) -> None:
        self._view = view
        self._matrix: ScatterMatrix
        self.coloured_by = "none"

    def render(
        self,
        design: Design,
        whole: Design,
        live: bool,
        norm: float | None,
        by: str = "",
        usual: Sequence[int] = range(USUAL_FACTORS),
    ) -> Html:
        """`design` is a frame of the search for `whole`, or that itself.

        With no `norm`, it is about results: it is smaller, and rings no closest pair. With no
        colouring `by`, there is a menu of them. The `usual` factors are ticked at first.
        """
        view, form = self._view, self._view.form()
        chosen = _factors_shown(form, design, usual)
        physical = not design.factors.is_default and form.switch("physical", "Physical axes", True)
        ruled = (
            not physical
            and norm is not None
            and design.n <= MAX_CELL_LINES
            and form.switch("cells", "Cell lines")
        )
        self.coloured_by = by = by or _colour_by(form, design)
        coloured = colouring(design, by)
        own, first = view.form(ABOUT_THE_DESIGN), design.n
        if design.n > 1 and norm is not None:
            first = own.slider("first", "First runs", range(1, design.n + 1), design.n, fixed=False)
        axes = tuple(Axis.of(whole, k, physical) for k in chosen[:USUAL_FACTORS])
        room = min(view.tab.window.width, max(view.tab.window.height - 200, _SIDES[1]))
        side = max(side for side in _SIDES if side <= max(room, _SIDES[0]))
        side = min(side, _BESIDE_RESULTS) if norm is None else side
        if view.changed("matrix", (axes, side)):
            self._matrix = ScatterMatrix(axes, side)
        matrix = self._matrix
        if view.changed("selection", (matrix, whole)):
            matrix.source.selected.indices = []
        fresh = view.changed("live", (matrix, live, design.n))
        due = view.is_due("matrix", _FIGURE_SECONDS) or fresh or not live
        if due and view.changed("runs", (matrix, design, by, first, live)):
            matrix.show(design, coloured, first, live)
        coarse = None if physical else design.structure.get("cells")
        matrix.show_cells(design.n if ruled else None, coarse)
        is_shaded = self._shade(design, axes)
        pair = None if norm is None else self._pair(design, first, live, norm)
        # A live frame's runs go to a canvas over the figure.
        ringed, canvas = pair[:2] if pair else (), None
        if view.changed("pair", (matrix, None if live else (design, pair))):
            matrix.ring(() if live else ringed)
        place = view.figure("Scatter matrix", matrix.figure, "square")
        if live:
            view.placed.pop()  # a picture of it would lack the runs
            canvas = tag("canvas", data_frame=json.dumps(matrix.frame(design, coloured, ringed)))
        words = []
        if pair:
            a, b = sorted(design.runs[list(pair[:2])])
            among = f" of the first {first:,} runs" * (first < design.n)
            apart = f"{pair[2]:.4g} apart" + f" in norm {norm:g}" * (norm != 2)
            words.append(f"Ringed: the closest pair{among}, runs {a} and {b}, {apart}.")
        if not matrix.tiling.has_markers(design.n):
            words.append("To colour, select or hover over so many runs, show fewer factors.")
        elif not view.tab.window.touch:
            words.append("Drag to select runs in every panel.")
        words += [f"The first {USUAL_FACTORS} ticked are shown."] * (len(chosen) > USUAL_FACTORS)
        words += ["Shaded: ruled out by a constraint."] * is_shaded
        key = matrix.tiling.has_markers(design.n) and coloured.labels and list(_key(coloured))
        return tag(
            "div.matrix",
            tag("div.layers", place, canvas),
            tag("div.controls", form.html, own.html),
            soft(key) if key else None,
            soft(" ".join(words)),
        )

    def _shade(self, design: Design, axes: tuple[Axis, ...]) -> bool:
        view, areas = self._view, None
        if design.constraints:
            areas = view.need("", infeasible_areas, design.factors, design.constraints, axes).result
        if view.changed("shade", (self._matrix, id(areas), design.constraints)):
            self._matrix.shade(areas or {})
        return bool(areas)

    def _pair(self, design: Design, first: int, live: bool, norm: float) -> Any:
        if first < 2:
            return None
        if first**2 * design.p <= _QUICK_PAIR:
            return _closest_of_few(design, first, norm)
        if live:
            return None
        return self._view.need("Finding the closest pair", _closest, design, first, norm).result
