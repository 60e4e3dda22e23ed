"""The sidebar's list of nearby sizes at which each family of designs exists."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from designlab import limits
from designlab.analysis.sizes import Advice, size_advice
from designlab.errors import DesignError
from designlab.run.request import N, P
from designlab.ui import text
from designlab.ui.controls import button
from designlab.ui.visitor import explain
from designlab.ui.workspace import Workspace


class SizeAdvice:
    def __init__(self, workspace: Workspace, apply: Callable[[Mapping[str, Any]], None]) -> None:
        self._workspace, self._apply = workspace, apply
        self._switch = pmui.Switch(label="Size advice", size="small", margin=(6, 14))
        self._rows = pn.Column(sizing_mode="stretch_width", visible=False)
        self._size: tuple[int, int] | None = None
        self.layout = pn.Column(self._switch, self._rows, sizing_mode="stretch_width")
        self._switch.param.watch(lambda _: self._refresh(), "value")
        workspace.on("keys", self._refresh)

    def _refresh(self) -> None:
        self._rows.visible = self._switch.value
        if not self._switch.value:
            return
        try:
            n, p = N.parse(self._workspace.keys["n"]), P.parse(self._workspace.keys["p"])
            limits.APP.check_size(n, p)
        except (DesignError, TypeError):
            return  # the sidebar says what is wrong with the size
        if self._size != (n, p):
            self._size = n, p
            self._workspace.visitor.compute(
                self,
                lambda: list(size_advice(n, p, limits.APP)),
                partial(self._show, n, p),
                self._fail,
            )

    def _fail(self, error: BaseException) -> None:
        self._rows.objects = [text.html_pane(text.notice(explain(error), "error"))]

    def _show(self, n: int, p: int, families: list[Advice]) -> None:
        heading = text.soft(f"The nearest numbers of runs to {n:,} for {p:,} factors:")
        self._rows.objects = [text.html_pane(heading), *(self._row(n, a) for a in families)]

    def _row(self, n: int, advice: Advice) -> Any:
        buttons = [
            button(
                f"{size:,}",
                partial(self._apply, {**advice.keys, "n": size}),
                variant="contained" if size == n else "outlined",
                margin=(1, 2),
                width=52,
                sx={"minWidth": 0, "padding": "0 4px"},
            )
            for size in advice.sizes
        ]
        label = f'<span class="small">{escape(advice.family)}{"" if buttons else ": none"}</span>'
        name = text.html_pane(label, align="center", margin=(0, 0, 0, 12))
        return pn.Row(name, *buttons, sizing_mode="stretch_width", margin=(0, 8, 0, 0))
