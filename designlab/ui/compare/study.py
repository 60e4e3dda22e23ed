"""What the views of long studies share: the worker, a progress line and a Stop button."""

from collections.abc import Generator, Mapping
from contextlib import closing
from time import monotonic
from typing import Any, ClassVar

import panel as pn

from designlab import jit
from designlab.errors import size_words
from designlab.methods.pace import Pace
from designlab.ui import text
from designlab.ui.controls import button, framed
from designlab.ui.explore import COMPILING
from designlab.ui.view import View

PACE = Pace(threads=1)
UPDATE_SECONDS = 0.4


class Study(View):
    """A study starts when its view opens, and again when its `settings` change.

    Subclasses call `arrange` from `build`. Their results have a `progress` from 0 to 1.
    """

    uses_size: ClassVar[bool] = True  # the n and p of the workspace's design

    def settings(self) -> dict[str, Any]:
        """The study's keywords, from the controls."""
        raise NotImplementedError

    def begin(self, **settings: Any) -> Generator[Any, None, None]:
        """Clear the last result, and return the study, or refuse."""
        raise NotImplementedError

    def describe(self, result: Any) -> str:
        """The takeaway as HTML. This runs on the worker."""
        raise NotImplementedError

    def show(self, result: Any) -> None:
        raise NotImplementedError

    def ended(self) -> None:
        """The study finished or was stopped, so what was last shown will stay."""

    def arrange(
        self, controls: list[Any], figures: list[Any], height: str, *below: Any
    ) -> list[Any]:
        self._asked: dict[str, Any] | None = None
        self._busy = self._watching = False
        self._progress, self._words = 0.0, ""
        self._toggle = button("Stop", self.guarded(self._toggled), width=92, align="center")
        self._status, self._caveat = text.html_pane(), text.html_pane(visible=False)
        self._takeaway = text.html_pane(styles={"min-height": "40px"})
        plots = pn.FlexBox(*(framed(one, height) for one in figures), sizing_mode="stretch_width")
        self._results = pn.Column(
            self._status, self._takeaway, plots, *below, sizing_mode="stretch_width"
        )
        self.watch(self.refresh, *controls)
        row = pn.Row(*controls, self._toggle, sizing_mode="stretch_width", margin=(6, 6, 0, 0))
        row.styles = {"flex-wrap": "wrap"}
        return [row, self._caveat, self._results]

    def figures(self) -> Mapping[str, str]:
        return self.plots if self._results.visible else {}

    def open(self, is_open: bool) -> None:
        if self._busy and not is_open:
            self._rest()
            self._asked = None
        super().open(is_open)

    def refresh(self) -> None:
        workspace, settings = self.workspace, self.settings()
        if self.uses_size:
            if workspace.design is None:
                self._status.object = text.soft("Waiting for the design…")
                return
            settings |= {"n": workspace.design.n, "p": workspace.design.p}
            self._caveat.param.update(
                visible=bool(workspace.space or workspace.constraints),
                object=text.notice(
                    "This study works in the plain unit cube. It takes your n and p, and leaves "
                    "out your factors and constraints."
                ),
            )
        if settings != self._asked:
            self._asked = settings
            self._start(settings)

    def _start(self, settings: dict[str, Any]) -> None:
        work = self._updates(self.begin(**settings))
        self._busy, self._progress, self._words = True, 0.0, ""
        self.trouble.visible, self._results.visible = False, True
        self._toggle.label, self._takeaway.object = "Stop", ""
        self.workspace.visitor.start(
            self, work, self.guarded(self._arrived), self.fail, self.guarded(self._end)
        )
        self._say_progress()

    def _updates(self, study: Generator[Any, None, None]) -> Generator[Any, None, None]:
        """Every slice of the study, of which few are sent on."""
        due = 0.0
        with closing(study):
            for result in study:
                if result.progress < 1 and monotonic() < due:
                    yield None
                else:
                    yield result, self.describe(result)
                    due = monotonic() + UPDATE_SECONDS

    def _arrived(self, update: tuple[Any, str]) -> None:
        result, self._words = update
        self._progress = result.progress
        self.show(result)
        self._say_progress()

    def _say(self, state: str) -> None:
        asked = self._asked or {}
        size = f"{size_words(asked['n'], asked['p'])}. " if self.uses_size else ""
        self._status.object = (
            f'<span class="bar" role="progressbar" aria-valuenow="{100 * self._progress:.0f}">'
            f'<span style="width: {self._progress:.0%}"></span></span>'
            f'<span class="soft small">{size}{state}</span>'
        )

    def _say_progress(self) -> None:
        def look_again() -> None:
            self._watching = False
            if self._busy:
                self._say_progress()

        self._say(COMPILING if jit.is_compiling() else f"Working: {self._progress:.0%}.")
        if not self._progress and not self._watching:  # no update arrives during a compile
            self._watching = True
            self.workspace.visitor.later(1.0, look_again)

    def _toggled(self) -> None:
        if self._busy:
            self._end()
        else:
            self._asked = None
            self.refresh()

    def _rest(self) -> None:
        self.workspace.visitor.cancel(self)
        self._busy, self._toggle.label = False, "Run again"

    def _end(self) -> None:
        self._rest()
        self._say("Finished." if self._progress >= 1 else f"Stopped at {self._progress:.0%}.")
        self._takeaway.object = self._words
        self.ended()

    def fail(self, error: BaseException) -> None:
        self._rest()
        self._results.visible = False
        super().fail(error)
