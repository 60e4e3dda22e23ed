"""The main view: the design, its scores, and the search that made it."""

from collections.abc import Iterator
from time import monotonic
from typing import Any

import numpy as np

from designlab.analysis.properties import checked_properties
from designlab.analysis.published import Published, rival_of
from designlab.criteria.base import Criterion
from designlab.design import without_constants
from designlab.engine.coordinates import OWN_VALUE
from designlab.plots.convergence import Convergence, value_title
from designlab.run.runner import Step
from designlab.ui.state.model import Made
from designlab.ui.state.plan import Plan
from designlab.ui.tab import Tab
from designlab.ui.views.matrix import Matrix
from designlab.ui.views.score_table import norm_of, score_tables
from designlab.ui.views.ternary import ternary_part
from designlab.ui.views.view import View, name_of
from designlab.ui.widgets.controls import button, slider
from designlab.ui.widgets.html import Html, notice, number, soft, tag

PLAYBACK_SECONDS = 3.0  # for one round of a search
_CURVE_SECONDS = 0.4  # between drawings of a search's curves, which cost several frames each
_QUIET_SECONDS = 0.6  # for which the search that the view opens on is not shown, as it may end


def _own_step(made: Made) -> Step | None:
    return next((step for step in reversed(made.steps) if step.design is made.design), None)


class Explore(View):
    frame_seconds = 1 / 25

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._matrix = Matrix(self)
        self._convergence: Convergence | None = None
        self._rival: Published | None = None
        self._opened_at = monotonic()
        self._unasked: Plan | None = tab.state.plan.whole  # it came with the view, so is not played
        self._position, self._moved_at = 0.0, 0.0  # the playback's iteration, and when it got there

    def on_skip(self) -> None:
        self._position = np.inf

    def _frame(self, made: Made) -> Step | None:
        """The step that the playback has reached, while it is behind the search."""
        if not made.steps or made is not self.state.latest:
            return None
        last, now = made.steps[-1], monotonic()
        if self.changed("search", made.steps[0]):
            self._position, self._moved_at = 0.0, now
        speed = last.request.iterations * last.request.restarts / PLAYBACK_SECONDS
        position = self._position + speed * min(now - self._moved_at, 0.25)
        plays = self.state.controls.get("explore:play") != "false" and made.share > 0
        plays = plays and not self.state.controls.get("export:open")
        if not plays or self._unasked is not None or (made.final and made.share < 1):
            position = np.inf
        end = (_own_step(made) or last).iteration
        self._position, self._moved_at = min(position, end), now
        if self._position == end:
            return None
        return next((s for s in reversed(made.steps) if s.iteration <= position), made.steps[0])

    def render(self) -> Any:
        made = self.state.latest or self.state.made
        if self._unasked != self.state.plan.whole:
            self._unasked = None
        young = self._unasked is not None and monotonic() < self._opened_at + _QUIET_SECONDS
        if made is None or (young and self.state.wanted):
            return self.without_design()
        goal, frame, current = made.goal, self._frame(made), made is self.state.latest
        self.is_playing = frame is not None
        shown, live = frame.design if frame else made.design, self.is_playing or not made.final
        whole = without_constants(made.design)
        matrix = self._matrix.render(without_constants(shown), whole, live, norm_of(goal))
        if not current:
            earlier = notice(f"This is the earlier design, {name_of(made)}.")
            return tag("div.notices"), tag("div.explore.earlier", matrix, tag("div.side", earlier))
        searched = goal is not None and (len(made.design.history) > 1 or made.share < 1)
        search = self._search(made, goal, frame) if goal and searched and shown.n > 1 else None
        side = tag(
            "div.side",
            ternary_part(self, whole, self._matrix.coloured_by, made.final),
            tag(f"div.scores.{'short' * bool(search)}", self._scores(made, goal, bool(search))),
            tag("div.search", search),
        )
        return tag("div.notices", map(notice, made.warnings)), tag("div.explore", matrix, side)

    def _scores(self, made: Made, goal: Criterion | None, short: bool) -> Iterator[Any]:
        if not made.final:
            yield tag("p.empty", "The scores follow when the search ends, or when you stop it.")
            return
        design, form = without_constants(made.design), self.form()
        everything = not short or form.switch("scores", "All scores")
        scores = self.need("Scoring", score_tables, design, goal, everything)
        found = self.need("Checking", checked_properties, design).result
        chips = [tag("span.chip", one.name, title=one.meaning) for one in found or ()]
        words = "Checked to be: " if found else "No exact structure was found."
        checks = tag("p", found is not None and [tag("span.soft", words), chips])
        yield tag("div.controls.apart", checks, form.html)
        yield scores.result or scores.value

    def _search(self, made: Made, goal: Criterion, frame: Step | None) -> list[Any]:
        if self._convergence is None:
            self._convergence = Convergence()
        plots, steps = self._convergence, made.steps
        history = (steps[-1].design if steps else made.design).history
        step = frame or _own_step(made)
        done = step.iteration if step else int(history["iteration"][-1])
        total = steps[-1].total if steps else done
        if another := self.changed("rival", steps[0] if steps else made.design):
            self._rival = rival_of(without_constants(made.design), goal)
        own = OWN_VALUE in made.design.description
        if self.is_due("curves", _CURVE_SECONDS) or another or (made.final and frame is None):
            if self.changed("axes", steps[-1] if steps else made.design):
                title = value_title(made.design, goal)
                plots.frame(history, title, total, self._rival.value if self._rival else None)
            if self.changed("curves", (made.design, done)):
                plots.show(history[history["iteration"] <= done].view(np.recarray))
        best = step.best if step else float(history["best"][-1])
        doing = "Playing back " if frame and made.final else ""
        status = tag(
            "div.grow",
            tag(
                "p",
                "Search’s own best " if own else "Best ",
                tag("b", number(best)),
                f", from {number(history['best'][0])}",
            )
            if not np.isnan(best)
            else tag("p", "This is the start. It has not been scored yet."),
            soft(f"{doing}iteration {done:,} of {total:,}"),
        )
        form = self.form("explore:")
        form.switch("play", "Playback", True, hint="Play a quick search back over three seconds")
        rival = self._rival and [tag("b", self._rival.words(best)), f", from {self._rival.credit}"]
        cools = np.isfinite(history["acceptance"]).any() or len(history) < 2
        return [
            tag("div.controls", self._button(made, frame), status, made.request and form.html),
            soft(rival),
            self.figure("Convergence", plots.values, "values"),
            self.figure("Temperature", plots.heat, "heat") if cools else None,
            self._replay(made, done),
        ]

    def _button(self, made: Made, frame: Step | None) -> Html | None:
        if not made.final:
            return None
        if frame is not None:
            return button("Skip", "skip", kind="main", once=True, data_key="play")
        hint = "Go on with the search" if made.share < 1 else "Search again from the best design"
        go_on = button("Continue", "resume", kind="main", title=hint, data_key="play")
        return go_on if made.request else None

    def _replay(self, made: Made, done: int) -> Html | None:
        if made.request is None or not made.steps:
            return None
        if not made.final:  # it keeps its place, so that the figures keep their size
            return slider("Replay", ("replay",), range(2), 1, "", disabled=True)
        at = max(sum(step.iteration <= done for step in made.steps) - 1, 0)
        return slider("Replay", ("replay",), range(len(made.steps)), at, "")
