"""The tray's designs side by side."""

import math
import zlib
from typing import Any
from weakref import WeakKeyDictionary

from designlab.analysis.radii import Radii, radii_of
from designlab.analysis.spacing import Spacing, measuring
from designlab.design import Design, as_run, without_constants
from designlab.experiments.stages import Experiment, Stage
from designlab.plots.still.rendering import bokeh_figure
from designlab.plots.still.spacing import PITCH, projections, spacing_curves
from designlab.ui.views.compare.tray import EMPTY, TrayView
from designlab.ui.widgets.html import notice, soft, tag

_NARROWEST, _WIDEST = 140, 220  # pixels for a design's panel
_TITLES = ("Neighbours", "Separations", "Distances from the centre")
_known: WeakKeyDictionary[Design, tuple[Spacing, Radii]] = WeakKeyDictionary()


def _measured(designs: dict[str, Design]) -> Experiment[tuple[list[Any], bool]]:
    """The charts, and whether any is of a sample."""
    for done, design in enumerate(designs.values()):
        for found in () if design in _known else measuring(as_run(design)):
            if found is not None:
                _known[design] = found, radii_of(design)
            yield Stage(done / len(designs))
    measured = {name: _known[design] for name, design in designs.items()}
    yield Stage(1, (spacing_curves(measured), any(one.sampled for one, _ in measured.values())))


def _panels(designs: dict[str, Design], pair: list[int], width: int) -> Any:
    rows = math.ceil(len(designs) / max(width // _NARROWEST, 1))
    columns = math.ceil(len(designs) / rows)
    shown = list(dict.fromkeys(pair))  # a factor against itself would be a diagonal
    planes = {name: as_run(design)[:, shown] for name, design in designs.items()}
    return projections(planes, columns, int(min(width / columns, _WIDEST) / PITCH))


def _figures(charts: list[Any]) -> dict[str, Any]:
    return dict(zip(_TITLES, map(bokeh_figure, charts), strict=True))


class Shapes(TrayView):
    def render(self) -> Any:
        tray = self.state.work.tray
        ready = {
            pin.name: without_constants(pin.design)
            for pin in tray
            if pin.design is not None and pin.design.n > 1
        }
        if not ready:
            return self.tools(), soft("Waiting for a design of 2 runs or more…") if tray else EMPTY
        own, form = self.form("shapes:"), self.form()
        names = dict(enumerate(ready))
        tray_name = str(zlib.crc32(repr(names).encode()))  # a choice lasts while the names do
        ticked = own.ticks(tray_name, "Designs shown", names, names, folded=True)
        designs = {names[k]: ready[names[k]] for k in ticked}
        if not designs:
            return self.tools(), tag("div.controls", own.html), notice("Tick a design.", "good")
        factors = dict(enumerate(min(designs.values(), key=lambda d: d.p).names, 1))
        pair = [
            form.menu(side.lower(), side, factors, min(k, len(factors)), fixed=False) - 1
            for k, side in enumerate(("Across", "Up"), 1)
        ]
        panels = self.need("Drawing", _panels, designs, pair, self.tab.window.width).result
        # The curves are slow to draw, so they wait until the last design has arrived.
        is_filling = not self.state.halted and any(pin.design is None for pin in tray)
        spacings = None if is_filling else self.need("Measuring", _measured, designs).result
        figure = None if panels is None else self.draw(bokeh_figure, panels)
        pictures = [self.fitted("Projections", figure)]
        words = (
            "Each curve is drawn as the line under its design's name. On the left, steep and far "
            "right is even. On the right, uniform points follow the dashed line, and a hollow "
            "shell stays flat and then jumps. All are in the unit cube."
        )
        if spacings is not None:
            charts, is_sampled = spacings
            figures = self.draw(_figures, charts).items()
            pictures.append(tag("div.plots.low", (self.figure(*one) for one in figures)))
            if is_sampled:
                words += " At this size, only a sample of runs or projections is measured."
        if left_out := len(tray) - len(ready):
            words += f" Left out: {left_out} of the tray, which are unfinished or have one run."
        return self.tools(), tag("div.controls", own.html, form.html), pictures, soft(words)
