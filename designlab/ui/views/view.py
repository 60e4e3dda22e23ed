"""What the screens have in common."""

from collections.abc import Callable, Mapping
from functools import partial
from time import monotonic
from typing import Any, ClassVar

from designlab.design import Design
from designlab.errors import size_words
from designlab.ui.server.jobs import Job
from designlab.ui.server.memory import bytes_for
from designlab.ui.state.model import Made, State
from designlab.ui.state.plan import Plan
from designlab.ui.tab import Tab
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, join, soft, tag

_UNDRAWN = object()


def name_of(made: Made) -> str:
    """How the page names a design, wherever it is shown or handed out."""
    words = f"{made.plan.title}: {size_words(made.design.n, made.design.p)}"
    return f"{words} ({made.caveat})" if made.caveat else words


class View:
    """A screen lasts while it is open. An action `name` calls its `on_name`, if it has one."""

    uses_sidebar: ClassVar[bool] = True
    make_plot: ClassVar[Callable[[], Any]] = object  # what holds the figures that last
    frame_seconds: ClassVar[float] = 0.25  # between updates, while work is under way

    def __init__(self, tab: Tab) -> None:
        self.tab, self.scope = tab, tab.state.scope
        self.plot = type(self).make_plot()
        self.figures: dict[str, Any] = {}  # by title
        self.placed: list[str] = []  # the titles of those on screen
        self.is_playing = False
        self._drawn: dict[Any, Any] = {}

    @property
    def state(self) -> State:
        return self.tab.state

    def render(self) -> Any:
        """The screen's HTML. It may raise a refusal, which is then shown in its place."""
        raise NotImplementedError

    def heading(self) -> Html:
        made, plan = self.state.latest, self.state.plan
        if made is not None:
            title = name_of(made) if made.final else f"{plan.title}: {size_words(*plan.size)}"
            return join(tag("h1", title), soft(made.design.description))
        if self.state.wanted is not None:
            return join(tag("h1", plan.title), soft("The design is being made."))
        return join(tag("h1", "No design yet"), soft("These settings have not given one."))

    def design_to_export(self) -> tuple[str, Plan] | None:
        """A design of the view's own, with its name."""
        return None

    def form(self, prefix: str | None = None) -> Form:
        """By default, its controls are carried by links."""
        return Form(self.state.controls, prefix or f"{self.scope}.")

    def need(
        self, label: str, function: Callable[..., Any], *arguments: Any, lasting: bool = False
    ) -> Job:
        """`function(*arguments)` on the worker. It runs again when they change, and only then.

        It must make no Bokeh model: `draw` does that, with its result.
        """
        given = (x for one in arguments for x in (one.values() if isinstance(one, dict) else [one]))
        sizes = (bytes_for(x.n, x.p, pairs=False) for x in given if isinstance(x, Design))
        slot, work = f"{self.scope} {function.__name__}", partial(function, *arguments)
        return self.tab.jobs.need(slot, arguments, work, label, max(sizes, default=0) // 2, lasting)

    def draw(self, show: Callable[..., Any], *results: Any) -> Any:
        """What `show` returns. It is not called again while these very results are drawn."""
        before, drawn = self._drawn.get(show, ((), None))
        if list(map(id, before)) != list(map(id, results)):
            drawn = show(*results)
            self._drawn[show] = results, drawn
        return drawn

    def changed(self, name: str, key: Any) -> bool:
        """Whether `key` differs from last time, so that a figure must be drawn again."""
        before, self._drawn[name] = self._drawn.get(name, _UNDRAWN), key
        return bool(before != key)

    def is_due(self, name: str, seconds: float) -> bool:
        """True once in each period of so many seconds."""
        return self.changed(f"{name} period", monotonic() // seconds)

    def figure(self, title: str, figure: Any, kind: str = "", **attributes: Any) -> Html:
        """The place for a Bokeh figure, which fills it."""
        if self.figures.get(title) is not figure:
            self.figures[title] = figure
            figure.update(html_id=f"figure-{figure.id}", sizing_mode="stretch_both")
            for renderer in figure.renderers:  # unused, and a third of the models to send
                renderer.muted_glyph = None
                if renderer.nonselection_glyph != "auto":
                    renderer.nonselection_glyph = None
            if self.tab.window.touch:  # a finger scrolls the page, until a tool is chosen
                figure.toolbar.update(active_drag=None, active_scroll=None, autohide=False)
        self.placed.append(title)
        named = {"data_figure": figure.id, "data_key": figure.id, "aria_label": title}
        return tag(f"div.plot.{kind}", role="figure", **named, **attributes)

    def fitted(self, title: str, figure: Any) -> Html | None:
        """The place for a figure that has a size of its own, once it is drawn."""
        if figure is None:
            return None
        shape = f"width:{figure.width}px; aspect-ratio:{figure.width}/{figure.height}"
        return self.figure(title, figure, "fitted", style=shape)

    def without_design(self) -> Html:
        waiting = self.state.wanted is not None
        return tag(
            "p.empty", "Waiting for the design…" if waiting else "There is no design to show."
        )


Screens = Mapping[str, type[View]]  # by the state's scope
