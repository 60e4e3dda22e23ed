"""The state, and the changes that every view shares: Undo, the controls and the open view."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from designlab import limits
from designlab.criteria.base import Criterion
from designlab.design import Design
from designlab.errors import unknown
from designlab.run.extension import criterion_of
from designlab.run.request import Request
from designlab.run.runner import Step
from designlab.ui.state.plan import File, Plan

VIEWS = {
    "explore": "Explore",
    "factors": "Factors",
    "runs": "Runs",
    "results": "Results",
    "pairs": "Pairs",
    "nets": "Nets",
    "compare": "Compare",
    "lessons": "Lessons",
}
TOOLS = {
    "table": "Table",
    "shapes": "Side by side",
    "race": "Race",
    "frontier": "Trade-off",
    "accuracy": "Does it matter?",
}
LESSONS = {
    "latin": "Latin hypercubes",
    "variance": "Variance",
    "work": "Luck or search",
    "temperature": "Temperature",
    "criteria": "Criteria",
    "halton": "Halton",
    "nets": "Nets",
    "discrepancy": "Discrepancy",
    "orthogonal": "Orthogonality",
    "hollow": "Hollow cube",
    "region": "Cut region",
    "uncertainty": "Uncertainty",
}
PLACES = {"view": VIEWS, "tool": TOOLS, "lesson": LESSONS}  # by URL key
ABOUT_THE_DESIGN = "design:"  # controls that start so are cleared when the plan changes


@dataclass(frozen=True)
class Pin:
    name: str
    plan: Plan
    design: Design | None = None  # until it has been made


@dataclass(frozen=True)
class Work:
    """Everything that Undo covers."""

    plan: Plan = field(default_factory=Plan)
    tray: tuple[Pin, ...] = ()

    def belongings(self) -> Iterator[Design | File]:
        for plan in (self.plan, *(pin.plan for pin in self.tray)):
            yield from plan.tables.values()
            yield from [] if plan.held is None else [plan.held]
        yield from (pin.design for pin in self.tray if pin.design is not None)


@dataclass(frozen=True, eq=False)
class Made:
    """A design, with the plan that it was made for."""

    plan: Plan
    design: Design
    request: Request | None = None  # rebuilds exactly this design
    final: bool = True  # nothing more will come of the plan
    share: float = 1.0  # of the search's budget that was spent
    steps: tuple[Step, ...] = ()  # to play the search back
    warnings: tuple[str, ...] = ()

    @cached_property
    def goal(self) -> Criterion | None:
        return self.request.criterion if self.request else criterion_of(self.design)

    @property
    def caveat(self) -> str:
        return f"best so far, {int(100 * self.share)}% done" if self.share < 1 else ""


@dataclass(frozen=True)
class Refusal:
    plan: Plan
    message: str
    field: str | None = None
    fixes: tuple[Mapping[str, Any], ...] = ()


@dataclass(frozen=True)
class Reading:
    """The last file of runs or of factors, which can be read again in another way."""

    file: File
    into: str  # "plan", "tray" or "factors"
    columns: tuple[str, ...] = ()  # those that could be factors, or what a factor table's hold
    problem: str = ""
    pinned: str = ""  # the name that it got in the tray
    found: tuple[tuple[str, ...], ...] = ()  # the file's header and first rows
    result: tuple[tuple[str, ...], ...] = ()  # the factors' names and the first runs


@dataclass(frozen=True)
class State:
    work: Work = field(default_factory=Work)
    past: tuple[tuple[str, Work], ...] = ()  # what each change was, and the work before it
    future: tuple[tuple[str, Work], ...] = ()
    made: Made | None = None  # the latest, which may be for an earlier plan
    refusal: Refusal | None = None
    halted: bool = False  # stopped before the plan had a design
    place: Mapping[str, str] = field(
        default_factory=lambda: {key: next(iter(names)) for key, names in PLACES.items()}
    )
    # What views' controls hold. A link carries those named "<scope>.<name>", and no others.
    controls: Mapping[str, str] = field(default_factory=dict)
    reading: Reading | None = None
    factor_reading: Reading | None = None
    notice: tuple[str, str] | None = None  # a kind and a message, about the last action

    @property
    def plan(self) -> Plan:
        return self.work.plan

    @property
    def latest(self) -> Made | None:
        """The best so far for the settings on screen."""
        return self.made if self.made and self.made.plan == self.plan else None

    @property
    def final(self) -> Made | None:
        """The design for the settings on screen."""
        latest = self.latest
        return latest if latest and latest.final else None

    @property
    def wanted(self) -> Plan | None:
        """The plan that should be under way."""
        return None if self.final or self.refusal or self.halted else self.plan

    @property
    def theme(self) -> str:
        return "dark" if self.controls.get("theme") == "dark" else "light"

    @property
    def scope(self) -> str:
        """The open screen."""
        view = self.place["view"]
        if view == "lessons":
            return f"lesson-{self.place['lesson']}"
        return self.place["tool"] if view == "compare" else view


def bytes_of(thing: Design | File) -> int:
    if isinstance(thing, File):
        return len(thing.data)
    table = 0 if thing.candidates is None else thing.candidates.nbytes
    table += thing.table.results.values.nbytes
    return table + thing.points.nbytes * (1 if thing.table.values is thing.points else 2)


def amended(state: State, work: Work) -> State:
    """New work, as part of the last change."""
    if work.plan == state.plan:
        return replace(state, work=work)
    controls = {k: v for k, v in state.controls.items() if not k.startswith(ABOUT_THE_DESIGN)}
    old, new, runs, factors = state.plan, work.plan, state.reading, state.factor_reading
    # What a file was read as no longer holds, and reading it again would undo this change.
    if (
        runs
        and runs.into == "plan"
        and not runs.problem
        and (old.held, old.add) != (new.held, new.add)
    ):
        state = replace(state, reading=None)
    if factors and not factors.problem and old.rows != new.rows:
        state = replace(state, factor_reading=None)
    return replace(state, work=work, refusal=None, halted=False, controls=controls)


def changed(state: State, what: str, **parts: Any) -> State:
    """A new plan or tray, which one Undo takes back."""
    work = replace(state.work, **parts)
    if work == state.work:
        return state
    past = (*state.past, (what, state.work))[-limits.MAX_UNDO_STEPS :]
    counted, size = set(work.belongings()), 0
    for age, (_, earlier) in enumerate(reversed(past)):
        own = set(earlier.belongings()) - counted
        counted, size = counted | own, size + sum(map(bytes_of, own))
        if age and size > limits.MAX_UNDO_BYTES:
            past = past[-age:]
            break
    after = replace(amended(state, work), past=past, future=())
    had, has = (bool(w.plan.held and w.plan.held.table.results.names) for w in (state.work, work))
    return said(after, "undo", "Your study and its results were set aside.") if had > has else after


def undo(state: State) -> State:
    if not state.past:
        return state
    what, work = state.past[-1]
    future = (*state.future, (what, state.work))
    return replace(amended(state, work), past=state.past[:-1], future=future)


def redo(state: State) -> State:
    if not state.future:
        return state
    what, work = state.future[-1]
    past = (*state.past, (what, state.work))
    return replace(amended(state, work), past=past, future=state.future[:-1])


def said(state: State, kind: str, message: str) -> State:
    return replace(state, notice=(kind, message))


def dismiss(state: State) -> State:
    return replace(state, notice=None)


def set_control(state: State, key: str, value: str) -> State:
    return replace(state, controls={**state.controls, key: value})


def clear_controls(state: State, prefix: str) -> State:
    kept = {key: value for key, value in state.controls.items() if not key.startswith(prefix)}
    return replace(state, controls=kept)


def tick(state: State, key: str, otherwise: str, item: str, ticked: str) -> State:
    """Put an item in or out of a control's list. `otherwise` is the list until then."""
    items = [one for one in state.controls.get(key, otherwise).split(",") if one not in ("", item)]
    return set_control(state, key, ",".join([*items, item] if ticked == "true" else items))


def go(state: State, key: str, name: str) -> State:
    if name not in PLACES[key]:
        raise unknown(key, name, PLACES[key])
    return replace(clear_controls(state, "export:"), place={**state.place, key: name})
