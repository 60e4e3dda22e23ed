"""The controls that say which design to make. They come from the registries."""

import secrets
from collections.abc import Iterable, Iterator
from typing import Any

from designlab import limits
from designlab.analysis.sizes import size_advice
from designlab.criteria.base import Criterion
from designlab.criteria.registry import all_criteria
from designlab.engine.options import Formula, Slices
from designlab.errors import DesignError
from designlab.methods.base import Method
from designlab.methods.registry import all_methods
from designlab.options import Choice, Flag, Integer, Option, Table
from designlab.run.request import ITERATIONS, SEED, N, P
from designlab.ui.making import read_table
from designlab.ui.state import settings
from designlab.ui.state.model import State, changed
from designlab.ui.state.plan import File, Plan, checked_rows
from designlab.ui.tab import Tab
from designlab.ui.widgets.controls import button, entry, menu, switch, upload
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, join, soft, tag

_SLICE_COUNTS = (*range(2, 11), 12, 16, 20)


def _grouped(entries: Iterable[Method | Criterion]) -> dict[str, Any]:
    groups: dict[str, dict[str, str]] = {}
    for one in entries:
        groups.setdefault(one.family, {})[one.key] = one.title
    return groups


def _slicings(plan: Plan, chosen: str) -> dict[str, str]:
    factors = (factor for factor in checked_rows(plan.rows) if not isinstance(factor, str))
    choices = {"": "None"} | {f.name: f"By {f.name}" for f in factors if f.is_categorical}
    choices |= {str(count): f"{count} slices" for count in _SLICE_COUNTS}
    return choices | {chosen: choices.get(chosen, chosen)}


def _advice(plan: Plan) -> list[tuple[str, list[dict[str, Any]]]]:
    """For each family, the changes that build it at the nearest sizes."""
    families = []
    for advice in size_advice(*plan.size, limits.APP):
        changes = ({**advice.keys, "n": n} for n in advice.sizes)
        working = [one for one in changes if settings.is_accepted(settings.applied(plan, one))]
        families.append((advice.family, working))
    return families


class Sidebar:
    def __init__(self, tab: Tab) -> None:
        self._tab = tab

    def on_reroll(self) -> State:
        return settings.set_keys(self._tab.state, "seed", str(secrets.randbelow(10**6)))

    def on_fix(self, index: str) -> State:
        state = self._tab.state
        fixes = state.refusal.fixes[int(index) :] if state.refusal else ()
        if not fixes:
            return state
        return changed(state, "the fix", plan=settings.applied(state.plan, fixes[0]))

    def on_upload_table(self, name: str, *offer: str) -> None:
        for option in self._tab.state.plan.method.options:
            if option.name == name and isinstance(option, Table):

                def read(file: File, option: Table = option) -> File:
                    read_table(option, file.name, file.data)
                    return file

                self._tab.upload(offer, read, lambda s, file: settings.set_table(s, name, file))

    def render(self) -> Html:
        state = self._tab.state
        folded = state.controls.get("sidebar:open") != "true"
        toggle = button(
            "Settings: method, runs, factors…" if folded else "Hide the settings",
            *("set_control", "sidebar:open", str(folded).lower()),
            kind="unfold",
            aria_expanded=str(not folded).lower(),
        )
        body = self._held(state.plan) if state.plan.held is not None else self._controls(state)
        return join(toggle, tag(f"div.settings.{'folded' * folded}", body))

    def _held(self, plan: Plan) -> Iterator[Any]:
        yield tag("h2", plan.origin)
        yield soft("These runs stay as they are. You can drop or add runs, and edit their factors.")
        yield button("Make a new design instead", "set_keys")

    def _controls(self, state: State) -> Iterator[Any]:
        plan, form = state.plan, Form(state.controls, "sidebar:")
        method, criterion, purpose = plan.method, plan.criterion, settings.purpose_of(plan)
        purposes = {key: one.title for key, one in settings.PURPOSES.items()}
        undecided = {} if purpose else {"": "Choose, for advice…"}
        yield menu("What is it for?", ("set_purpose",), undecided | purposes, purpose)
        yield tag("p.reason", settings.PURPOSES[purpose].reason) if purpose else None
        yield menu("Method", ("set_keys", "method"), _grouped(all_methods().values()), method.key)
        yield soft(method.summary)
        fixed = {"disabled": True, "hint": "The factors decide p."} if plan.rows else {}
        yield tag("div.row", self._control(N), self._control(P, **fixed))
        if method.search is not None:
            allowed = _grouped(all_criteria()[key] for key in method.search.only or all_criteria())
            optional = {} if method.search.criterion else {"": "No search"}
            chosen = criterion.key if criterion else ""
            yield menu("Criterion", ("set_keys", "criterion"), optional | allowed, chosen)
        if criterion is not None:
            yield soft(criterion.summary)
            request = state.latest and state.latest.request
            usual = f"automatic: {request.iterations:,}" if request else "automatic"
            yield self._control(ITERATIONS, placeholder=usual)
        if method.random(settings.option_values(plan)):
            yield tag(
                "div.row.seed", self._control(SEED), button("Re-roll", "reroll", kind="plain")
            )
        options = settings.options_of(plan)
        yield (self._control(option) for option in options if not option.advanced)
        if advanced := [option for option in options if option.advanced]:
            everything, wrong = form.switch("more", "More options"), self._wrong
            in_use = {*plan.keys, *plan.tables, wrong}
            form.add(self._control(o) for o in advanced if everything or o.name in in_use)
        if form.switch("advice", "Size advice"):
            form.add(self._size_advice(plan))
        yield form.html

    @property
    def _wrong(self) -> str | None:
        refusal = self._tab.state.refusal
        return refusal.field if refusal else None

    def _control(self, option: Option, **more: Any) -> Html:
        plan, action = self._tab.state.plan, ("set_keys", option.name)
        text = plan.keys.get(option.name, option.format(option.default))
        if isinstance(option, Table):
            file = plan.tables.get(option.name)
            remove = button("Remove", "remove_table", option.name, kind="plain")
            chooser = upload(option.title, "upload_table", option.name, hint=option.help)
            return tag("div.row.wrap", chooser, file and [tag("span.soft", file.name), remove])
        if isinstance(option, Flag):
            on = settings.option_values(plan).get(option.name, option.default)
            return switch(option.title, action, bool(on), option.help)
        if isinstance(option, Slices):
            return menu(option.title, action, _slicings(plan, text), text, option.help)
        if isinstance(option, Choice):
            choices = {choice: choice.replace("_", " ") for choice in option.choices}
            automatic = {"": "automatic"} if option.default is None else {}
            return menu(option.title, action, automatic | choices, text, option.help)
        usual: dict[str, Any] = {"hint": option.help, "placeholder": None}
        if option.default is None and option is not SEED:
            usual["placeholder"] = (
                "the same everywhere" if isinstance(option, Formula) else "automatic"
            )
        usual["whole"] = isinstance(option, Integer) and option.default is not None
        return entry(option.title, action, text, wrong=option.name == self._wrong, **usual | more)

    def _size_advice(self, plan: Plan) -> Html:
        n, p = plan.size
        try:
            families = self._tab.jobs.need("advice", plan, lambda: _advice(plan)).result
        except DesignError as error:
            return soft(str(error))

        def choice(changes: dict[str, Any]) -> Html:
            words = (word for pair in changes.items() for word in pair)
            return button(
                f"{changes['n']:,}", "set_keys", *words, kind="main" * (changes["n"] == n)
            )

        rows = (
            tag("div.row", tag("span", family, "" if offers else ": none"), map(choice, offers))
            for family, offers in families or ()
        )
        return tag("div.advice", soft(f"The nearest n to {n:,} for {p:,} factors:"), rows)
