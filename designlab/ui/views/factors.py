"""The editor of factors, constraints and correlations. A row's type decides its fields."""

from functools import lru_cache
from typing import Any

import numpy as np

from designlab import limits
from designlab.errors import DesignError, counted
from designlab.factors.cells import measurements, spelt
from designlab.factors.constraints import parse_all
from designlab.factors.correlation import lines_of
from designlab.factors.expressions import FUNCTIONS
from designlab.factors.factor import Factor
from designlab.factors.region import feasible_share
from designlab.factors.rows import CONDITION, TYPES
from designlab.factors.space import Space, unit_space
from designlab.io import factor_table
from designlab.io.correlation_table import read_correlation
from designlab.io.reading import read_measurements
from designlab.io.text import for_excel
from designlab.ui.state import factors
from designlab.ui.state.model import State, clear_controls, said
from designlab.ui.state.plan import File, Plan, checked_rows, shown_rows, space_of
from designlab.ui.state.uploads import named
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
    "step": "Use only low, low + step, … high, each equally often",
    "weights": "How often each level occurs, in proportion",
    "data": "Measurements: type them, paste a column, or upload a file",
    "when": "The runs to which this factor applies",
    "otherwise": "Its value in the other runs",
}
_EXAMPLES = {
    "levels": "clay|sand|rock",
    "params": "a=2 scale=5",
    "data": "3.1|4.7|2.9",
    "when": "catalyst == 'Pd'",
}
_WIDTHS = {"name": "name", "type": "name"} | dict.fromkeys(_EXAMPLES, "long")
_LONGEST_CELL = 26 * limits.MAX_MEASUREMENTS  # characters, in the longest list
_PASTING = (
    "Paste cells from a spreadsheet into any field, or whole rows here: a name, a type if it is "
    "not uniform, and that type's fields. Rows under a header are read as a file is."
)
_GRAMMAR = (
    "One to a line, over the factors' names: Hu - Hl >= 250, or 1 <= a / b <= 3, or "
    'casing != "PVC" or depth < 900, or for a mixture A + B + C == 1. '
    f"Functions: {', '.join(FUNCTIONS)}."
)
_PAIRS = (
    "Spearman correlations of continuous factors, one pair to a line: cost, flow = 0.7. Other "
    "pairs then have none. A file may hold a matrix under the factors' names."
)


def _picture(factor: Factor) -> Html:
    """The share of the values in each of some equal steps, from the factor's own map."""
    values = factor.to_values((np.arange(4000) + 0.5) / 4000)
    low, high = values[[20, -21]] if any(factor.open_ends) else factor.bounds
    if factor.is_continuous:
        bars, gap = _BARS, 0.0
        shares = np.diff(factor.to_unit(np.linspace(low, high, bars + 1)))
    else:
        levels = factor.grid.nearest(values) if factor.grid else values - low
        count = factor.count or int(high - low) + 1
        bars, gap = min(count, _BARS), 0.3 if count > 1 else 0.9
        shares = np.histogram(levels, bars, (-0.5, count - 0.5))[0].astype(float)
    heights = 20 * shares / max(shares.max(), 1.6 * shares.mean(), 1e-300)
    path = "".join(f"M{k + gap / 2} 20v-{h:.1f}h{1 - gap}V20z" for k, h in enumerate(heights))
    look = {"viewBox": f"0 0 {bars} 20", "preserveAspectRatio": "none", "role": "img"}
    return tag("svg.shape", tag("path", d=path), aria_label=f"{factor.name}'s distribution", **look)


@lru_cache(maxsize=1024)
def _row(
    index: int,
    cells: tuple[tuple[str, str], ...],
    checked: Factor | str,
    alone: bool,
    conditions: bool,
) -> Html:
    row, kind = dict(cells), factors.type_of(dict(cells))
    optional = ("unit", *TYPES.get(kind, ((), ("low", "high", "decimals")))[1])

    hidden = () if conditions or row.keys() & CONDITION else CONDITION
    examples = _EXAMPLES | ({"levels": "20|40|80"} if kind == "discrete" else {})

    def field(column: str, label: str = "") -> Html:
        return entry(
            label or column,
            ("set_cell", index, column),
            row.get(column, ""),
            _HINTS.get(column, ""),
            kind=_WIDTHS.get(column, ""),
            placeholder=examples.get(column, "optional" if column in optional else None),
            maxlength=_LONGEST_CELL,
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
            (field(column) for column in factors.fields_of(row) if column not in hidden),
            kind == "empirical" and upload("Upload data", "upload_data", index),
        ),
        _picture(checked) if isinstance(checked, Factor) else tag("span.shape"),
        None if alone else remove,
        isinstance(checked, str) and tag("p.problem", checked),
        role="group",
        aria_label=f"Factor {index + 1}",
    )


def _space(plan: Plan) -> Space:
    return space_of(plan) or unit_space(plan.size[1])


def _feasible(plan: Plan) -> float | None:
    """A mixture has no share of the box."""
    try:
        space = _space(plan).varying
        constraints = parse_all(plan.constraints.splitlines(), space)
        return (
            None if any(c.ingredients for c in constraints) else feasible_share(space, constraints)
        )
    except DesignError:
        return None  # the design's own refusal says why


class Factors(View):
    def on_download_factors(self) -> None:
        data = for_excel(factor_table.write_rows(shown_rows(self.state.plan)))
        self.tab.transfers.send("save", "factors.csv", [memoryview(data)])

    def on_add_pasted(self) -> State:
        pasted = self.state.controls.get(_DRAFT, "")
        return clear_controls(factors.paste(self.state, "", "name", pasted), _DRAFT)

    def on_upload_data(self, index: str, *offer: str) -> None:
        name = shown_rows(self.state.plan)[int(index)].get("name", "")

        def read(file: File) -> tuple[int, str]:
            found = read_measurements(file.data, name, factors.MEASUREMENTS)
            return len(found), spelt(measurements(found))

        def enter(state: State, found: tuple[int, str]) -> State:
            most = limits.MAX_MEASUREMENTS
            kept = f", and kept {most:,} of their quantiles" * (found[0] > most)
            words = f"Read {counted(found[0], 'measurement')}{kept}."
            return said(factors.set_cell(state, index, "data", found[1]), "good", words)

        self.tab.upload(offer, named(read), enter)

    def on_upload_correlation(self, *offer: str) -> None:
        space = _space(self.state.plan)

        def read(file: File) -> str:
            return "\n".join(lines_of(read_correlation(file.data, space, within=limits.APP)))

        self.tab.upload(offer, named(read), factors.set_correlation)

    def render(self) -> Any:
        state, plan = self.state, self.state.plan
        rows = shown_rows(plan)
        tools = (
            upload("Upload table", "upload_factors"),
            button("Download table", "download_factors", once=True),
            (
                button(
                    f"{name.capitalize()} example",
                    "load_example",
                    name,
                    title="Its factors, constraint and settings",
                )
                for name in factors.EXAMPLES
            ),
            button("Plain factors", "plain_factors"),
        )
        form = self.form("factors:")
        hint = "Show when and otherwise, for factors that apply only in some runs"
        conditions = form.switch("conditions", "Conditions", hint=hint)
        editor = (
            _row(k, tuple(row.items()), checked, len(rows) == 1, conditions)
            for k, (row, checked) in enumerate(zip(rows, checked_rows(rows), strict=True))
        )
        if form.switch("paste", "Paste rows"):
            draft = state.controls.get(_DRAFT, "")
            form.add(text_area("Rows to add", ("set_control", _DRAFT), draft))
            form.add(button("Add these rows", "add_pasted", once=True), soft(_PASTING))
        wrong = state.refusal and state.refusal.field
        constraints = text_area(
            "Constraints", ("set_constraints",), plan.constraints, wrong == "constraints"
        )
        pairs = text_area(
            "Correlations", ("set_correlation",), plan.correlation, wrong == "correlation"
        )
        add = button("Add factor", "add_factor", kind="main", data_next=".factor:last-child input")
        return (
            tag("div.controls", tools),
            tag("div.questions", factor_questions(state)),
            tag("div.factors", editor),
            tag("div.controls.more", add, form.html),
            tag("div.controls.constraints", constraints, button("Apply")),
            tag("p", self._share(plan)),
            soft(_GRAMMAR),
            tag(
                "div.controls.constraints",
                pairs,
                button("Set"),
                upload("Upload correlations", "upload_correlation"),
            ),
            soft(_PAIRS),
            tag("div.notices", map(notice, state.final.warnings if state.final else ())),
        )

    def _share(self, plan: Plan) -> Any:
        region = Plan(rows=plan.rows, constraints=plan.constraints).with_keys(p=plan.size[1])
        if plan.constraints and (share := self.need("", _feasible, region).result):
            percent = f"{100 * share:.2g}" if share < 0.1 else f"{100 * share:.1f}"
            return "About ", tag("b", f"{percent}%"), " of the box is feasible."
        return None
