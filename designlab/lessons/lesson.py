"""One screen: a question, controls, plots, a formula, a takeaway, and a way into the explorer."""

from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from itertools import zip_longest
from typing import Any, ClassVar

import numpy as np
from latex2mathml.converter import convert

from designlab.design import Design
from designlab.experiments.stages import Experiment
from designlab.ui.server.shared import shared
from designlab.ui.state.model import State, set_control
from designlab.ui.state.plan import DEFAULTS, Plan
from designlab.ui.state.runs import holding
from designlab.ui.state.tray import explore
from designlab.ui.views.view import View
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, join, soft, tag

_ORIGIN = "The lesson's design"


@lru_cache(maxsize=256)
def _mathml(latex: str) -> Html:
    """Browsers typeset MathML by themselves."""
    return Html(convert(latex))


def readings(values: Mapping[str, str]) -> Html:
    rows = (tag("tr", tag("td", k), tag("td.number", tag("b", v))) for k, v in values.items())
    return tag("table.readings", tag("tbody", rows))


def stacked(pictures: list[Html]) -> Html:
    return tag("div.stack", pictures)


class Lesson(View):
    """Subclasses give the words, `teach`, and a plot that has `figures` by title."""

    uses_sidebar = False
    question: ClassVar[str]
    setting: ClassVar[str]
    formula: tuple[str, ...] = ()  # LaTeX
    legend = ""  # HTML, on what the formula's letters mean
    _takeaway: str | None = None
    _plan = Plan()

    def teach(self, form: Form) -> Any:
        """Add the controls, draw, `conclude` if the work is done, and return the pictures."""
        raise NotImplementedError

    def heading(self) -> Html:
        return join(tag("h1", self.question), soft(self.setting))

    def kept(self, name: str, otherwise: str = "") -> str:
        """A control that the tab keeps, but no link carries."""
        return self.state.controls.get(f"{self.scope}:{name}", otherwise)

    def experiment(
        self, experiment: Callable[..., Experiment[Any]], *arguments: Hashable
    ) -> tuple[Any, bool]:
        """A pure experiment's result so far, and whether that is all. Visitors share its run."""
        run = shared(experiment, *arguments)
        if run.done:
            return run.stage.result, True
        job = self.tab.jobs.need(f"{self.scope} {experiment.__name__}", run, run.follow, "Working")
        return job.result or job.value, job.done

    def compute(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Its result, or None until then."""
        return self.need("Working", function, *arguments).result

    def pictures(self, *kinds: str, **pointing: Any) -> list[Html]:
        """The plot's figures. The first few have `kinds`, and the first takes a pointer."""
        figures = zip_longest(self.plot.figures.items(), kinds, [pointing])
        return [
            self.figure(title, figure, kind or "", **more or {})
            for (title, figure), kind, more in figures
        ]

    def count_points(self, form: Form, most: int, usual: int) -> int:
        """A slider for n, and a button that moves it up by one."""
        n = form.slider("n", "Points", range(1, most + 1), usual)
        form.add(button("Add a point" if n < most else "Start again", "add_point", most, usual))
        return n

    def on_add_point(self, most: str, usual: str) -> State:
        n = self.count_points(self.form(), int(most), int(usual))
        return set_control(self.state, f"{self.scope}.n", str(n % int(most) + 1))

    def conclude(self, takeaway: str, design: Design | Mapping[str, Any]) -> None:
        """Say what the numbers show, in HTML, and name the design that the explorer would open."""
        self._takeaway, held = takeaway, self._plan.held
        if not isinstance(design, Design):
            self._plan = Plan(DEFAULTS).with_keys(**design)
        elif held is None or not np.array_equal(held.points, design.points):
            self._plan = holding(self.state.plan, design, _ORIGIN)

    def design_to_export(self) -> tuple[str, Plan] | None:
        return None if self._takeaway is None else (_ORIGIN, self._plan)

    def on_explore(self) -> State | None:
        return explore(self.state, self._plan, "the lesson's design") if self._takeaway else None

    def render(self) -> Any:
        form, self._takeaway = self.form(), None
        pictures, words = self.teach(form), self._takeaway
        unready = words is None and "true"
        door = button("Open in the explorer", "explore", kind="main.door", aria_disabled=unready)
        maths = tag("div", map(_mathml, self.formula))
        return (
            form.refusals,
            tag(
                "div.lesson",
                tag("div.knobs", form.html, door),
                tag(f"div.stage.{'unready' * (words is None)}", pictures),
                tag("div.card.formula", tag("h3", "Formula"), maths, soft(Html(self.legend))),
                tag(
                    "div.card.takeaway",
                    tag("h3", "Takeaway"),
                    tag("p", Html(words or "Working…")),
                    role="status",
                ),
            ),
        )
