"""Tables that follow the page's theme. Cells are text; titles pass through `escape`."""

from collections.abc import Mapping
from html import escape
from typing import Any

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
  padding: 2px 8px !important; }
.tabulator-edit-list .tabulator-edit-list-item.active { background: #1f83c455 !important; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 6px 8px !important; }
.tabulator-cell[tabulator-field="problem"] { color: #d55e00; font-weight: 500; }
"""


def table(**options: Any) -> Any:
    usual = {"show_index": False, "sizing_mode": "stretch_width", "margin": (4, 10)}
    return pn.widgets.Tabulator(stylesheets=[_STYLES], **{**usual, **options})


def titles(texts: Mapping[str, str]) -> dict[str, str]:
    """Tabulator takes a title for HTML."""
    return {field: escape(text) for field, text in texts.items()}
