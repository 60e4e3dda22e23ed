"""Does it matter? How well each kind of design integrates and predicts a known function."""

from typing import Any

from designlab.experiments.accuracy import MEASURES, REPEATS, RUNS, Accuracy, Memo, accuracy
from designlab.experiments.functions import FUNCTIONS
from designlab.plots.accuracy import AccuracyPlot
from designlab.ui.views.compare.experiment import ExperimentView
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import soft, tag

_NOTE = (
    "A dot is one seed; a box shows the median and quartiles. Errors are in standard deviations of "
    "the function. Maximin and Uniform are Latin hypercubes annealed on separation and on centred "
    "discrepancy, and Sobol' is scrambled."
)
# Shared by all visitors, so that a class computes each error once. The menus keep it small.
_MEMO: Memo = {}


def _experiment(**settings: Any) -> Any:
    return accuracy(**settings, memo=_MEMO)


class AccuracyView(ExperimentView):
    question = "Does the design change the error?"
    experiment = _experiment
    uses_size = False
    make_plot = AccuracyPlot

    def settings(self, form: Form) -> dict[str, Any]:
        functions = {key: f"{f.title} ({f.p} factors)" for key, f in FUNCTIONS.items()}
        function = form.menu("function", "Function", functions, next(iter(functions)))
        self._summary = FUNCTIONS[function].summary
        runs, seeds = ({k: str(k) for k in ks} for ks in ((16, 32, 64, 128, 256), (10, 30, 100)))
        return {
            "function": function,
            "n": form.menu("n", "Runs in each design", runs, RUNS.default),
            "repeats": form.menu("seeds", "Seeds", seeds, REPEATS.default),
        }

    def describe(self, result: Accuracy) -> Any:
        verdicts = ((title, result.verdict(k)) for k, title in enumerate(MEASURES))
        return [tag("p", tag("b", f"{title}. "), words) for title, words in verdicts]

    def show(self, result: Accuracy, ended: bool) -> Any:
        plots = map(self.figure, MEASURES, (self.plot.integration, self.plot.prediction))
        return tag("div.plots", plots), soft(f"{self._summary} {_NOTE}")
