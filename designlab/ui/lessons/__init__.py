"""Nine lessons for a course. Each is one screen, with a link of its own."""

from typing import Any, ClassVar

import panel_material_ui as pmui

from designlab.ui.sections import Sections


class Lessons(Sections):
    key = "lesson"
    uses_sidebar = False
    sections: ClassVar = {
        "latin": ("Latin hypercubes", "lessons.latin.Latin"),
        "variance": ("Variance", "lessons.variance.Variance"),
        "work": ("Luck or search", "lessons.equal_work.EqualWork"),
        "temperature": ("Temperature", "lessons.temperature.Temperature"),
        "criteria": ("Criteria", "lessons.rivals.Rivals"),
        "halton": ("Halton", "lessons.halton.Digits"),
        "nets": ("Nets", "lessons.net_building.NetBuilding"),
        "discrepancy": ("Discrepancy", "lessons.discrepancy.Discrepancy"),
        "orthogonal": ("Orthogonality", "lessons.orthogonal.Orthogonal"),
    }

    def arrange(self, body: Any) -> list[Any]:
        numbered = enumerate(self.sections.items(), 1)
        menu = pmui.RadioButtonGroup(
            options={f"{number}. {title}": section for number, (section, (title, _)) in numbered},
            value=self.chosen,
            size="small",
            color="primary",
            margin=(8, 10, 0, 10),
            sizing_mode="stretch_width",
            sx={
                "& .MuiToggleButton-root": {
                    "textTransform": "none",
                    "padding": "3px 8px",
                    "fontSize": 13,
                    "lineHeight": 1.6,
                }
            },
        )
        self.watch(lambda: self.choose(menu.value or self.chosen), menu)
        return [menu, body]

    def address(self) -> dict[str, str]:
        return {**super().address(), **self._built[self.chosen].address()}
