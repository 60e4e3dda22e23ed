"""What the two views of the tray share: the buttons that fill and empty it."""

from dataclasses import replace
from functools import partial
from typing import Any

from designlab import limits
from designlab.errors import DesignError, listed
from designlab.experiments.families import every_family
from designlab.run.rebuild import url_keys
from designlab.run.request import SEED, N, P, Request
from designlab.ui.state.model import Pin, State, said
from designlab.ui.state.plan import DEFAULTS, Plan, problem_for
from designlab.ui.state.tray import with_pins
from designlab.ui.tab import Errand
from designlab.ui.views.importer import questions
from designlab.ui.views.view import View
from designlab.ui.widgets.controls import button, upload
from designlab.ui.widgets.html import notice, tag

EMPTY = notice(
    "Designs to compare are kept in a tray. Pin this one, upload one, or add every family.", "good"
)


def _families(plan: Plan) -> tuple[list[Pin], list[str]]:
    """A pin for each family at the plan's size and factors, and the families that have none."""
    n, p, seed = (option.parse(plan.keys[option.name]) for option in (N, P, SEED))
    limits.APP.check_size(n, p)
    problem = problem_for(plan)
    blank = Plan(rows=plan.rows, constraints=plan.constraints, correlation=plan.correlation)
    found = dict(every_family(n, p, seed, problem, limits.APP))
    pins = [
        Pin(title, replace(blank, keys=DEFAULTS | url_keys(request)))
        for title, request in found.items()
        if isinstance(request, Request)
    ]
    return pins, [title for title, request in found.items() if isinstance(request, DesignError)]


def _pinned(state: State, found: tuple[list[Pin], list[str]]) -> State:
    pins, missing = found
    if missing:
        state = said(state, "good", f"Not possible with these settings: {listed(missing, 'and')}.")
    return with_pins(state, "adding every family", pins)


class TrayView(View):
    def on_add_families(self) -> None:
        work = partial(_families, self.state.plan)
        self.tab.errand = Errand("Choosing the families", work, _pinned)

    def tools(self, *more: Any) -> Any:
        names = [pin.name for pin in self.state.work.tray]
        buttons = (
            button("Pin this design", "pin", kind="main", once=True),
            upload("Upload a design", "upload_design", "tray"),
            button("Add every family", "add_families", once=True),
            names and button("Empty the tray", "unpin", *names, kind="plain"),
        )
        asked = questions(self.state, "tray")
        return tag("div.controls", buttons, more), tag("div.questions", asked)
