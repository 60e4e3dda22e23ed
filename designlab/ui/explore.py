"""The main view: the design, its scores and the search that is making it."""

from collections.abc import Mapping
from html import escape
from time import monotonic
from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui

from designlab import jit
from designlab.analysis.properties import Property, checked_properties
from designlab.analysis.published import rival_of
from designlab.criteria.base import Criterion
from designlab.design import Design
from designlab.errors import size_words
from designlab.plots.convergence import Convergence
from designlab.run.runner import Step
from designlab.ui import text
from designlab.ui.controls import button
from designlab.ui.live_matrix import LiveMatrix
from designlab.ui.score_table import score_tables
from designlab.ui.view import View

COMPILING = "Compiling for this computer. This takes a few seconds, the first time only."
_LONG_WAIT = 3.0  # seconds


class Explore(View):
    plots: ClassVar = {"Scatter matrix": "matrix", "Convergence": "values", "Temperature": "heat"}

    def build(self) -> list[Any]:
        workspace = self.workspace
        self._matrix = LiveMatrix(self)
        self._convergence = Convergence()
        self._heading, self._warnings = text.html_pane(margin=(8, 12, 0, 12)), text.html_pane()
        self._scores = text.html_pane(styles={"overflow-y": "auto"})
        self._properties = text.html_pane(margin=(4, 10))
        self._status = text.html_pane(align="center", margin=(0, 6))
        self._published = text.html_pane(visible=False, margin=(0, 12))
        self._toggle = button("Stop", self._toggled, width=104, variant="contained", align="center")
        self._full_speed = pmui.Switch(
            label="Full speed", size="small", align="center", width=118, margin=(0, 4)
        )
        self._full_speed.param.watch(
            lambda event: setattr(workspace, "paced", not event.new), "value"
        )
        self._replay = pmui.IntSlider(
            label="Replay",
            start=0,
            end=1,
            show_value=False,
            tooltips=False,
            size="small",
            sizing_mode="stretch_width",
            margin=(0, 20),
        )
        self.watch(lambda: workspace.replay(self._replay.value), self._replay)
        self._watching, self._began = False, monotonic()
        self._drawn: object = None
        self._scored: Design | None = None
        self._drawn_run: object = None
        self._search = pn.Column(
            pn.Row(
                self._toggle,
                self._status,
                self._full_speed,
                sizing_mode="stretch_width",
                margin=(2, 6),
            ),
            self._published,
            pn.pane.Bokeh(self._convergence.values, sizing_mode="stretch_width", margin=0),
            pn.pane.Bokeh(self._convergence.heat, sizing_mode="stretch_width", margin=0),
            self._replay,
            sizing_mode="stretch_width",
        )
        workspace.on("frame", self.guarded(self._show_frame))
        workspace.on("state", self.guarded(self._show_state))
        side = pn.Column(
            self._properties,
            self._scores,
            self._search,
            sizing_mode="stretch_width",
            styles={"flex": "1 1 400px", "min-width": "0"},
        )
        self._both = pn.FlexBox(
            self._matrix.layout, side, sizing_mode="stretch_width", styles={"visibility": "hidden"}
        )
        return [
            pn.Row(self._heading, self._matrix.picker, sizing_mode="stretch_width"),
            self._warnings,
            self._both,
        ]

    def figures(self) -> Mapping[str, str]:
        searched = self._search.visible
        drawn = {"values": searched, "heat": searched and self._convergence.heat.visible}
        return {title: name for title, name in self.plots.items() if drawn.get(name, True)}

    def open(self, is_open: bool) -> None:
        if not is_open:
            self._stop_measuring()
        super().open(is_open)

    def _stop_measuring(self) -> None:
        self.workspace.visitor.cancel((self, "scores"))
        self.workspace.visitor.cancel((self, "properties"))

    def refresh(self) -> None:
        self._show_state()
        self._show_frame()
        design = self.workspace.design
        if design is not None and self.workspace.state in ("done", "stopped"):
            self.compute("properties", lambda: checked_properties(design), self._show_properties)
            work = score_tables(design, self.workspace.criterion)
            self.workspace.visitor.start((self, "scores"), work, self._show_scores, self.fail)
            self._watch_for_compiling()

    def _show_properties(self, found: list[Property]) -> None:
        chips = "".join(text.chip(one.name, one.meaning) for one in found)
        label = "Checked to be: " if found else "No exact structure was found."
        self._properties.param.update(
            object=f'<span class="soft small">{label}</span>{chips}', styles={"opacity": "1"}
        )

    def _show_scores(self, table: str) -> None:
        self.trouble.visible, self._scored = False, self.workspace.design
        self._scores.param.update(object=table, styles={**self._scores.styles, "opacity": "1"})

    def _toggled(self) -> None:
        busy = self.workspace.state in ("starting", "running")
        self.workspace.stop() if busy else self.workspace.resume()

    def _show_state(self) -> None:
        workspace = self.workspace
        busy = workspace.state in ("starting", "running")
        self._toggle.param.update(
            label="Stop" if busy else "Continue", icon="stop" if busy else "play_arrow"
        )
        last = max(len(workspace.steps) - 1, 1)
        at = workspace.steps.index(workspace.step) if workspace.step in workspace.steps else last
        with self.quietly():
            self._replay.param.update(
                {"disabled": True} if busy else {"disabled": False, "end": last, "value": at}
            )
        if busy:
            self._stop_measuring()
            self._began = monotonic()
            self._properties.styles = {"opacity": "0.4"}
            self._scores.styles = {**self._scores.styles, "opacity": "0.4"}
            self._watch_for_compiling()

    def _watch_for_compiling(self) -> None:
        def look() -> None:
            awaited = (
                self.workspace.state == "starting" or self._scored is not self.workspace.design
            )
            compiling = awaited and jit.is_compiling()  # it may be for another visitor
            self._watching = False
            self._show_warnings(compiling)
            if compiling or self.workspace.state == "starting":
                self._watch_for_compiling()

        if not self._watching:
            self._watching = True
            self.workspace.visitor.later(0.4, look)

    def _show_warnings(self, compiling: bool = False) -> None:
        design = self.workspace.design
        notices = [text.notice(warning) for warning in (design.warnings if design else ())]
        if compiling or self.workspace.state == "starting":
            notices.insert(0, text.notice(COMPILING if compiling else self._working(), "good"))
        self._warnings.object = "".join(notices)

    def _working(self) -> str:
        request, seconds = self.workspace.planned, monotonic() - self._began
        if request is None or seconds < _LONG_WAIT:
            return "Working…"
        return (
            f"Working on {size_words(request.n, request.p)}: {seconds:.0f} s so far. "
            "Changing a setting cancels it."
        )

    def _show_frame(self) -> None:
        workspace, design, step = self.workspace, self.workspace.design, self.workspace.step
        live = workspace.state in ("starting", "running")
        if design is None or self._drawn == (design, live):
            return
        if live and self._drawn_run is workspace.steps and not self._matrix.ready:
            return
        self._drawn, self._drawn_run = (design, live), workspace.steps
        subject = step._request.method.title if step and not workspace.origin else workspace.origin
        subject = text.sentence(subject)[:-1] if subject.startswith(("your ", "the ")) else subject
        title = f"{subject or 'Design'}: {size_words(design.n, design.p)}"
        self._heading.object = f"<h2>{escape(title)}</h2>{text.soft(design.description)}"
        self._show_warnings()
        self._matrix.show(design, live)
        self._both.styles = {"visibility": "visible"}
        criterion = workspace.criterion
        self._search.visible = criterion is not None and len(design.history) > 0 and design.n > 1
        room = "max(150px, 100vh - 640px)" if self._search.visible else "calc(100vh - 200px)"
        self._scores.styles = {**self._scores.styles, "max-height": room}
        self._toggle.visible = self._full_speed.visible = self._replay.visible = step is not None
        if criterion is not None and self._search.visible:
            self._show_search(design, criterion, step if live or not step else workspace.steps[-1])

    def _show_search(self, design: Design, criterion: Criterion, furthest: Step | None) -> None:
        step, history = self.workspace.step, (furthest.design if furthest else design).history
        done = step.iteration if step else int(history["iteration"][-1])
        best = step.best if step else float(history["best"][-1])
        total = furthest.total if furthest else done
        rival = rival_of(design, criterion)
        self._convergence.begin(criterion.title, total, rival.value if rival else None)
        self._published.visible = rival is not None
        if rival is not None:
            self._published.object = (
                f'<span class="small"><b>{rival.words(best)}</b>, '
                f'<span class="soft">from {escape(rival.credit)}</span></span>'
            )
        self._convergence.show(history)
        self._convergence.point_at(None if step is furthest else done)
        self._status.object = (
            f"Best <b>{text.number(best)}</b>, from {text.number(history['best'][0])}"
            f"{text.soft(f'iteration {done:,} of {total:,}')}"
        )
