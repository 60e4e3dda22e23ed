"""Ways to choose between designs."""

from typing import Any, ClassVar

import panel_material_ui as pmui

from designlab.ui.sections import Sections


class Compare(Sections):
    key = "tool"
    sections: ClassVar = {
        "table": ("Table", "compare.table.Table"),
        "shapes": ("Side by side", "compare.shapes.Shapes"),
        "race": ("Race", "compare.race.Race"),
        "frontier": ("Trade-off", "compare.frontier.Frontier"),
        "accuracy": ("Does it matter?", "compare.accuracy.Accuracy"),
    }

    def arrange(self, body: Any) -> list[Any]:
        menu = pmui.RadioButtonGroup(
            options={title: section for section, (title, _) in self.sections.items()},
            value=self.chosen,
            size="small",
            color="primary",
            margin=(10, 10, 2, 10),
            width=640,
            sx={"& .MuiToggleButton-root": {"textTransform": "none", "padding": "3px 12px"}},
        )
        self.watch(lambda: self.choose(menu.value or self.chosen), menu)
        return [menu, body]
