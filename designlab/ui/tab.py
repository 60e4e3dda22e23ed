"""One browser tab on the server: its state, and the work that is under way for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from designlab import limits
from designlab.errors import DesignError
from designlab.ui.making import Maker, bytes_to_read
from designlab.ui.server.jobs import Jobs, Work
from designlab.ui.server.transfers import Transfers
from designlab.ui.server.worker import WORKER, Worker
from designlab.ui.state import links, record
from designlab.ui.state.model import State, bytes_of, said
from designlab.ui.state.plan import File

_MOST_KEPT_BYTES = 3 * limits.MAX_UNDO_BYTES  # a full tray, the design, and Undo's
_COPIES_IN_RESTORING = 2.5


@dataclass(frozen=True)
class Window:
    width: int = 1050  # of the room for a view, in pixels
    height: int = 768
    touch: bool = False


@dataclass(frozen=True, eq=False)
class Errand:
    """Work whose result changes the state. Later actions wait for it, so that they see it."""

    label: str
    work: Callable[[], Any]
    then: Callable[[State, Any], State]
    bytes: int = 0


class Tab:
    def __init__(
        self,
        wake: Callable[[bool], None],
        present: Callable[[], bool] = lambda: True,
        worker: Worker = WORKER,
    ) -> None:
        self.state, self.window, self.url = State(), Window(), ""
        self.jobs, self.transfers = Jobs(worker, wake, present), Transfers(wake)
        self.errand: Errand | None = None
        self.restored = False  # until then, the state is not the tab's
        self.stored: set[str] = set()  # the tokens of what the browser has
        self._maker = Maker(self.jobs)

    def follow(self) -> None:
        """Bring the worker's results into the state, and start what it now needs."""
        if (errand := self.errand) is not None:
            job = self.jobs.need("errand", errand, errand.work, errand.label, errand.bytes)
            if not job.busy:
                self.errand = None
                try:
                    if not job.stopped:
                        self.state = errand.then(self.state, job.result)
                except DesignError as error:
                    self.state = said(self.state, "error", str(error))
                self.jobs.forget("errand")
        if self.restored:
            self.state = self._maker.follow(self.state)

    def upload(
        self,
        offer: tuple[str, ...],
        read: Callable[[File], Any],
        then: Callable[[State, Any], State],
    ) -> None:
        """Fetch the file that the browser offers by its token, name and size, and read it."""
        token, name, size = offer[0], offer[1][: limits.MAX_NAME_LENGTH], int(offer[2])
        try:
            limits.APP.check_file(size)
        except DesignError as error:
            raise DesignError(f"{name}: {error}") from None
        if not size:
            raise DesignError(f"{name} is empty.")

        def work() -> Work:
            yield read(File(name, (yield from self.transfers.fetch(token, size))))

        self.errand = Errand(f"Reading {name}", work, then, bytes_to_read(size))

    def greet(self, hello: dict[str, Any]) -> None:
        """Take up the work that the browser kept, and then follow the link."""
        kept, keys, sizes = hello.get("record"), dict(hello["keys"]), dict(hello.get("sizes", ()))
        self.url, total = hello["url"], sum(sizes.values())

        def things() -> Work:
            data, found, start = (yield from self.transfers.fetch("kept", total)), {}, 0
            for token, size in sizes.items():
                try:
                    found[token] = record.unpacked(token, data[start : start + size])
                except (LookupError, TypeError, ValueError):
                    continue  # the visitor is told below
                finally:
                    start += size
                yield None
            yield found

        def opened(state: State, found: dict[str, record.Thing]) -> State:
            self.restored, self.stored, trouble = True, set(found), ""
            try:
                state = record.read(kept, hello.get("controls") or {}, found) if kept else state
                if kept and set(kept["tokens"]) - found.keys():
                    trouble = "Some designs or files are no longer in this browser's storage."
            except DesignError as error:
                trouble = str(error)
            works = (state.work, *(work for _, work in (*state.future, *reversed(state.past))))
            been = (w.plan for w in works if record.mark_of(w.plan) == hello.get("mark"))
            same = links.linked_design(keys) == links.linked_design(hello.get("address") or {})
            plan = next(been, state.plan if same and kept else None)
            state = links.open_link(state, keys, plan, new_tab=not kept)
            return said(state, "error", trouble) if trouble else state

        if 0 < total <= _MOST_KEPT_BYTES:
            need = int(_COPIES_IN_RESTORING * total)
            self.errand = Errand("Bringing back your work", things, opened, need)
        else:
            self.state = opened(self.state, {})

    def held_bytes(self) -> int:
        state = self.state
        things = record.belongings(state)
        if state.made is not None:
            things |= {state.made.design, *(step.design for step in state.made.steps)}
            copies = sum(step.leader.points.nbytes for step in state.made.steps)
        else:
            copies = 0
        return sum(map(bytes_of, things)) + copies + self.transfers.bytes_for("save")
