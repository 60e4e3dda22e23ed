"""What one visitor has asked for, and the design that is on their screen."""

from collections import defaultdict, deque
from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from time import monotonic
from typing import Any

import panel as pn

from designlab import limits
from designlab.criteria.base import Criterion
from designlab.design import Design
from designlab.errors import DesignError
from designlab.factors.space import Space
from designlab.io.rebuild import from_text, url_keys
from designlab.methods.pace import Pace
from designlab.run.extension import criterion_of
from designlab.run.request import P, Request, setting_of
from designlab.run.runner import Run, Step
from designlab.ui.crowd import CROWD
from designlab.ui.snapshot import Snapshot, Upload
from designlab.ui.tray import Tray
from designlab.ui.visitor import Visitor, explain
from designlab.ui.worker import WORKER, Pause, Task

DEFAULTS = {"method": "anneal", "n": "64", "p": "4", "seed": "1"}
EXAMPLE = {**DEFAULTS, "criterion": "centered_l2"}
PACED_SECONDS = 3.0
FRAMES = 60
REPLAY_BYTES = 8 * 2**20
UNDO_DEPTH = 5


class Workspace:
    """Listeners hear "keys", "state", "frame" (a design, live or not) "settled" (not live),
    "address" (a view's own URL keys changed), "explore" and "export" (open those) and "tray".

    `state` is "starting", "running", "stopped" or "done". A design that was opened, cut or extended
    does not follow from the keys: it has an `origin`, and is put in `earlier` when it is replaced.
    """

    def __init__(self, visitor: Visitor, arguments: Mapping[str, str]) -> None:
        self.visitor = visitor
        self.arguments = arguments  # the URL's keys when the page opened
        self.keys: dict[str, str] = dict(EXAMPLE)
        self.uploads: dict[str, Upload] = {}
        self.error: DesignError | None = None
        self.paced = True
        self.state = "starting"
        self.step: Step | None = None  # the one on screen
        self.steps: list[Step] = []  # for replay; the last is the furthest
        self.files: dict[str, str] = {}  # the uploads behind `step`
        self.space: Space | None = None  # None for x1 … xp
        self.constraints: tuple[str, ...] = ()
        self.origin = ""
        self.earlier: deque[tuple[str, Design]] = deque(maxlen=UNDO_DEPTH)
        self.tray = Tray(self._tray_changed)
        self.exported: Design | None = None  # what Export offers, if not the design on screen
        self._held: Design | None = None  # on screen while there is no step
        self._linked = self.keys  # what the URL asked for
        self._listeners: dict[str, list[Callable[[], None]]] = defaultdict(list)
        self._run: Run | None = None
        self._task: Task | None = None

    def on(self, event: str, listener: Callable[[], None]) -> None:
        self._listeners[event].append(listener)

    def tell(self, *events: str) -> None:
        for event in events:
            for listener in self._listeners[event]:
                listener()

    def _tray_changed(self) -> None:
        self.visitor.note_size(sum(design.points.size for design in self.tray.designs.values()))
        self.tell("tray")

    @property
    def design(self) -> Design | None:
        return self.step.design if self.step else self._held

    @property
    def request(self) -> Request | None:
        """The request that rebuilds exactly the design on screen, if keys can spell one."""
        request = self.step._rebuild if self.step else None
        return None if request and request.setting and request.setting.base else request

    @property
    def criterion(self) -> Criterion | None:
        """What the design on screen was optimised for."""
        if self.step is not None:
            return self.step._request.criterion
        return criterion_of(self._held) if self._held else None

    @property
    def planned(self) -> Request | None:
        """The request that is being, or was last, carried out."""
        return self._run.request if self._run else None

    def _check(self, keys: Mapping[str, str]) -> Request:
        tables = {name: upload.table for name, upload in self.uploads.items()}
        p = P.parse(keys["p"])
        limits.APP.check_size(1, p)
        return from_text(keys, tables, limits.APP, setting_of(self.space, self.constraints, p))

    def _without_usual_budget(self, keys: Mapping[str, str]) -> dict[str, str]:
        """A link spells out an automatic budget, which should go on following the size."""
        rest = {name: value for name, value in keys.items() if name != "iterations"}
        with suppress(DesignError):
            if str(self._check(rest).iterations) == keys.get("iterations"):
                return rest
        return dict(keys)

    def open_link(self, keys: Mapping[str, str]) -> None:
        """Build what a URL asks for, at full speed. Bad keys are reported and left out."""
        wanted, first_error = dict(keys), None
        while True:
            self.keys = {**DEFAULTS, **wanted} if wanted else dict(EXAMPLE)
            try:
                request = self._check(self.keys)
                break
            except DesignError as error:
                first_error = first_error or error
                if wanted.pop(error.field or "", None) is None or error.field == "method":
                    wanted = {}
        self.uploads, self.error = {}, first_error
        self.keys = self._linked = self._without_usual_budget(self.keys)
        self._begin(request, paced=False)

    def change(
        self,
        keys: Mapping[str, str],
        uploads: Mapping[str, Upload] | None = None,
        paced: bool = True,
    ) -> None:
        """Rebuild for new settings. If they are refused, the last good design stays."""
        self.keys = dict(keys)
        self.uploads = dict(self.uploads if uploads is None else uploads)
        try:
            request = self._check(self.keys)
        except DesignError as error:
            self.refuse(error)
            return
        if self.origin:
            self._shelve("")
        self.error = None
        self._begin(request, paced)

    def explore(self, design: Design | Mapping[str, Any], origin: str = "") -> None:
        """Open the main view on a ready-made design, or on what these URL keys ask for."""
        with pn.io.hold():  # so that the address bar is set once
            if isinstance(design, Design):
                self.hold(design, origin)
            else:
                if self.origin or self.space or self.constraints:
                    self._shelve("")
                self.space, self.constraints = None, ()
                self.change(
                    {**DEFAULTS, **{name: str(value) for name, value in design.items()}}, {}
                )
            self.tell("explore")

    def export(self, design: Design | None = None) -> None:
        self.exported = design
        self.tell("export")

    def set_factors(
        self, space: Space, constraints: tuple[str, ...], keys: Mapping[str, str] | None = None
    ) -> None:
        """Make a design for these factors. A study is kept if only its constraints change."""
        self.space, self.constraints = None if space._is_default else space, constraints
        if self.origin and self.design and self.design.factors == space and keys is None:
            self.tell("settled")
        else:
            self.change({**(keys or self.keys), "p": str(len(space))}, {} if keys else None)

    def keep_factors(self) -> None:
        """Before the visitor's factors are replaced, let Back return to them."""
        if self.design is not None and not self.origin and (self.space or self.constraints):
            self.earlier.append(("your earlier design", self.design))

    def _shelve(self, origin: str) -> None:
        if self.design is not None:
            self.earlier.append((self.origin or "the generated design", self.design))
        self.origin = origin

    def hold(self, design: Design, origin: str, keep_constraints: bool = False) -> None:
        """Show a design that is ready made, and take over its factors."""
        self._shelve(origin)
        same_factors = design.factors == self.space and not design.constraints
        self._adopt(design, self.constraints if keep_constraints or same_factors else None)

    def go_back(self) -> None:
        if self.earlier:
            self.origin, design = self.earlier.pop()
            self._adopt(design)

    def _adopt(self, design: Design, constraints: tuple[str, ...] | None = None) -> None:
        self.visitor.cancel("design")
        self.visitor.note_size(design.n * design.p)
        self._held, self.step, self.steps, self._run, self._task = design, None, [], None, None
        self.space = None if design.factors._is_default else design.factors
        self.constraints = design.constraints if constraints is None else constraints
        self.keys, self.error = {**self.keys, "n": str(design.n), "p": str(design.p)}, None
        self.tell("keys")
        self._finished()

    def extend(self, request: Request) -> None:
        self._shelve(self.origin or "your study")
        self.keys, self.error = {**self.keys, "n": str(request.n)}, None
        self._begin(request, paced=False)

    def snapshot(self) -> Snapshot:
        """The last good settings, and every design that they do not rebuild."""
        request = self.request if self.state in ("stopped", "done") else self.planned
        keys = self.keys if request is None or self.origin else {**DEFAULTS, **url_keys(request)}
        held = self.design if self.origin else None
        setting = self.uploads, self.space, self.constraints
        return Snapshot(keys, *setting, self.origin, held, tuple(self.earlier), self.tray.designs)

    def restore(self, kept: Snapshot, design_too: bool) -> None:
        """The page already works when this is called, so a setting changed by then stands."""
        changed = self.keys if self.keys != self._linked else None
        self.tray.replace(kept.tray)
        self.earlier.extend(kept.earlier)
        if not design_too:
            if kept.held is not None:
                self.earlier.append((kept.origin, kept.held))
            self.tell("keys")
        elif kept.held is not None:
            self.keys, self.origin = dict(kept.keys), kept.origin
            self._adopt(kept.held, kept.constraints)
        elif kept.space or kept.constraints or kept.uploads or kept.keys != self.snapshot().keys:
            self.space, self.constraints = kept.space, kept.constraints
            self.uploads = dict(kept.uploads)
            self.change(self._without_usual_budget(kept.keys), paced=False)
        else:
            self.tell("keys")
        if changed and design_too:
            self.change({**changed, "p": str(len(self.space))} if self.space else changed)

    def refuse(self, error: DesignError) -> None:
        self.error = error
        self.tell("keys")

    def _begin(self, request: Request, paced: bool) -> None:
        self.visitor.note_size(request.n * request.p)
        self._run = Run(request, Pace(frames=FRAMES, threads=1))
        self._drive([], paced)
        self.tell("keys")

    def _drive(self, steps: list[Step], paced: bool) -> None:
        assert self._run is not None
        files = {name: upload.name for name, upload in self.uploads.items()}

        def arrived(step: Step) -> None:
            self.step, self.steps, self.files, self._held = step, steps, files, None
            if self.state == "starting":
                self.state = "running"
                self.tell("state")
            self.tell("frame", *(["settled"] if self.state == "stopped" else []))

        work = self._slices(self._run, steps, paced)
        self._task = self.visitor.start("design", work, arrived, self._failed, self._finished)
        self.state = "starting"
        self.tell("state")

    def _slices(self, run: Run, steps: list[Step], paced: bool) -> Generator[Any, None, None]:
        room = max(min(REPLAY_BYTES // (8 * run.request.n * run.request.p), 4 * FRAMES), 3)
        done, began = steps[-1].iteration if steps else 0, monotonic()
        for step in run.steps():
            if steps and step.iteration <= done:  # a linked design is catching up to its stop
                yield None
                continue
            if len(steps) >= room:
                del steps[1:-1:2]
            steps.append(step)
            _ = step.design  # assembled here, off the server's thread
            spent = monotonic() - began
            yield step
            if 0 < 1000 * step.iteration < step.total and (rest := CROWD.rest):  # a long one
                yield Pause(rest)
            if paced and self.paced and step.total:
                share = (step.iteration - done) / run.request.iterations / run.request.restarts
                yield Pause(PACED_SECONDS * share - spent)
            done, began = step.iteration, monotonic()

    def _finished(self) -> None:
        self.state = "done"
        self.tell("state", "frame", "settled")

    def _failed(self, error: BaseException) -> None:
        self._run = self._task = None
        self.refuse(error if isinstance(error, DesignError) else DesignError(explain(error)))
        self._finished()

    def stop(self) -> None:
        """Hold the search where it is. The best design so far stays on screen."""
        if self._task is not None and self.state in ("starting", "running"):
            self._task.paused, self.state = True, "stopped"
            self.tell("state", "frame", "settled")

    def resume(self) -> None:
        """Go on with a stopped search, or give a finished one another round."""
        if self._task is None or self._run is None:
            return
        if self.state == "stopped":
            self._task.paused, self.state = False, "running"
            WORKER.wake()
            self.tell("state")
        elif self.state == "done":
            self._run.add_round()
            self._drive(self.steps, paced=True)

    def replay(self, index: int) -> None:
        if self.state in ("stopped", "done") and self.steps:
            self.step = self.steps[min(index, len(self.steps) - 1)]
            self.tell("frame", "settled")
