"""What the views of long experiments share."""

from collections.abc import Callable, Generator
from contextlib import closing
from time import monotonic
from typing import Any, ClassVar

from designlab import limits
from designlab.engine.pace import Pace
from designlab.errors import DesignError, size_words
from designlab.experiments.stages import Experiment, Stage
from designlab.run.request import N, P
from designlab.ui.state.settings import in_menu_words
from designlab.ui.views.view import View
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, join, notice, soft, tag

PACE = Pace(threads=1)
_UPDATE_SECONDS = 0.4
_PLAIN_CUBE = (
    "This experiment works in the plain unit cube. It takes your n and p, and leaves out your "
    "factors and constraints."
)


class ExperimentView(View):
    """An experiment starts when its view opens, and again when its settings change."""

    question: ClassVar[str]
    experiment: ClassVar[Callable[..., Generator[Any, None, None]]]  # its results have a `progress`
    uses_size: ClassVar[bool] = True  # the n and p of the settings

    def settings(self, form: Form) -> dict[str, Any]:
        """Add the controls, and return the experiment's keywords."""
        raise NotImplementedError

    def describe(self, result: Any) -> Any:
        """The takeaway. This runs on the worker."""
        raise NotImplementedError

    def show(self, result: Any, ended: bool) -> Any:
        """The figures, which show the result already, and what stands under them."""
        raise NotImplementedError

    def heading(self) -> Html:
        about = "The settings' design plays no part."
        if self.uses_size:
            about = f"For {size_words(*self.state.plan.size)}, as in the settings."
        return join(tag("h1", self.question), soft(about))

    def _updates(self, settings: dict[str, Any]) -> Experiment[tuple[Any, Any]]:
        due = 0.0
        with closing(type(self).experiment(**settings, pace=PACE)) as results:
            for result in results:
                if result.progress < 1 and monotonic() < due:
                    yield Stage(result.progress)
                else:
                    yield Stage(result.progress, (result, self.describe(result)))
                    due = monotonic() + _UPDATE_SECONDS

    def render(self) -> Any:
        form = self.form()
        return form.around(lambda: self._results(self.settings(form)))

    def _results(self, settings: dict[str, Any]) -> Any:
        plan = self.state.plan
        try:
            if self.uses_size:
                n, p = plan.size if plan.held else (o.parse(plan.keys[o.name]) for o in (N, P))
                limits.APP.check_size(n, p)
                settings |= {"n": n, "p": p}
            job = self.need("Working", self._updates, settings, lasting=True)
            found = job.result or job.value
        except DesignError as error:
            raise DesignError(in_menu_words(str(error), plan)) from None
        if found is None:
            return None
        result, words = found
        apart = self.uses_size and plan.has_problem
        self.draw(self.plot.show, result)
        return (
            tag("div.notices", apart and notice(_PLAIN_CUBE)),
            tag("div.verdict", None if job.busy else words, role="status"),
            self.show(result, not job.busy),
        )
