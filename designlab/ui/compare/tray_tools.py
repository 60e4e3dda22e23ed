"""The buttons that put designs in the tray."""

from collections.abc import Generator
from typing import Any

import numpy as np
import panel as pn

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError, listed
from designlab.run.request import setting_of
from designlab.studies.families import MEMBERS, every_family
from designlab.ui import text
from designlab.ui.controls import button
from designlab.ui.importer import Importer
from designlab.ui.view import View

EMPTY = "The tray is empty. Pin the design on screen, upload one, or add every family."

_Results = tuple[tuple[str, Design | DesignError], ...]


class TrayTools:
    def __init__(self, view: View) -> None:
        self._view, self._workspace = view, view.workspace
        importer = Importer(view, "Upload a design", self._uploaded)
        self._fill = button(
            "Add every family", view.guarded(self._fill_or_stop), icon="library_add"
        )
        self._note = text.html_pane(visible=False)
        self._taken = 0
        self.buttons = [
            button("Pin this design", view.guarded(self._pin), icon="push_pin"),
            importer.button,
            self._fill,
            button("Empty the tray", lambda: self._workspace.tray.replace({}), variant="text"),
        ]
        self.notes = pn.Column(importer.questions, self._note, sizing_mode="stretch_width")

    def _say(self, html: str) -> None:
        self._view.trouble.visible = False
        self._note.param.update(object=html, visible=bool(html))

    def _pin(self) -> None:
        workspace = self._workspace
        workspace.stop()
        if workspace.design is not None:
            request = workspace.request
            goal = f", {request.criterion.title}" if request and request.criterion else ""
            name = f"{request.method.title}{goal}" if request else workspace.origin
            workspace.tray.add(name, workspace.design)
            self._say("")

    def _uploaded(self, name: str, design: Design) -> None:
        self._workspace.tray.add(name, design)
        self._say("".join(text.notice(f"{name}: {warning}") for warning in design.warnings))

    def _fill_or_stop(self) -> None:
        workspace, design = self._workspace, self._workspace.design
        if self._fill.label == "Stop":
            self._stop("")
        elif design is not None:
            setting = setting_of(workspace.space, workspace.constraints, design.p)
            seed = int(design.recipe.get("seed") or 0)

            def work() -> Generator[Any, None, None]:
                results: _Results = ()  # cumulative, since only the latest report is delivered
                for result in every_family(design.n, design.p, seed, setting, limits.APP):
                    results += (result,) if result else ()
                    yield results if result else None

            self._taken, self._fill.label = 0, "Stop"
            self._say(text.soft("Building…"))
            workspace.visitor.start(self, work(), self._arrived, self._failed)

    def _stop(self, html: str) -> None:
        self._workspace.visitor.cancel(self)
        self._fill.label = "Add every family"
        self._say(html)

    def _failed(self, error: BaseException) -> None:
        self._stop("")
        self._view.fail(error)

    def _arrived(self, results: _Results) -> None:
        tray, fresh, self._taken = self._workspace.tray, results[self._taken :], len(results)
        try:
            for title, design in fresh:
                held = tray.designs[title].points if title in tray.designs else ()
                if isinstance(design, Design) and not np.array_equal(held, design.points):
                    tray.add(title, design)
        except DesignError as error:
            self._failed(error)
            return
        missing = [title for title, design in results if not isinstance(design, Design)]
        if len(results) < len(MEMBERS):
            self._say(text.soft(f"Building… {len(results)} of {len(MEMBERS)}"))
        else:
            words = f"Not possible with these settings: {listed(missing, 'and')}."
            self._stop(text.soft(words) if missing else "")
