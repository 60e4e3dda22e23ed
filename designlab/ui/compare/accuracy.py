"""Does it matter? How well each kind of design integrates and predicts a known function."""

from collections.abc import Generator
from html import escape
from typing import Any, ClassVar

import panel_material_ui as pmui

from designlab.plots.accuracy import AccuracyPlot
from designlab.studies.accuracy import MEASURES, RUNS, SEEDS, Errors, Memo, accuracy
from designlab.studies.functions import FUNCTIONS
from designlab.ui import text
from designlab.ui.compare.study import PACE, Study
from designlab.ui.controls import FIELD

_HEIGHT = "max(320px, 100vh - 320px)"
_NOTE = (
    "A dot is one seed; a box shows the median and quartiles. Errors are in standard deviations of "
    "the function. Maximin and Uniform are Latin hypercubes annealed on separation and on centred "
    "discrepancy, and Sobol' is scrambled. The sidebar's design plays no part."
)
# Shared by all visitors, so that a class computes each error once. The menus keep it small.
_MEMO: Memo = {}


class Accuracy(Study):
    plots: ClassVar = {"Integration": "integration", "Prediction": "prediction"}
    uses_size = False

    def build(self) -> list[Any]:
        functions = {f"{f.title} ({f.p} factors)": key for key, f in FUNCTIONS.items()}
        self._function = pmui.Select(label="Function", options=functions, **FIELD)
        self._runs = pmui.Select(
            label="Runs in each design", options=[16, 32, 64, 128, 256], value=RUNS.default, **FIELD
        )
        self._seeds = pmui.Select(
            label="Seeds", options=[10, 30, 100], value=SEEDS.default, **FIELD
        )
        self._plot, self._note = AccuracyPlot(), text.html_pane()
        return self.arrange(
            [self._function, self._runs, self._seeds],
            [self._plot.integration, self._plot.prediction],
            _HEIGHT,
            self._note,
        )

    def settings(self) -> dict[str, Any]:
        return {"function": self._function.value, "n": self._runs.value, "seeds": self._seeds.value}

    def begin(self, **settings: Any) -> Generator[Errors, None, None]:
        self._plot.clear()
        self._note.object = text.soft(f"{FUNCTIONS[settings['function']].summary} {_NOTE}")
        return accuracy(**settings, pace=PACE, memo=_MEMO)

    def describe(self, result: Errors) -> str:
        return "".join(
            f"<p><b>{title}.</b> {escape(result.verdict(measure))}</p>"
            for measure, title in enumerate(MEASURES)
        )

    def show(self, result: Errors) -> None:
        self._plot.show(result)
