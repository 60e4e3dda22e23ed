"""One screen: a question, controls, plots, a formula, a takeaway, and a way into the explorer."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, ClassVar

import panel as pn

from designlab.design import Design
from designlab.errors import DesignError
from designlab.studies.stages import Stage, Study
from designlab.ui import text
from designlab.ui.lessons import Lessons, cards, knobs
from designlab.ui.lessons.shared import shared
from designlab.ui.view import View

# The plots take the height that the window has left, unless its width cannot keep up.
HEIGHT = "max(380px, min(100vh - 328px, (100vw - 300px) * 0.45))"


def placed(figure: Any, flex: str = "1 1 0", **styles: str) -> Any:
    """A figure that fills its share of a row or column."""
    for renderer in figure.renderers:  # unused, and a third of the models that would be sent
        renderer.update(nonselection_glyph=None, muted_glyph=None)
    figure.sizing_mode = "stretch_both"
    figure.styles = {"flex": flex, "min-width": "0", "min-height": "0", **styles}
    return pn.pane.Bokeh(figure, sizing_mode="stretch_both", margin=0)


def squared(figure: Any, side: str = HEIGHT) -> Any:
    return placed(figure, f"0 0 {side}", height=side, width=side)


def stacked(*items: Any, flex: str = "1 1 0") -> Any:
    styles = {"flex": flex, "min-width": "0"}
    return pn.Column(*items, sizing_mode="stretch_both", styles=styles)


class Lesson(View):
    """Subclasses give the words, `make_controls`, `make_plots` and `update`."""

    question: ClassVar[str]
    setting: ClassVar[str]
    formula: ClassVar[tuple[str, ...]] = ()  # LaTeX
    legend: ClassVar[str] = ""  # HTML, on what the formula's letters mean
    plot: Any

    def make_controls(self) -> dict[str, Any]:
        """Widgets by the URL key that holds their value."""
        raise NotImplementedError

    def make_plots(self) -> list[Any]:
        """Set `plot`, and lay its figures out in a row."""
        raise NotImplementedError

    def make_actions(self) -> list[Any]:
        """Whatever stands under the controls."""
        return []

    def update(self) -> None:
        """Start the work that the controls ask for. It ends in `conclude`."""
        raise NotImplementedError

    def build(self) -> list[Any]:
        self.controls = self.make_controls()
        self._defaults = self.values()
        self._slots: set[str] = set()
        self._design: Design | Mapping[str, Any] | None = None
        self._refusals = text.html_pane(visible=False)
        self._follow_link()
        self.watch(self._changed, *self.controls.values())
        plots = self.make_plots()
        self.readings = cards.pane(margin=(4, 10))
        self.formula_card = cards.pane(cards.formula(self.formula, self.legend), margin=(0, 10))
        self._takeaway = cards.pane(cards.working(0), margin=(0, 10))
        for card, flex in ((self.formula_card, "1 1 440px"), (self._takeaway, "1.1 1 440px")):
            card.styles = {"flex": flex, "min-width": "0"}
        self._door = knobs.action(
            "Open in the explorer",
            self.guarded(self._explore),
            disabled=True,
            variant="contained",
            margin=(0, 10, 8, 10),
            styles={"margin-top": "auto"},
        )
        side = pn.Column(
            *self.controls.values(),
            *self.make_actions(),
            self.readings,
            self._door,
            width=270,
            styles={"min-height": HEIGHT},
        )
        shape = {"height": HEIGHT, "flex": "1 1 700px", "min-width": "0"}
        stage = pn.Row(*plots, sizing_mode="stretch_width", styles=shape)
        return [
            cards.pane(cards.heading(self.question, self.setting), margin=(8, 10, 6, 10)),
            self._refusals,
            pn.FlexBox(side, stage, sizing_mode="stretch_width"),
            pn.FlexBox(
                self.formula_card,
                self._takeaway,
                sizing_mode="stretch_width",
                gap="8px 0",
                margin=(6, 0, 0, 0),
            ),
        ]

    def values(self) -> dict[str, Any]:
        return {name: widget.value for name, widget in self.controls.items()}

    def _follow_link(self) -> None:
        """Set the controls from the page's link, if that is a link to this lesson."""
        arguments = self.workspace.arguments
        _, linked = Lessons.sections.get(arguments.get("lesson", ""), ("", ""))
        if arguments.get("view") != "lessons" or not linked.endswith(f".{type(self).__name__}"):
            return
        for name, widget in self.controls.items():
            if name in arguments:
                try:
                    widget.value = knobs.read(name, widget, arguments[name])
                except DesignError as error:
                    self._refusals.object += text.notice(str(error), "error")
                    self._refusals.visible = True

    def address(self) -> dict[str, str]:
        changed = ((k, v) for k, v in self.values().items() if v != self._defaults[k])
        return {name: knobs.spelled(value) for name, value in changed}

    def figures(self) -> Mapping[str, str]:
        return {title: figure.name for title, figure in self.plot.figures.items()}

    def _changed(self) -> None:
        self._refusals.visible = False
        self.restart()

    def restart(self) -> None:
        self._cancel()
        with pn.io.hold():
            self.update()
            self.workspace.tell("address")

    def _cancel(self) -> None:
        while self._slots:
            self.workspace.visitor.cancel((self, self._slots.pop()))

    def open(self, is_open: bool) -> None:
        was_open = self.is_open
        super().open(is_open)
        if is_open != was_open:
            self._cancel()
            self.guarded(self.update)()

    def compute(self, name: str, function: Callable[[], Any], show: Callable[[Any], None]) -> None:
        self._slots.add(name)
        super().compute(name, function, show)

    def study(
        self,
        study: Callable[..., Study[Any]],
        *arguments: Hashable,
        then: Callable[[Any], None],
        meanwhile: Callable[[Any], None] | None = None,
    ) -> None:
        """Run a pure study unless someone has. `meanwhile` gets its partial results."""
        run = shared(study, *arguments)

        def finished() -> None:
            self.trouble.visible = False
            then(run.stage.result)

        def reported(stage: Stage[Any]) -> None:
            self._takeaway.object, self._door.disabled = cards.working(stage.share), True
            if meanwhile and stage.result is not None:
                meanwhile(stage.result)

        if run.done:
            finished()
            return
        self._slots.add("study")
        reported(Stage(run.stage.share))
        self.workspace.visitor.start(
            (self, "study"), run.follow(), self.guarded(reported), self.fail, self.guarded(finished)
        )

    def conclude(self, takeaway: str, design: Design | Mapping[str, Any]) -> None:
        """Say what the numbers show, in HTML, and name the design that the explorer would open."""
        self._takeaway.object, self._design = cards.takeaway(takeaway), design
        self._door.disabled = False

    def _explore(self) -> None:
        if self._design is not None:
            self.workspace.explore(self._design, "the lesson's design")
