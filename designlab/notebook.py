"""A design as a notebook shows it: plain HTML and SVG, which need no scripts or network."""

from html import escape
from itertools import combinations

import numpy as np

from designlab.arrays import Floats
from designlab.design import Design, as_run, part_of, without_constants
from designlab.factors.correlation import lines_of

_ROWS, _COLUMNS, _DRAWN_RUNS, _DRAWN_FACTORS = 5, 10, 500, 4
_SIDE = 130


def _panel(design: Design, points: Floats, across: int, up: int) -> str:
    radius = min(max(22 / len(points) ** 0.5, 1.0), 3.5)
    dots = "".join(
        f'<circle cx="{x * _SIDE:.1f}" cy="{(1 - y) * _SIDE:.1f}" r="{radius:.1f}" '
        f'fill="{"#e69f00" if later else "#1f83c4"}"/>'
        for x, y, later in zip(
            points[:, across], points[:, up], design.batches > design.batches.min(), strict=False
        )
    )
    x_name, y_name = (escape(design.names[k][:20]) for k in (across, up))
    return (
        f'<svg width="{_SIDE + 28}" height="{_SIDE + 26}" '
        f'viewBox="-20 -5 {_SIDE + 28} {_SIDE + 26}" '
        'font-size="11" text-anchor="middle" fill="currentColor">'
        f'<rect width="{_SIDE}" height="{_SIDE}" fill="none" stroke="#80868f"/>{dots}'
        f'<text x="{_SIDE / 2}" y="{_SIDE + 15}">{x_name}</text>'
        f'<text transform="rotate(-90)" x="{-_SIDE / 2}" y="-7">{y_name}</text></svg>'
    )


def _table(design: Design) -> str:
    factors = list(design.factors)[:_COLUMNS]
    columns = [factor.cells(design.table.values[:_ROWS, k]) for k, factor in enumerate(factors)]
    found = design.table.results[:_ROWS]
    responses = found.names[: max(_COLUMNS - design.p, 0)]
    columns += map(found.cells, range(len(responses)))
    titles = [*(factor.title for factor in factors), *responses]
    more = ["…"] * (design.p + len(found.names) > _COLUMNS)

    def row(cells: list[object], tag: str) -> str:
        texts = (
            f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in (*cells, *more)
        )
        return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"

    body = [row(list(cells), "td") for cells in zip(design.runs, *columns, strict=False)]
    body += [row(["…"] * (len(titles) + 1), "td")] * (design.n > _ROWS)
    return f"<table>{row(['run', *titles], 'th')}{''.join(body)}</table>"


def html_of(design: Design) -> str:
    lines = [f"<b>{escape(repr(design)[1:-1])}</b>", escape(design.description)]
    lines += [f"Subject to <code>{escape(text)}</code>" for text in design.constraints]
    lines += [f"Correlation: <code>{escape(line)}</code>" for line in lines_of(design.correlation)]
    lines += [f"Weight: <code>{escape(design.weight)}</code>"] if design.weight else []
    found = design.table.results
    lines += [escape(f"{name}: {found.under([name]).summary}") for name in found.names[:_COLUMNS]]
    lines += [f"<b>Warning:</b> {escape(warning)}" for warning in design.warnings]
    varying = without_constants(design)
    pairs = combinations(range(min(varying.p, _DRAWN_FACTORS)), 2)
    drawn = as_run(part_of(varying, np.arange(design.n) < _DRAWN_RUNS))
    panels = "".join(_panel(varying, drawn, *pair) for pair in pairs)
    part = f", for the first {_DRAWN_RUNS} runs" if design.n > _DRAWN_RUNS else ""
    words = f"Each axis above runs through its factor’s quantiles{part}."
    caption = f"<br><small>{words}</small>" if panels else ""
    # These classes keep MathJax from typesetting a name that holds dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{"<br>".join(filter(None, lines))}</p>'
        f"<div>{panels}{caption}</div>{_table(design)}</div>"
    )
