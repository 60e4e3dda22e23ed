"""The view of the factors and their constraints."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from designlab import limits
from designlab.errors import DesignError, counted
from designlab.factors import borehole
from designlab.factors.constraints import FUNCTIONS, parse_all
from designlab.factors.factor import Factor
from designlab.factors.region import feasible_share
from designlab.factors.space import Space, as_space, unit_space
from designlab.io import factor_table as files
from designlab.ui import text
from designlab.ui.controls import BUTTON, FIELD, button, upload_button
from designlab.ui.factor_table import FactorTable, Row, check
from designlab.ui.view import View

_USE = (
    "Click a cell to edit it; Tab moves on, and Escape leaves the table. Write levels as "
    "clay|sand|rock. The design follows as soon as every row is in order."
)
_GRAMMAR = (
    "One to a line, over the factors' names: Hu - Hl >= 250, or 1 <= a / b <= 3, or "
    f'casing != "PVC" or depth < 900. Functions: {", ".join(FUNCTIONS)}.'
)


@dataclass(frozen=True)
class _Verdict:
    problems: list[str]
    space: Space | None = None  # if every row is good
    constraints: tuple[str, ...] = ()
    share: float = 1.0
    refusal: str = ""  # of the constraints


def _judge(rows: list[Row], lines: str) -> _Verdict:
    results = check(rows)
    problems = [result if isinstance(result, str) else "" for result in results]
    if any(problems):
        return _Verdict(problems)
    space = Space(tuple(result for result in results if isinstance(result, Factor)))
    try:
        parsed = parse_all(lines.splitlines(), space)
        share = feasible_share(space, parsed)
    except DesignError as error:
        return _Verdict(problems, space, refusal=str(error))
    return _Verdict(problems, space, tuple(c.text for c in parsed), share)


class Factors(View):
    def build(self) -> list[Any]:
        self._table = FactorTable(self.guarded(self._check))
        self._constraints = pmui.TextAreaInput(
            label="Constraints", rows=2, max_rows=8, auto_grow=True, max_length=20_000, **FIELD
        )
        self.watch(self._check, self._constraints)
        self._status, self._left_out = text.html_pane(margin=(0, 12)), text.html_pane()
        self._shown: object = None
        download = pmui.FileDownload(
            label="Download table",
            filename="factors.csv",
            callback=lambda: io.BytesIO(files.write_rows(self._table.rows)),
            **BUTTON,
        )
        tools = pn.FlexBox(
            button("Add factor", self.guarded(self._table.add), icon="add"),
            button("Remove ticked", self.guarded(self._table.remove_ticked), icon="delete"),
            upload_button("Upload table", self._read),
            download,
            button("Borehole example", self.guarded(self._load_example)),
            button("Plain factors", self.guarded(self._reset)),
            margin=(0, 6),
        )
        apply = button("Apply", self.guarded(self._check), align="center", width=80)
        return [
            text.html_pane(f"<h2>Factors</h2>{text.soft(_USE)}", margin=(8, 12, 0, 12)),
            tools,
            self._left_out,
            self._table.layout,
            pn.Row(self._constraints, apply, sizing_mode="stretch_width", margin=(6, 6, 0, 0)),
            self._status,
            text.html_pane(text.soft(_GRAMMAR), margin=(0, 12)),
        ]

    def _wanted(self) -> tuple[Space, tuple[str, ...]] | None:
        workspace = self.workspace
        if workspace.design is None:
            return None
        return workspace.space or unit_space(workspace.design.p), workspace.constraints

    def refresh(self) -> None:
        """Show the workspace's factors if they changed elsewhere; else leave the draft alone."""
        wanted = self._wanted()
        if wanted is None or wanted == self._shown:
            return
        self._shown = space, constraints = wanted
        self._table.show(factor.row() for factor in space)
        with self.quietly():
            self._constraints.value = "\n".join(constraints)
        self._check()

    def _check(self) -> None:
        rows, lines = [dict(row) for row in self._table.rows], self._constraints.value or ""
        self.compute("check", lambda: _judge(rows, lines), self._checked)

    def _checked(self, verdict: _Verdict) -> None:
        self._table.show_problems(verdict.problems)
        self._constraints.error_state = bool(verdict.refusal)
        if verdict.space is None or verdict.refusal:
            faults = [f"Row {k}: {fault}" for k, fault in enumerate(verdict.problems, 1) if fault]
            more = f" {counted(len(faults) - 1, 'more row')} must be mended." * (len(faults) > 1)
            words = verdict.refusal or faults[0] + more
            self._status.object = text.notice(f"{words} The design is as it was.", "error")
            return
        share = (
            f"{100 * verdict.share:.2g}" if verdict.share < 0.1 else f"{100 * verdict.share:.1f}"
        )
        feasible = f"About <b>{escape(share)}%</b> of the box is feasible."
        self._status.object = feasible if verdict.constraints else ""
        if (verdict.space, verdict.constraints) != self._shown:
            self._shown = verdict.space, verdict.constraints
            self.workspace.set_factors(verdict.space, verdict.constraints)

    def _read(self, name: str, data: bytes) -> None:
        def read() -> tuple[list[dict[str, Any]], Sequence[str]]:
            try:
                table = files.read_table(data, limits.APP)
                limits.APP.check_size(1, len(table.rows))
            except DesignError as error:
                raise DesignError(f"{name}: {error}") from None
            return files.filled_cells(table.rows), table.notes

        def show(found: tuple[list[dict[str, Any]], Sequence[str]]) -> None:
            self._left_out.object = "".join(text.notice(f"{name}: {note}") for note in found[1])
            self.workspace.keep_factors()
            self._table.show(found[0])
            self._check()

        self.compute("upload", read, show)

    def _load_example(self) -> None:
        keys = {"method": "auto", "n": "80", "seed": "1"}
        self.compute(
            "upload",
            lambda: as_space(borehole.ROWS),
            lambda space: self._replace(space, (borehole.CONSTRAINT,), keys),
        )

    def _reset(self) -> None:
        self._replace(unit_space(len(self._table.rows)), ())

    def _replace(self, space: Space, constraints: tuple[str, ...], keys: Any = None) -> None:
        self._shown, self._left_out.object = None, ""
        self.workspace.keep_factors()
        self.workspace.set_factors(space, constraints, keys)
        self.refresh()
