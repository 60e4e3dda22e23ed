"""Carry out plans on the worker, at full speed, and hand what comes of them to the state."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from designlab.design import Design
from designlab.engine.pace import Pace
from designlab.errors import DesignError, first_few
from designlab.experiments.stages import Stage
from designlab.factors.correlation import missed
from designlab.io.files import TABLE_READERS
from designlab.options import Table
from designlab.run.extension import broken_by
from designlab.run.runner import Run, Step
from designlab.ui.server.crowd import CROWD
from designlab.ui.server.jobs import Job, Jobs, Work
from designlab.ui.server.memory import bytes_for
from designlab.ui.server.worker import Pause
from designlab.ui.state.model import Made, Refusal, State
from designlab.ui.state.plan import Plan, check
from designlab.ui.state.search import another_round, arrived, at_step, refused
from designlab.ui.state.settings import in_menu_words, refusal_of

FRAMES = 75  # of a search, at the least
REPLAY_BYTES = 8 * 2**20
_BYTES_FOR_A_FILE_BYTE = 20
_MOST_NAMED = 20
_RECENT_BYTES = 2**18  # by `bytes_for`: with its frames, such a design holds about 5 MB
# A class opens the same link together, and Undo returns to a design that was just made.
RECENT: deque[Made] = deque(maxlen=8)


@dataclass
class Search:
    """A search's own state, from which a further round goes on."""

    run: Run | None = None
    steps: list[Step] = field(default_factory=list)


def bytes_to_read(size: int) -> int:
    return _BYTES_FOR_A_FILE_BYTE * size


def read_table(option: Table, name: str, data: bytes) -> Any:
    try:
        return TABLE_READERS[option.reader](data)
    except DesignError as error:
        raise DesignError(f"{name}: {error}", option.name) from None


def _broken(design: Design) -> tuple[str, ...]:
    runs = broken_by(design, design.constraints)
    return (f"These runs break a constraint: {first_few(runs, _MOST_NAMED)}.",) if runs else ()


def _worded(made: Made) -> Made:
    design, plan = made.design, made.plan
    if plan.held is not None:
        misses = missed(design.factors, design.table.values, design.correlation)
        return replace(made, warnings=(*design.warnings, *_broken(design), *misses))
    return replace(made, warnings=tuple(in_menu_words(w, plan) for w in design.warnings))


def _recent(plan: Plan) -> Made | None:
    return next((made for made in list(RECENT) if made.plan == plan), None)


def _searching(plan: Plan, search: Search) -> Work:
    run, steps = search.run, search.steps
    assert run is not None
    room = max(min(REPLAY_BYTES // (8 * run.request.n * run.request.p), 4 * FRAMES), 2)
    for step in run.steps():
        if done := _recent(plan):
            search.run = None
            yield done
            return
        if len(steps) >= room:
            del steps[1::2]
        steps.append(step)
        made = _worded(at_step(plan, step, tuple(steps), final=False))
        yield Stage(made.share, made) if run.request.criterion else None
        if 0 < 1000 * step.iteration < step.total and (rest := CROWD.rest):  # a long one
            yield Pause(rest)
    made = replace(made, final=True)
    if plan.held is None and not plan.tables and bytes_for(*plan.size, pairs=False) < _RECENT_BYTES:
        RECENT.append(made)
    yield made


def making(plan: Plan, known: Design | None = None, search: Search | None = None) -> Work:
    """Yields the best `Made` so far, and last the final one or a `Refusal`.

    `known` is the plan's design, if it was made before.
    """
    tables: Mapping[str, Any] = {}
    search = search or Search()
    try:
        if search.run is None:
            options = (o for o in plan.method.options if isinstance(o, Table))
            files = ((o, plan.tables[o.name]) for o in options if o.name in plan.tables)
            tables = {o.name: read_table(o, file.name, file.data) for o, file in files}
            request = check(plan, tables)
            if isinstance(request, Design):
                yield _worded(Made(plan, request))
                return
            if known is not None and request.stop_after is None and not request.seconds:
                yield _worded(Made(plan, known, request if plan.held is None else None))
                return
            search.run = Run(request, Pace(frames=FRAMES, threads=1))
        yield from _searching(plan, search)
    except DesignError as error:
        yield refusal_of(plan, error, tables)


def need_design(
    jobs: Jobs, slot: str, state: State, plan: Plan, label: str, search: Search | None = None
) -> Job:
    known = next((pin.design for pin in state.work.tray if pin.plan == plan), None)
    searches = known is None and bool(plan.add or (plan.held is None and plan.criterion))
    size = bytes_for(*plan.size, pairs=searches)
    size += bytes_to_read(sum(len(file.data) for file in plan.tables.values()))
    return jobs.need(slot, plan, lambda: making(plan, known, search), label, size)


def _outcome(state: State, job: Job) -> State:
    found = Refusal(job.key, str(job.error)) if job.error else job.value
    if found is None:
        return state
    return refused(state, found) if isinstance(found, Refusal) else arrived(state, found)


class Maker:
    """Keeps the worker on the design that the state wants, and on pins that still lack theirs."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._search = jobs, Search()

    def follow(self, state: State) -> State:
        jobs, last = self._jobs, self._jobs.get("design")
        if (plan := state.wanted) is not None:
            if last is None or last.key != plan or last.task.cancelled:
                run = self._search.run
                if last and last.done and run and plan == another_round(last.key):
                    run.add_round()
                else:
                    self._search = Search()
            label = "Making the design"
            state = _outcome(state, need_design(jobs, "design", state, plan, label, self._search))
        if state.wanted is None:
            last = jobs.get("design")
            if last and last.key == state.plan.whole and "stop_after" not in last.key.keys:
                jobs.hold("design")  # for Continue
            else:
                jobs.forget("design")
                self._search = Search()
        while pins := [p for p in state.work.tray if p.design is None and p.plan != state.wanted]:
            job = need_design(jobs, "pins", state, pins[0].plan, f"Making {pins[0].name}")
            if not (job.done or job.error):
                break
            state = _outcome(state, job)
        return state
