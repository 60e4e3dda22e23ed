"""The address bar: what it says of the state, and what opening a link does."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from designlab import limits
from designlab.errors import DesignError
from designlab.run.rebuild import from_text, url_keys
from designlab.ui.state.model import PLACES, State, changed, clear_controls, go, said, set_control
from designlab.ui.state.plan import DEFAULTS, EXAMPLE, Plan
from designlab.ui.state.settings import in_menu_words

_SECTIONS = {"compare": "tool", "lessons": "lesson"}
_NOT_DESIGN_KEYS = (*PLACES, "theme", "fbclid", "gclid")


def place_keys(state: State) -> dict[str, str]:
    view = state.place["view"]
    return {key: state.place[key] for key in ("view", _SECTIONS.get(view)) if key}


def design_keys(state: State) -> dict[str, str]:
    """With the budget spelled out once it is known, so that the link outlasts its default."""
    made = state.final
    if state.plan.held is not None:
        return {}
    return url_keys(made.request) if made and made.request else dict(state.plan.keys)


def view_keys(state: State) -> dict[str, str]:
    """The open view, its controls and the theme. A lesson's controls go by their bare names."""
    prefix = f"{state.scope}."
    cut = len(prefix) if state.place["view"] == "lessons" else 0
    controls = {k[cut:]: v for k, v in state.controls.items() if k.startswith(prefix)}
    theme = {"theme": "dark"} if state.theme == "dark" else {}
    return place_keys(state) | controls | theme


def address(state: State) -> dict[str, str]:
    return view_keys(state) | ({} if state.place["view"] == "lessons" else design_keys(state))


def _is_foreign(name: str) -> bool:
    return name in _NOT_DESIGN_KEYS or name.startswith(("utm_", "bokeh-"))


def linked_design(keys: Mapping[str, str]) -> dict[str, str]:
    if keys.get("view") == "lessons":
        return {}
    return {name: v for name, v in keys.items() if not _is_foreign(name) and "." not in name}


def linked_plan(keys: Mapping[str, str]) -> tuple[Plan, DesignError | None]:
    """What a link's design keys ask for, without the bad ones, and the first refusal."""
    wanted, first_error = dict(keys), None
    while True:
        whole = {**DEFAULTS, **wanted} if wanted else dict(EXAMPLE)
        try:
            request = from_text(whole, None, limits.APP)
            break
        except DesignError as error:
            first_error = first_error or error
            if wanted.pop(error.field or "", None) is None or error.field == "method":
                wanted = {}
    whole |= {"method": request.method.key, "seed": str(request.seed)}
    rest = {name: value for name, value in whole.items() if name != "iterations"}
    with suppress(DesignError):  # a link spells out an automatic budget, which follows the size
        if str(from_text(rest, None, limits.APP).iterations) == whole.get("iterations"):
            whole = rest
    return Plan(whole), first_error


def visit(state: State, keys: Mapping[str, str]) -> State:
    """Open the view that a link names."""
    view = keys.get("view", "explore")
    for key in filter(None, ("view", _SECTIONS.get(view))):
        try:
            state = go(state, key, keys.get(key, next(iter(PLACES[key]))))
        except DesignError as error:
            state = said(go(state, key, next(iter(PLACES[key]))), "error", str(error))
    return state


def open_link(state: State, keys: Mapping[str, str], plan: Plan | None, new_tab: bool) -> State:
    """Follow a link. `plan` is the tab's own for it, if the tab has been at this address before."""
    state = visit(state, keys)
    prefix = f"{state.scope}."
    state = clear_controls(state, prefix)
    for name, value in keys.items():
        if name == "theme" or name.startswith(prefix):
            state = set_control(state, name, value)
        elif state.place["view"] == "lessons" and not _is_foreign(name):
            state = set_control(state, prefix + name, value)
    if plan is not None or not linked_design(keys):
        return changed(state, "going back", plan=plan or state.plan)
    before = state.plan
    plan, error = linked_plan(linked_design(keys))
    state = changed(state, "opening the link", plan=plan)
    if before.has_problem or before.held is not None or before.tables:
        state = said(state, "undo", "This is the link's design. Your own is kept.")
    if error is not None:
        words = f"Part of the link was left out. {in_menu_words(str(error), plan)}"
        state = said(state, "error", words)
    return replace(state, past=()) if new_tab else state
