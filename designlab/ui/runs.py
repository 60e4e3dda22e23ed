"""The view of the runs themselves: open a study, drop some and add more."""

import re
from html import escape
from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import panel_material_ui as pmui

from designlab import limits
from designlab.arrays import Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.design import Design
from designlab.errors import DesignError, listed, shown, size_words
from designlab.run.extension import ADD, broken_by, extension
from designlab.ui import tables, text
from designlab.ui.controls import FIELD, button
from designlab.ui.importer import Importer
from designlab.ui.view import View

_MOST_COLUMNS = 40
_RUNS = re.compile(r"(\d{1,15})(?:[-–](\d{1,15}))?")


def runs_named(words: str, runs: Ints) -> list[int]:
    """The numbers in text such as "3, 5-7". A range stands for those of its runs that exist."""
    named: list[int] = []
    for word in re.sub(r"\s*([-–])\s*", r"\1", words).replace(",", " ").split():
        if not (found := _RUNS.fullmatch(word)):
            raise DesignError(f"{shown(word)} is no run's number. Write them as in 3, 17, 40-45.")
        first, last = sorted((int(found[1]), int(found[2] or found[1])))
        named += runs[(runs >= first) & (runs <= last)].tolist() or [first]
    return named


def to_seven_digits(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        shift = 6 - np.floor(np.log10(np.abs(values)))
    usual = np.abs(shift) <= 22  # higher powers of ten are not exact
    up, down = (10.0 ** np.where(usual, np.maximum(s, 0), 0) for s in (shift, -shift))
    rounded: Floats = np.round(values * up / down) / up * down
    rounded[~usual] = [float(f"{value:.7g}") for value in values[~usual]]
    return rounded


def _table_of(design: Design, batched: bool) -> tuple[pd.DataFrame, dict[str, str]]:
    """The cells, to seven digits, and each column's title."""
    columns: dict[str, Any] = {"run": design.runs, **({"batch": design.batches} if batched else {})}
    titles = {"run": "Run", "batch": "Batch"}
    for k, factor in enumerate(list(design.factors)[:_MOST_COLUMNS]):
        checkpoint()
        values = design._values[:, k]
        is_exact = factor.count or factor.decimals is not None
        columns[f"c{k}"] = factor.cells(values) if is_exact else to_seven_digits(values)
        titles[f"c{k}"] = factor.title
    return pd.DataFrame(columns), titles


class Runs(View):
    def build(self) -> list[Any]:
        self._importer = importer = Importer(self, "Open a study or design", self._open)
        narrow = {**FIELD, "sizing_mode": "fixed", "margin": (7, 2, 7, 24)}
        self._dropped = pmui.TextInput(
            label="Runs to drop", placeholder="3, 17, 40-45", max_length=4000, width=170, **narrow
        )
        self._entered = False
        self._dropped.param.watch(self.guarded(self._drop_if_entered), ["enter_pressed", "value"])
        self._added = pmui.IntInput(
            label=ADD.title, value=ADD.default, start=1, width=150, **narrow
        )
        self._table = tables.Slot(
            lambda table: table.param.watch(self._ticked, "selection"),
            disabled=True,
            selectable="checkbox",
            pagination="remote",
            page_size=12,
            layout="fit_data_table",
        )
        self._heading, self._notes = text.html_pane(margin=(8, 12, 0, 12)), text.html_pane()
        self._shown: Design | None = None
        importer.button.align = "center"
        tools = pn.FlexBox(
            importer.button,
            pn.Row(self._dropped, button("Drop runs", self.guarded(self._drop), align="center")),
            pn.Row(self._added, button("Add runs", self.guarded(self._add), align="center")),
            align_items="center",
            margin=(4, 6),
        )
        self.workspace.on("state", self.guarded(self._show_state))
        return [self._heading, tools, importer.questions, self._notes, self._table.layout]

    def _show_state(self) -> None:
        if self.workspace.state in ("starting", "running"):
            self._notes.object, self._shown = text.notice("Working…", "good"), None

    def refresh(self) -> None:
        design, constraints = self.workspace.design, self.workspace.constraints
        if design is None:
            return
        sizes = np.unique(design.batches, return_counts=True)[1]
        batches = f", in batches of {listed(sizes, 'and')}" if len(sizes) > 1 else ""
        heading = f"{size_words(design.n, design.p)}{batches}"
        self._heading.object = f"<h2>{escape(heading)}</h2>{text.soft(design.description)}"
        self._show_notes(design, [])
        if constraints and design.factors == (self.workspace.space or design.factors):
            self.workspace.visitor.compute(
                (self, "broken"),
                lambda: broken_by(design, constraints),
                lambda runs: self._show_notes(design, runs),
                self.fail,
            )
        if design is not self._shown:
            self._shown = None
            self.workspace.visitor.compute(
                (self, "table"),
                lambda: _table_of(design, len(sizes) > 1),
                self.guarded(lambda table: self._show_table(design, *table)),
                self.fail,
            )

    def _show_notes(self, design: Design, broken: list[int]) -> None:
        notes = list(design.warnings)
        if broken:
            some = [*broken[:20], *([f"{len(broken) - 20} more"] if len(broken) > 20 else [])]
            notes.append(f"These runs break a constraint: {listed(some, 'and')}.")
        if design.p > _MOST_COLUMNS:
            notes.append(f"The table shows the first {_MOST_COLUMNS} factors. Export has them all.")
        self._notes.object = "".join(map(text.notice, notes))

    def _show_table(self, design: Design, frame: pd.DataFrame, titles: dict[str, str]) -> None:
        self._shown = design
        self._table.show(
            frame,
            titles=tables.titles(titles),
            formatters={field: {"type": "plaintext"} for field in frame},
        )

    def _ticked(self, event: Any) -> None:
        if self._shown is not None:
            rows = [row for row in event.new if row < self._shown.n]
            self._dropped.value = ", ".join(map(str, sorted(self._shown.runs[rows])))

    def _open(self, name: str, design: Design) -> None:
        self.trouble.visible = False
        self.workspace.hold(design, name)

    def _drop_if_entered(self, *events: Any) -> None:
        """Enter is reported before the text that it commits, so wait for both."""
        self._entered |= any(event.name == "enter_pressed" for event in events)
        if self._entered and self._dropped.value == self._dropped.value_input:
            self._entered = False
            self._drop()

    def _drop(self) -> None:
        design = self.workspace.design
        if design is None or not self._dropped.value.strip():
            raise DesignError("Tick the runs to drop, or type their numbers.")
        smaller = design.drop(runs_named(self._dropped.value, design.runs))
        self._dropped.value, self.trouble.visible = "", False
        self.workspace.hold(smaller, self.workspace.origin or "your study", keep_constraints=True)

    def _add(self) -> None:
        workspace, added = self.workspace, self._added.value
        workspace.stop()
        design, constraints = workspace.design, workspace.constraints
        if design is not None:
            seed = int(workspace.keys["seed"]) if workspace.keys["seed"].isdecimal() else None
            self.compute(
                "extend",
                lambda: extension(design, added, seed, constraints, {}, limits.APP),
                workspace.extend,
            )
