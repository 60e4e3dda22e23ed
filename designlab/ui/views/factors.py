"""The editor of factors and constraints. The declared types decide each row's fields."""

from functools import lru_cache
from typing import Any

import numpy as np

from designlab.errors import DesignError
from designlab.factors.constraints import parse_all
from designlab.factors.expressions import FUNCTIONS
from designlab.factors.factor import Factor
from designlab.factors.region import feasible_share
from designlab.factors.rows import TYPES
from designlab.factors.space import unit_space
from designlab.io import factor_table
from designlab.io.text import for_excel
from designlab.ui.state import factors
from designlab.ui.state.model import State, clear_controls
from designlab.ui.state.plan import Plan, checked_rows, shown_rows, space_of
from designlab.ui.views.importer import factor_questions
from designlab.ui.views.view import View
from designlab.ui.widgets.controls import button, entry, menu, text_area, upload
from designlab.ui.widgets.html import Html, notice, soft, tag

_SCIPY_EXAMPLE = "gamma"
_BARS = 24  # of a distribution's picture
_DRAFT = "factors:pasted"
_HINTS = {
    "low": "For an unbounded distribution, where to truncate it",
    "high": "For an unbounded distribution, where to truncate it",
    "mu": "The mean of the logarithm",
    "sigma": "The standard deviation of the logarithm",
    "decimals": "Round values to this many decimals",
}
_EXAMPLES = {"levels": "clay|sand|rock", "params": "a=2 scale=5"}
_PASTING = (
    "Paste cells from a spreadsheet into any field, or whole rows here: a name, a type if it is "
    "not uniform, and that type's fields. Rows under a header are read as a file is."
)
_GRAMMAR = (
    "One to a line, over the factors' names: Hu - Hl >= 250, or 1 <= a / b <= 3, or "
    f'casing != "PVC" or depth < 900. Functions: {", ".join(FUNCTIONS)}.'
)


def _picture(factor: Factor) -> Html:
    """The share of the values in each of some equal steps, from the factor's own map."""
    values = factor.to_values((np.arange(4000) + 0.5) / 4000)
    bars = factor.count if 0 < factor.count <= _BARS else _BARS
    low, high = values[[20, -21]] if any(factor.open_ends) else factor.bounds
    edges = np.linspace(low, high, bars + 1)
    if factor.count:
        shares, gap = np.histogram(values, bars, (low - 0.5, high + 0.5))[0].astype(float), 0.3
    else:
        shares, gap = np.diff(factor.to_unit(edges)), 0.0
    heights = 20 * shares / max(shares.max(), 1.6 * shares.mean(), 1e-300)
    path = "".join(f"M{k + gap / 2} 20v-{h:.1f}h{1 - gap}V20z" for k, h in enumerate(heights))
    look = {"viewBox": f"0 0 {bars} 20", "preserveAspectRatio": "none", "role": "img"}
    return tag("svg.shape", tag("path", d=path), aria_label=f"{factor.name}'s distribution", **look)


@lru_cache(maxsize=1024)
def _row(
    index: int, cells: tuple[tuple[str, str], ...], checked: Factor | str, alone: bool
) -> Html:
    row, kind = dict(cells), factors.type_of(dict(cells))
    optional = ("unit", *TYPES.get(kind, ((), ("low", "high", "decimals")))[1])

    def field(column: str, label: str = "") -> Html:
        return entry(
            label or column,
            ("set_cell", index, column),
            row.get(column, ""),
            _HINTS.get(column, ""),
            kind=column,
            placeholder=_EXAMPLES.get(column, "optional" if column in optional else None),
            data_paste=("paste", index, column),
        )

    types = {name: name for name in TYPES} | {_SCIPY_EXAMPLE if kind in TYPES else kind: "SciPy…"}
    remove = button("×", "remove_factor", index, kind="plain", once=True, aria_label="Remove")
    return tag(
        "div.factor",
        tag("span.index", index + 1),
        tag(
            "div.fields",
            field("name"),
            menu("type", ("set_cell", index, "type"), types, kind),
            kind not in TYPES and field("type", "distribution"),
            map(field, factors.fields_of(row)),
        ),
        _picture(checked) if isinstance(checked, Factor) else tag("span.shape"),
        None if alone else remove,
        isinstance(checked, str) and tag("p.problem", checked),
        role="group",
        aria_label=f"Factor {index + 1}",
    )


def _feasible(plan: Plan) -> float | None:
    try:
        space = space_of(plan) or unit_space(plan.size[1])
        return feasible_share(space, parse_all(plan.constraints.splitlines(), space))
    except DesignError:
        return None  # the design's own refusal says why


class Factors(View):
    def on_download_factors(self) -> None:
        data = for_excel(factor_table.write_rows(shown_rows(self.state.plan)))
        self.tab.transfers.send("save", "factors.csv", [memoryview(data)])

    def on_add_pasted(self) -> State:
        pasted = self.state.controls.get(_DRAFT, "")
        return clear_controls(factors.paste(self.state, "", "name", pasted), _DRAFT)

    def render(self) -> Any:
        state, plan = self.state, self.state.plan
        rows = shown_rows(plan)
        tools = (
            upload("Upload table", "upload_factors"),
            button("Download table", "download_factors", once=True),
            button(
                "Borehole example", "load_example", title="Its factors, constraint and settings"
            ),
            button("Plain factors", "plain_factors"),
        )
        editor = (
            _row(k, tuple(row.items()), checked, len(rows) == 1)
            for k, (row, checked) in enumerate(zip(rows, checked_rows(rows), strict=True))
        )
        form = self.form("factors:")
        if form.switch("paste", "Paste rows"):
            draft = state.controls.get(_DRAFT, "")
            form.add(text_area("Rows to add", ("set_control", _DRAFT), draft))
            form.add(button("Add these rows", "add_pasted", once=True), soft(_PASTING))
        wrong = state.refusal is not None and state.refusal.field == "constraints"
        constraints = text_area("Constraints", ("set_constraints",), plan.constraints, wrong)
        add = button("Add factor", "add_factor", kind="main", data_next=".factor:last-child input")
        return (
            tag("div.controls", tools),
            tag("div.questions", factor_questions(state)),
            tag("div.factors", editor),
            tag("div.controls.more", add, form.html),
            tag("div.controls.constraints", constraints, button("Apply")),
            tag("p", self._share(plan)),
            soft(_GRAMMAR),
            tag("div.notices", map(notice, state.final.warnings if state.final else ())),
        )

    def _share(self, plan: Plan) -> Any:
        region = Plan(rows=plan.rows, constraints=plan.constraints).with_keys(p=plan.size[1])
        if plan.constraints and (share := self.need("", _feasible, region).result):
            percent = f"{100 * share:.2g}" if share < 0.1 else f"{100 * share:.1f}"
            return "About ", tag("b", f"{percent}%"), " of the box is feasible."
        return None
