"""Upload a design, and ask about whatever is ambiguous. A failed import changes nothing."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.io import reading
from designlab.ui import text
from designlab.ui.controls import button, upload_button
from designlab.ui.view import View
from designlab.ui.visitor import explain

_MEANINGS = {"unit": "unit coordinates", "physical": "physical values", "levels": "levels"}


class Importer:
    """`button` goes among a view's tools, and `questions` below them."""

    def __init__(self, view: View, label: str, opened: Callable[[str, Design], None]) -> None:
        self._view, self._opened = view, opened
        self.button = upload_button(label, self._read)
        self.questions = pn.Column(sizing_mode="stretch_width")

    def _read(self, name: str, data: bytes, alone: bool = False, **choices: Any) -> None:
        factors = None if alone else self._view.workspace.space

        def read() -> Design | tuple[DesignError, list[str]]:
            try:
                given = None if factors and reading.is_study(data) else factors  # it has its own
                return reading.read_design(data, given, within=limits.APP, **choices)
            except DesignError as error:
                columns: list[str] = []
                with suppress(DesignError):
                    columns = reading.column_names(data, limits.APP) if factors is None else []
                return error, columns

        def answer(result: Design | tuple[DesignError, list[str]]) -> None:
            if isinstance(result, Design):
                self.questions.objects = []
                self._opened(name, result)
            else:
                self._ask(name, data, *result, used_factors=factors is not None)

        self.questions.objects = [text.html_pane(text.soft(f"Reading {name}…"))]
        self._view.workspace.visitor.compute(self, read, self._view.guarded(answer), self._fail)

    def _fail(self, error: BaseException) -> None:
        self.questions.objects = [text.html_pane(text.notice(explain(error), "error"))]

    def _ask(
        self, name: str, data: bytes, error: DesignError, columns: list[str], used_factors: bool
    ) -> None:
        offers = []
        if used_factors:
            offers = [
                button(
                    f"They are {_MEANINGS[fix['ranges']]}", partial(self._read, name, data, **fix)
                )
                for fix in error.fixes
                if fix.get("ranges") in _MEANINGS
            ]
            offers.append(
                button("Read it without my factors", partial(self._read, name, data, True))
            )
        elif 0 < len(columns) <= limits.APP.factors:
            picker = pmui.MultiChoice(
                label="Columns that are factors", options=columns, value=columns, width=420
            )
            needs_ranges = error.field == "ranges"
            ranges = "observed" if needs_ranges else None
            offers = [
                picker,
                button(
                    "Use the observed ranges" if needs_ranges else "Read these columns",
                    lambda: self._read(name, data, True, ranges=ranges, columns=picker.value),
                    align="center",
                ),
            ]
        advice = "Enter the ranges under Factors and upload it again, or:"
        self.questions.objects = [
            text.html_pane(
                text.notice(f"{name}: {error}", "error")
                + (text.soft(advice) if error.field == "ranges" and not used_factors else "")
            ),
            pn.FlexBox(
                *offers,
                button("Dismiss", self.questions.clear, variant="text", align="center"),
                margin=(0, 6),
            ),
        ]
