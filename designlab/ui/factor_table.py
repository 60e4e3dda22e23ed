"""The editable table of factors, with each row's error under it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any

import pandas as pd
import panel as pn

from designlab import limits
from designlab.errors import DesignError
from designlab.factors.factor import Factor
from designlab.factors.rows import COLUMNS, TYPES, checked_name, columns_of, is_blank
from designlab.ui.tables import table

Row = dict[str, str]

_ALWAYS = ("name", "type", "low", "high", "unit", "decimals")
_WIDTHS = {"name": 110, "type": 104, "levels": 170, "params": 130, "decimals": 84}
# Errors are styles, since a change to the table's data would close the cell that is being typed in.
_PROBLEMS = """
.tabulator { height: auto !important; max-height: none !important; }
.tabulator .tabulator-tableholder { height: auto !important; max-height: 380px !important; }
.tabulator-row::after { display: block; padding: 2px 8px 4px 50px; white-space: normal;
  background: #d55e0033; border-left: 3px solid #d55e00; }
""" + "".join(
    f".tabulator-row:nth-child({row})::after{{content:var(--problem-{row})}}"
    for row in range(1, limits.APP.factors + 1)
)
_EDITOR = {"type": "input", "selectContents": True}
_TYPE_EDITOR = {
    "type": "list",
    "values": list(TYPES),
    "autocomplete": True,
    "freetext": True,
    "listOnEmpty": True,
    "allowEmpty": True,
}
_HELP = {
    "type": "One of the list, or a continuous distribution of scipy.stats, such as weibull_min",
    "low": "For an unbounded distribution, where to truncate it",
    "high": "For an unbounded distribution, where to truncate it",
    "mu": "The mean of the logarithm",
    "sigma": "The standard deviation of the logarithm",
    "levels": "Labels, as in clay|sand|rock",
    "params": "As in c=2 scale=5",
    "decimals": "Round values to this many decimals",
}


def _text(cell: Any) -> str:
    if is_blank(cell):
        return ""
    if isinstance(cell, list | tuple):
        return "|".join(map(str, cell))
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def check(rows: Sequence[Mapping[str, Any]]) -> list[Factor | str]:
    """Each row's factor, or what is wrong with it."""
    results: list[Factor | str] = []
    for index, row in enumerate(rows):
        try:
            factor = Factor._from_cells(checked_name(row.get("name")), row)
            taken = any(other["name"].strip() == factor.name for other in rows[:index])
            results.append("Another factor has this name." if taken else factor)
        except DesignError as error:
            words = str(error)  # a column's name keeps its small letter
            is_named = words.partition(" ")[0] in COLUMNS
            results.append(words if is_named else words[:1].upper() + words[1:])
    return results


class FactorTable:
    def __init__(self, edited: Callable[[], None]) -> None:
        self._edited = edited
        self.rows: list[Row] = []
        self.widget = table(
            value=pd.DataFrame(columns=list(COLUMNS), dtype=object),
            editors={column: dict(_EDITOR) for column in COLUMNS} | {"type": dict(_TYPE_EDITOR)},
            widths={column: _WIDTHS.get(column, 76) for column in COLUMNS},
            header_tooltips=_HELP,
            selectable="checkbox",
            sortable=False,
            layout="fit_data_table",
            configuration={
                "columnDefaults": {"headerSort": False},
                "popupContainer": True,
                "renderVertical": "basic",
                "autoResize": False,
            },
            extra_styles=_PROBLEMS,
        )
        self.layout = pn.Column(self.widget, sizing_mode="stretch_width")
        self.widget.on_edit(self._cell_edited)

    def show(self, rows: Iterable[Mapping[str, Any]]) -> None:
        self.rows = [{column: _text(row.get(column)) for column in COLUMNS} for row in rows]
        frame = pd.DataFrame(self.rows, dtype=object)
        self.widget.param.update(value=frame, selection=[], hidden_columns=self._unused())

    def _unused(self) -> list[str]:
        used = {c for row in self.rows for c in columns_of(row["type"].lower() or "uniform")}
        used |= {column for row in self.rows for column, cell in row.items() if cell}
        return [column for column in COLUMNS if column not in used and column not in _ALWAYS]

    def show_problems(self, problems: Sequence[str]) -> None:
        mended = dict.fromkeys(self.layout.styles, "none")  # Bokeh never removes a style
        self.layout.styles = mended | {
            f"--problem-{row}": '"' + "".join(f"\\{ord(letter):06x}" for letter in problem) + '"'
            for row, problem in enumerate(problems, 1)
            if problem
        }

    def _cell_edited(self, event: Any) -> None:
        if event.column not in COLUMNS or not 0 <= event.row < len(self.rows):
            return
        row = self.rows[event.row]
        before, row[event.column] = row[event.column], _text(event.value)
        typed = dict(row)
        if event.column == "type" and row["type"].lower() in TYPES:
            kind = row["type"].lower()
            # The placeholder range of a new row would truncate a normal factor unnoticed.
            placeholder = (before, row["low"], row["high"]) == ("uniform", "0", "1")
            dropped = ("low", "high") if placeholder and "low" not in TYPES[kind][0] else ()
            row |= {c: "" for c in COLUMNS if c not in columns_of(kind) or c in dropped}
        if row != typed:
            self.show(self.rows)
        elif event.column == "type":  # new data could hide what has been typed since
            self.widget.hidden_columns = self._unused()
        self._edited()

    def add(self) -> None:
        limits.APP.check_size(1, len(self.rows) + 1)
        taken = {row["name"] for row in self.rows}
        name = next(f"x{k}" for k in count(len(self.rows) + 1) if f"x{k}" not in taken)
        self.show([*self.rows, {"name": name, "type": "uniform", "low": 0, "high": 1}])
        self._edited()

    def remove_ticked(self) -> None:
        kept = [row for index, row in enumerate(self.rows) if index not in self.widget.selection]
        if len(kept) in (0, len(self.rows)):
            raise DesignError("Tick the factors to remove, and leave at least one.")
        self.show(kept)
        self._edited()
