"""Text on the page. Everything that a visitor may have written passes through `escape`."""

from html import escape
from typing import Any

import panel as pn

STYLES = """
:host { font-size: 13.5px; line-height: 1.4; }
h2 { font-size: 17px; font-weight: 500; margin: 0; }
h3 { font-size: 14px; font-weight: 600; margin: 0 0 2px; }
p { margin: 2px 0; }
.soft { opacity: 0.72; }
.small { font-size: 12px; }
.notice { border-left: 3px solid #e69f00; background: #e69f0022; padding: 4px 8px; margin: 3px 0;
  border-radius: 3px; overflow-wrap: anywhere; }
.notice.error { border-color: #d55e00; background: #d55e0022; }
.notice.good { border-color: #009e73; background: #009e7322; }
.chip { display: inline-block; border: 1px solid #009e73; background: #009e7318;
  border-radius: 10px; padding: 0 8px; margin: 1px 4px 1px 0; font-size: 12px;
  white-space: nowrap; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th { text-align: left; font-weight: 600; font-size: 12px; position: sticky; top: 0;
  background: var(--panel-surface-color); }
td, th { padding: 3px 6px; border-bottom: 1px solid #80868f33; }
.number { text-align: right; white-space: nowrap; }
.line { white-space: nowrap; }
tr.chosen td { font-weight: 600; }
.bar { display: inline-block; width: 46px; height: 7px; background: #80868f44; border-radius: 4px;
  margin-right: 6px; overflow: hidden; }
.bar span { display: block; height: 100%; background: #1f83c4; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #80868f22; padding: 6px 10px;
  border-radius: 4px; margin: 2px 0; font-size: 12.5px; user-select: all; }
pre.preview { white-space: pre; overflow: auto; max-height: 130px; user-select: text; }
a { color: #1f83c4; }
"""


class _Html(pn.pane.HTML):
    priority = 0  # never chosen for an object by Panel itself

    def _update(self, ref: str, model: Any) -> None:
        # Panel would set the style sheets again too, which makes Bokeh walk the whole page.
        model.text = escape(self.object or "")


def html_pane(content: str = "", **options: Any) -> Any:
    """A pane for HTML that this package wrote."""
    options = {"sizing_mode": "stretch_width", "margin": (2, 10), **options}
    return _Html(content, stylesheets=[STYLES], disable_math=True, **options)


def notice(message: str, kind: str = "warning") -> str:
    role = "alert" if kind == "error" else "status"
    return f'<div class="notice {kind}" role="{role}">{escape(message)}</div>'


def soft(message: str) -> str:
    return f'<p class="soft small">{escape(message)}</p>'


def chip(name: str, meaning: str) -> str:
    return f'<span class="chip" title="{escape(meaning)}">{escape(name)}</span>'


def number(value: float) -> str:
    return f"{value:.5g}".replace("inf", "∞")


def sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."
