"""The tray as a table of designs by criteria."""

from html import escape
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from designlab.analysis.comparison import BASELINE, USUAL, Cell, Comparison, comparing
from designlab.criteria.registry import all_criteria
from designlab.ui import tables, text
from designlab.ui.compare.tray_tools import EMPTY, TrayTools
from designlab.ui.controls import FIELD, button, multi_choice
from designlab.ui.view import View

_KEY = (
    "★ marks the best; ↑ higher is better, ↓ lower. Beside each value is the share of random Latin "
    f"hypercubes of that size that it beats. {BASELINE} "
    "Click a heading to sort, and a row to choose it."
)


def _html(cell: Cell | None, rank: int, best: bool) -> str:
    """The rank comes first, so that sorting the text sorts the designs from the best."""
    if cell is None:
        return '<span data-rank="999" title="It does not apply, or is too costly.">–</span>'
    value = escape(cell.text.replace("inf", "∞"))
    value = f'<b style="color:#009e73">★ {value}</b>' if best else value
    place = f"{cell.standing.share:.0%}" if cell.standing else ""
    style = "display:inline-block;width:34px;opacity:0.65;font-size:11px"
    return f'<span data-rank="{rank:03}">{value} <span style="{style}">{place}</span></span>'


class Table(View):
    def build(self) -> list[Any]:
        tools, workspace = TrayTools(self), self.workspace
        self._criteria = multi_choice(
            "Criteria",
            options={criterion.title: key for key, criterion in all_criteria().items()},
            value=list(USUAL),
            width=250,
            margin=(8, 6),
        )
        self._chosen = pmui.Select(label="Design", **FIELD)
        self._name = pmui.TextInput(label="Its name", max_length=200, **FIELD)
        self.watch(self.refresh, self._criteria)
        self.watch(self._show_choice, self._chosen)
        self.watch(self._rename, self._name)
        self._table = tables.Slot(
            lambda table: table.on_click(self.guarded(self._clicked)),
            disabled=True,
            selectable=1,
            layout="fit_data_table",
            configuration={"columnDefaults": {"headerWordWrap": True, "maxInitialWidth": 230}},
        )
        self._notes, self._key = text.html_pane(), text.html_pane(text.soft(_KEY))
        self._actions = pn.Row(
            self._chosen,
            self._name,
            *(
                button(label, self.guarded(action), align="center")
                for label, action in (
                    ("Open", lambda: workspace.explore(self._design, self._chosen.value)),
                    ("Save as…", lambda: workspace.export(self._design)),
                    ("Remove", lambda: workspace.tray.remove(self._chosen.value)),
                )
            ),
            sizing_mode="stretch_width",
            margin=(4, 6, 0, 0),
        )
        self._shown: object = None
        workspace.on("tray", self.guarded(self.refresh))
        row = pn.FlexBox(*tools.buttons, self._criteria, align_items="center", margin=(0, 6))
        return [row, tools.notes, self._notes, self._table.layout, self._actions, self._key]

    @property
    def _design(self) -> Any:
        return self.workspace.tray.designs[self._chosen.value]

    def refresh(self) -> None:
        designs, keys = self.workspace.tray.designs, list(self._criteria.value)
        self._actions.visible = self._key.visible = bool(designs)
        if not designs:
            self.workspace.visitor.cancel(self)
            self._shown, self._table.layout.visible = None, False
            self._notes.object = text.notice(EMPTY, "good")
        elif self._shown != (list(designs.items()), keys):
            self._shown = list(designs.items()), keys
            with self.quietly():
                kept = self._chosen.value if self._chosen.value in designs else list(designs)[-1]
                self._chosen.param.update(options=list(designs), value=kept)
            self._show_choice()
            self._notes.object = self._notes.object if self._table.layout.visible else "Scoring…"
            work = comparing(designs, [all_criteria()[key] for key in keys])
            self.workspace.visitor.start(self, work, self._show, self.fail)

    def _show_choice(self) -> None:
        with self.quietly():
            self._name.value = self._chosen.value

    def _rename(self) -> None:
        old, new = self._chosen.value, self._name.value.strip()
        self.workspace.tray.rename(old, new)
        self._chosen.value, self.trouble.visible = new, False

    def _clicked(self, event: Any) -> None:
        name = self._table.layout[0].value["name"].get(event.row)
        if name in self.workspace.tray.designs:
            self._chosen.value = name

    def _show(self, comparison: Comparison) -> None:
        designs = comparison._designs
        columns: dict[str, list[Any]] = {
            "name": list(designs),
            "size": [f"{design.n} × {design.p}" for design in designs.values()],
        }
        titles = {"name": "Design", "size": "n × p"}
        for k, criterion in enumerate(comparison._criteria):
            ranks, best = comparison._ranks(k), comparison._best(k)
            titles[criterion.key] = f"{criterion.title} {'↑' if criterion.maximise else '↓'}"
            columns[criterion.key] = [
                _html(row[k], ranks.get(name, 0), name in best)
                for name, row in comparison._cells.items()
            ]
        keys = [criterion.key for criterion in comparison._criteria]
        self._table.layout.visible = True
        self._table.show(
            pd.DataFrame(columns, dtype=object),
            titles=tables.titles(titles),
            formatters={key: {"type": "html"} for key in keys},
            text_align=dict.fromkeys(keys, "right"),
            header_tooltips={c.key: c.summary for c in comparison._criteria},
            widths=dict.fromkeys(keys, 128),
        )
        self._notes.object = "".join(map(text.notice, comparison.warnings))
