"""The tray's designs side by side."""

from collections.abc import Generator
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import panel as pn
import panel_material_ui as pmui

from designlab.analysis.spacing import Spacing, measuring
from designlab.arrays import Floats
from designlab.design import Design, as_run
from designlab.plots import spacing as plots
from designlab.ui import text
from designlab.ui.compare.tray_tools import EMPTY, TrayTools
from designlab.ui.controls import FIELD, framed, multi_choice
from designlab.ui.view import View

_HEIGHT = "max(270px, 100vh - 440px)"


class Shapes(View):
    plots: ClassVar = {
        "Projections": "projections",
        "Neighbours": "neighbours",
        "Separations": "separations",
    }

    def build(self) -> list[Any]:
        tools = TrayTools(self)
        self._designs = multi_choice(
            "Designs shown",
            max_items=plots.MOST_DESIGNS,
            width=520,
            margin=FIELD["margin"],
        )
        self._across, self._up = (pmui.Select(label=side, **FIELD) for side in ("Across", "Up"))
        self.watch(self.refresh, self._designs, self._across, self._up)
        self._choices = pn.Row(self._designs, self._across, self._up, sizing_mode="stretch_width")
        self._planes = pn.pane.Bokeh(sizing_mode="scale_width", margin=(0, 10))
        self._curves = curves = plots.SpacingCurves()
        both = (framed(figure, _HEIGHT) for figure in (curves.neighbours, curves.separations))
        # A figure that is not inside a FlexBox keeps Bokeh from laying out those that are.
        row = pn.Column(self._planes, sizing_mode="stretch_width", styles={"flex": "1 1 100%"})
        self._figures = pn.FlexBox(row, *both, sizing_mode="stretch_width", visible=False)
        self._note = text.html_pane()
        self._known: WeakKeyDictionary[Design, Spacing] = WeakKeyDictionary()
        self._shown: object = None
        self.workspace.on("tray", self.guarded(self.refresh))
        row = pn.FlexBox(*tools.buttons, margin=(0, 6))
        return [row, tools.notes, self._choices, self._figures, self._note]

    def _offer(self, tray: dict[str, Design]) -> dict[str, Design]:
        with self.quietly():
            if self._designs.options != list(tray):
                kept = [
                    n for n in tray if n in self._designs.value or n not in self._designs.options
                ]
                self._designs.param.update(options=list(tray), value=kept[: plots.MOST_DESIGNS])
            ticked = [name for name in tray if name in self._designs.value]
            chosen = {name: tray[name] for name in ticked[: plots.MOST_DESIGNS]}
            narrowest = min(chosen.values(), key=lambda design: design.p, default=None)
            factors = {name: k for k, name in enumerate(narrowest.names)} if narrowest else {}
            for default, menu in enumerate((self._across, self._up)):
                if factors and menu.options != factors:
                    menu.param.update(options=factors, value=min(default, len(factors) - 1))
        return chosen

    def refresh(self) -> None:
        tray = {name: d for name, d in self.workspace.tray.designs.items() if d.n > 1}
        designs, pair = self._offer(tray), [self._across.value, self._up.value]
        self._choices.visible = bool(tray)
        if not designs:
            self.workspace.visitor.cancel(self)
            self._shown, self._figures.visible = None, False
            self._note.object = text.notice("Choose a design to show." if tray else EMPTY, "good")
        elif self._shown != (list(designs.items()), pair):
            self._shown = list(designs.items()), pair
            self._note.object = text.soft("Measuring…")
            self.workspace.visitor.start(self, self._draw(designs, pair), self._show, self.fail)

    def _draw(self, designs: dict[str, Design], pair: list[int]) -> Generator[Any, None, None]:
        for design in designs.values():
            for found in () if design in self._known else measuring(as_run(design)):
                if found is not None:
                    self._known[design] = found
                yield None
        planes = {name: as_run(design)[:, pair] for name, design in designs.items()}
        yield planes, {name: self._known[design] for name, design in designs.items()}

    def _show(self, result: tuple[dict[str, Floats], dict[str, Spacing]]) -> None:
        planes, spacings = result
        self._planes.param.update(object=plots.projections(planes), max_width=150 * len(planes))
        self._curves.show(spacings)
        self._figures.visible = True
        words = "Each curve has the colour of its design's panel. All are in the unit cube."
        if any(spacing.sampled for spacing in spacings.values()):
            words += " At this size, only a sample of runs or projections is measured."
        self._note.object = text.soft(words)
