"""The runs themselves: open a study or choose rows of a table, drop some and add more."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from designlab import limits
from designlab.design import Design, from_values
from designlab.errors import DesignError, listed
from designlab.io.reading import checked_names, read_candidates
from designlab.run.extension import ADD
from designlab.run.request import SEED, N
from designlab.run.selection import REPRESENTATIVE, Candidates, selection, spreading_criteria
from designlab.tables.candidates import candidates_of
from designlab.ui.server.jobs import Work
from designlab.ui.state.model import ABOUT_THE_DESIGN
from designlab.ui.state.plan import File
from designlab.ui.state.runs import ADD_BY, TO_ADD, TO_DROP, adding_methods, hold, runs_named
from designlab.ui.state.uploads import named
from designlab.ui.tab import Errand
from designlab.ui.views.importer import questions
from designlab.ui.views.view import View
from designlab.ui.widgets.controls import button, checkbox, entry, menu, sorter, upload
from designlab.ui.widgets.html import Html, cell, notice, soft, table, tag

_MOST_COLUMNS, _PAGE_RUNS = 40, 15
_PAGE, _SORT = f"{ABOUT_THE_DESIGN}page", f"{ABOUT_THE_DESIGN}sort"
_CHOOSING = "choosing:"
_COUNT = replace(N, name="Rows to choose", label="Rows to choose", default=30)
_AGAIN = "From the same table, by these settings and within the constraints"
_TABLE = "Columns of numbers, and of labels that repeat, count. Each run keeps its row's number."


class Runs(View):
    def _choice(self) -> tuple[str | None, Callable[[Candidates, list[str]], Design]]:
        """The columns that the controls name, and the choice that they ask for."""
        controls, seed = self.state.controls, SEED.parse(self.state.plan.keys["seed"])
        count = _COUNT.parse(controls.get(f"{_CHOOSING}rows", str(_COUNT.default)))
        limits.APP.check_size(count, 1)
        columns = controls.get(f"{_CHOOSING}columns", "").strip() or None
        criterion = controls.get(f"{_CHOOSING}by")

        def choose(table: Candidates, constraints: list[str]) -> Design:
            return selection(table, count, seed, criterion, constraints)

        return columns, choose

    def on_upload_candidates(self, *offer: str) -> None:
        columns, choose = self._choice()

        def read(file: File) -> tuple[Design, str]:
            table = read_candidates(file.data, columns, limits.APP)
            return choose(table, []), f"{file.name} (chosen rows)"

        self.tab.upload(offer, named(read), lambda state, found: hold(state, *found))

    def on_choose_again(self) -> None:
        (columns, choose), made, origin = self._choice(), self.state.final, self.state.plan.origin
        if made is None or (rows := made.design.candidates) is None:
            return
        space, constraints = made.design.factors, self.state.plan.constraints.splitlines()

        def work() -> Work:
            table = Candidates(space, rows)
            if columns:
                table = candidates_of(from_values(rows, space).to_frame(), checked_names(columns))
            yield choose(table, constraints)

        self.tab.errand = Errand("Choosing", work, lambda state, found: hold(state, found, origin))

    def _chooser(self) -> Html:
        form, controls = self.form(_CHOOSING), self.state.controls
        if form.switch("open", "Choose from a table"):
            ways = {key: f"Spread out: {c.title}" for key, c in spreading_criteria().items()}
            with suppress(DesignError):  # the upload says what is wrong
                form.whole("rows", _COUNT)
            form.menu("by", "Choose", {REPRESENTATIVE: "Representative"} | ways, REPRESENTATIVE)
            key, made = f"{_CHOOSING}columns", self.state.final
            again = made is not None and made.design.candidates is not None
            form.add(
                entry(
                    "Columns",
                    ("set_control", key),
                    controls.get(key, ""),
                    placeholder="all, or A, B",
                ),
                upload("Upload the table", "upload_candidates"),
                again and button("Choose again", "choose_again", once=True, title=_AGAIN),
                soft(_TABLE),
            )
        return tag("div.controls", form.html)

    def render(self) -> Any:
        state, made = self.state, self.state.final
        dropped, added = state.controls.get(TO_DROP, ""), state.controls.get(TO_ADD, ADD.default)
        drop: dict[str, Any] = {"placeholder": "3, 17, 40-45", "data_enter": ("drop_runs",)}
        add: dict[str, Any] = {"whole": True, "kind": "short", "data_enter": ("add_runs",)}
        methods = {"": "What suits the design"} | adding_methods()
        tools = tag(
            "div.controls",
            upload("Open a study or design", "upload_design", "plan"),
            tag(
                "div.row",
                entry("Runs to drop", ("set_control", TO_DROP), dropped, **drop),
                button("Drop runs", "drop_runs", once=True),
            ),
            tag(
                "div.row.wrap",
                entry(ADD.title, ("set_control", TO_ADD), str(added), **add),
                menu("Add by", ("set_control", ADD_BY), methods, state.controls.get(ADD_BY, "")),
                button("Add runs", "add_runs", once=True),
            ),
        )
        return (
            tools,
            self._chooser(),
            tag("div.questions", questions(state, "plan")),
            tag("div.notices", map(notice, made.warnings if made else ())),
            self._table(made.design, dropped) if made else self.without_design(),
        )

    def _table(self, design: Design, dropped: str) -> Html:
        sizes = np.unique(design.batches, return_counts=True)[1]
        factors = list(design.factors)[:_MOST_COLUMNS]
        columns: list[tuple[str, Any]] = [("Run", design.runs)]
        columns += [("Batch", design.batches)] * (len(sizes) > 1)
        columns += [("Slice", design.slices)] * design.table.is_sliced
        columns += [("Role", design.roles)] if design.table.validation.any() else []
        numbering, found = len(columns), design.table.results
        responses = found.names[:_MOST_COLUMNS]
        columns += [(name, found.values[:, k]) for k, name in enumerate(responses)]
        columns += [(factor.title, design.table.values[:, k]) for k, factor in enumerate(factors)]
        sort, order = self.state.controls.get(_SORT, ""), np.arange(design.n)
        if sort.lstrip("-").isdecimal() and (place := abs(int(sort))) < len(columns):
            keys = columns[place][1]
            keys = np.unique(keys, return_inverse=True)[1] if keys.dtype.kind == "U" else keys
            order = np.argsort(keys * (-1 if "-" in sort else 1), kind="stable")
        last = (design.n - 1) // _PAGE_RUNS
        newest = (design.n - sizes[-1]) // _PAGE_RUNS  # where the runs that were added begin
        page = min(max(int(self.state.controls.get(_PAGE, 0 if sort else newest)), 0), last)
        rows = order[page * _PAGE_RUNS :][:_PAGE_RUNS]
        cells = [values[rows].tolist() for _, values in columns[:numbering]]
        cells += [found[rows].cells(k) for k in range(len(responses))]
        cells += [factor.cells(design.table.values[rows, k]) for k, factor in enumerate(factors)]
        ticked = set()
        with suppress(DesignError):
            ticked = set(runs_named(dropped, design.runs))
        body = (
            tag(
                "tr",
                tag("td", checkbox(run, ("tick_run", run), run in ticked, aria_label=f"Run {run}")),
                (tag("td.number", cell(value)) for value in values),
            )
            for run, *values in zip(*cells, strict=True)
        )
        head = (sorter(title, _SORT, str(k), sort, k > 0) for k, (title, _) in enumerate(columns))
        turns = {
            "First": 0,
            "Previous": max(page - 1, 0),
            "Next": min(page + 1, last),
            "Last": last,
        }
        pager = [
            button(label, "set_control", _PAGE, to, aria_disabled=to == page and "true")
            for label, to in turns.items()
        ]
        words = [f"Page {page + 1:,} of {last + 1:,}."] * bool(last)
        words += [f"The runs are in batches of {listed(sizes, 'and')}."] * (len(sizes) > 1)
        if design.p > _MOST_COLUMNS:
            words.append(f"The table shows the first {_MOST_COLUMNS} factors. Export has them all.")
        footer = tag("div.controls", pager if last else None, soft(" ".join(words)))
        return tag("div.runs", table(head, body, "Runs", "data"), footer)
