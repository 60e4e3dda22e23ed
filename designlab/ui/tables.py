"""Tables that follow the page's theme. Cells are text; titles pass through `escape`."""

import copy
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import pandas as pd
import panel as pn

_STYLES = """
.tabulator, .tabulator .tabulator-header, .tabulator .tabulator-header .tabulator-col,
.tabulator .tabulator-tableholder .tabulator-table, .tabulator .tabulator-footer, .tabulator-row {
  font-size: 13px; font-variant-numeric: tabular-nums; }
.tabulator .tabulator-row .tabulator-cell { padding: 5px 8px !important; }
.tabulator .tabulator-row .tabulator-cell:has(input) { text-overflow: clip !important; }
.tabulator-edit-list { background: var(--panel-surface-color, white) !important; font-size: 13px;
  max-height: 240px !important; }
.tabulator-edit-list .tabulator-edit-list-item { color: inherit !important; font-size: 13px;
  padding: 0 8px !important; } /* in a short table it opens upwards, and must clear the app bar */
.tabulator-edit-list .tabulator-edit-list-item.active { background: #1f83c455 !important; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 6px 8px !important; }
.tabulator .tabulator-row:is(:hover, .tabulator-selected) { background: #1f83c42e !important;
  color: inherit !important; }
.tabulator .tabulator-row:is(:hover, .tabulator-selected) .tabulator-cell {
  background: none !important; }
.tabulator-cell:focus-within { outline: 2px solid #e69f00; outline-offset: -2px; }
.tabulator:has(.tabulator-tableholder:focus-visible) { outline: 2px solid #e69f00 !important; }
"""


def table(extra_styles: str = "", **options: Any) -> Any:
    usual = {"show_index": False, "sizing_mode": "stretch_width", "margin": (4, 10)}
    return pn.widgets.Tabulator(stylesheets=[_STYLES + extra_styles], **{**usual, **options})


class Slot:
    """A read-only table whose columns vary. Tabulator can fail when they change under it."""

    def __init__(self, connect: Callable[[Any], None], **options: Any) -> None:
        self._connect, self._options = connect, options
        self._columns: object = None
        self.layout = pn.Column(sizing_mode="stretch_width")

    def show(self, frame: pd.DataFrame, **options: Any) -> None:
        if self._columns == (columns := (frame.dtypes.astype(str).to_dict(), options)):
            self.layout[0].param.update(value=frame, selection=[])
        else:
            self._columns = columns
            options = {**self._options, **copy.deepcopy(options), "editors": dict.fromkeys(frame)}
            self.layout.objects = [table(value=frame, **options)]
            self._connect(self.layout[0])


def titles(texts: Mapping[str, str]) -> dict[str, str]:
    """Tabulator takes a title for HTML."""
    return {field: escape(text) for field, text in texts.items()}
