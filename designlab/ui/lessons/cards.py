"""A lesson's words, numbers and formulas as HTML. Browsers typeset MathML by themselves."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from html import escape
from typing import Any

from latex2mathml.converter import convert

from designlab.ui import text

# Letters are slanted by CSS, since a machine may have no font with mathematical italics.
_STYLES = """
:host { font-size: 14.5px; }
h2 { font-size: 23px; line-height: 1.3; }
h3 { font-size: 11px; letter-spacing: 0.08em; text-transform: uppercase; opacity: 0.7; }
.card { box-sizing: border-box; min-height: 132px; padding: 8px 14px; border-radius: 6px;
  background: #80868f1a; }
.takeaway { background: #1f83c41f; border-left: 4px solid #1f83c4; font-size: 16px; }
.formula { overflow-x: auto; overflow-y: hidden; }
.formula div { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-evenly;
  gap: 4px 26px; min-height: 62px; }
math { font-size: 19px; math-style: normal; font-family: "Latin Modern Math", "STIX Two Math",
  "Cambria Math", "Times New Roman", "Liberation Serif", serif; }
mi { text-transform: none; font-style: italic; }
mi[mathvariant="normal"] { font-style: normal; }
mfrac > * { padding: 2px 0; }
.formula p { font-size: 12.5px; opacity: 0.8; }
progress { width: 100%; accent-color: #1f83c4; }
table { font-size: 13.5px; }
td, th { padding: 4px 6px; }
th { position: static; background: none; font-size: 13px; }
td.best { font-weight: 700; background: #009e7330; }
"""


def pane(content: str = "", **options: Any) -> Any:
    made = text.html_pane(content, **options)
    made.stylesheets = [*made.stylesheets, _STYLES]
    return made


def heading(question: str, setting: str) -> str:
    return f'<h2>{escape(question)}</h2><p class="soft">{escape(setting)}</p>'


@lru_cache(maxsize=256)
def _mathml(latex: str) -> str:
    return convert(latex)


def formula(parts: Iterable[str], legend: str) -> str:
    """LaTeX formulas side by side, over a line that says what the letters mean."""
    maths = "".join(map(_mathml, parts))
    return f'<div class="card formula"><h3>Formula</h3><div>{maths}</div><p>{legend}</p></div>'


def takeaway(words: str) -> str:
    return f'<div class="card takeaway" role="status"><h3>Takeaway</h3><p>{words}</p></div>'


def working(share: float) -> str:
    bar = f'<progress aria-label="Work done" value="{share:.2f}"></progress>'
    return f'<div class="card takeaway"><h3>Working…</h3>{bar}</div>'


def readings(values: Mapping[str, str]) -> str:
    rows = (f'<tr><td>{k}</td><td class="number"><b>{v}</b></td></tr>' for k, v in values.items())
    return f"<table>{''.join(rows)}</table>"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
