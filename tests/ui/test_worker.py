import itertools
import queue
import threading
import time

from designlab.checkpoints import checkpoint
from designlab.ui.server.memory import Memory
from designlab.ui.server.worker import THREADS, Task, Worker

MIB = 2**20


def test_every_slice_of_every_task_runs_once_it_is_wanted():
    worker, order, gate, ended = Worker(), [], threading.Event(), queue.Queue()

    def work(name):
        for _ in range(20):
            order.append(name)
            yield None

    for name in "ab":
        worker.submit(Task(work(name), lambda *report: ended.put(report), name, gate.is_set))
    gate.set()
    assert [ended.get(timeout=30), ended.get(timeout=30)] == [("done", None)] * 2
    assert sorted(order) == ["a"] * 20 + ["b"] * 20


def test_a_stuck_slice_does_not_hold_up_others():
    worker, began, release, reports = Worker(), threading.Event(), threading.Event(), queue.Queue()

    def stuck():
        began.set()
        yield release.wait(60)

    worker.submit(Task(stuck(), lambda *_: None, "heavy"))
    assert began.wait(30)
    worker.submit(Task((x for x in [7]), lambda *report: reports.put(report), "light"))
    assert reports.get(timeout=30) == ("item", 7)
    release.set()


def test_cancelling_closes_the_work_and_errors_are_reported():
    worker, closed, reports = Worker(), threading.Event(), queue.Queue()

    def endless():
        try:
            yield from itertools.count()
        finally:
            closed.set()

    task = Task(endless(), lambda *_: setattr(task, "cancelled", True))
    worker.submit(task)
    assert closed.wait(30)
    worker.submit(Task((1 / x for x in [0]), lambda *report: reports.put(report)))
    kind, error = reports.get(timeout=30)
    assert kind == "error" and isinstance(error, ZeroDivisionError)


class LongSlice:
    """Work whose one slice has checkpoints, and lasts until it is released."""

    def __init__(self, worker, **settings):
        self.turns, self.reports = 0, queue.Queue()
        self.began, self.released, self.ended = (threading.Event() for _ in range(3))
        self.task = Task(self._work(), lambda *report: self.reports.put(report), self, **settings)
        worker.submit(self.task)
        assert self.began.wait(30)

    def _work(self):
        self.began.set()
        try:
            while not self.released.wait(0.002):
                checkpoint()
                self.turns += 1
            yield "result"
        finally:
            self.ended.set()

    def wait_until_held(self):
        deadline = time.monotonic() + 30
        while self.task.resumed is None:
            assert time.monotonic() < deadline
            time.sleep(0.005)


def test_a_cancelled_slice_ends_at_its_next_checkpoint_and_reports_nothing():
    long = LongSlice(Worker())
    long.task.cancelled = True
    assert long.ended.wait(30) and long.reports.empty()


def test_a_slice_is_held_while_its_tab_is_away_and_then_goes_on():
    present = threading.Event()
    present.set()
    long = LongSlice(Worker(), wanted=present.is_set)
    present.clear()
    long.wait_until_held()
    turns = long.turns
    time.sleep(0.1)
    assert long.turns == turns
    present.set()
    long.released.set()
    assert long.reports.get(timeout=30) == ("item", "result")


def test_a_held_slice_can_be_cancelled():
    worker = Worker()
    long = LongSlice(worker)
    long.task.paused = True
    long.wait_until_held()
    long.task.cancelled = True
    worker.wake()
    assert long.ended.wait(30) and long.reports.empty()


def test_more_long_slices_than_threads_take_turns_and_let_short_work_through():
    worker, reports = Worker(), queue.Queue()
    crowd = [LongSlice(worker) for _ in range(THREADS + 2)]
    worker.submit(Task((x for x in [7]), lambda *report: reports.put(report), "light"))
    assert reports.get(timeout=30) == ("item", 7)
    for long in crowd:
        long.released.set()
    assert [long.reports.get(timeout=30) for long in crowd] == [("item", "result")] * len(crowd)


def test_large_work_queues_in_order_within_the_budget_and_light_work_does_not():
    worker, reports = Worker(Memory(budget=100 * MIB)), queue.Queue()
    first = LongSlice(worker, bytes=60 * MIB)
    waiting = [
        Task((x for x in [name]), lambda *report: reports.put(report), name, bytes=size * MIB)
        for name, size in (("second", 60), ("third", 20), ("light", 1))
    ]
    for task in waiting:
        worker.submit(task)
    assert [reports.get(timeout=30) for _ in range(2)] == [("item", "light"), ("done", None)]
    assert [worker.memory.ahead_of(task) for task in waiting] == [1, 2, None]
    first.released.set()
    assert {reports.get(timeout=30)[1] for _ in range(4)} == {"second", "third", None}


def test_held_designs_count_and_a_stopped_search_gives_way():
    worker, reports = Worker(Memory(budget=100 * MIB)), queue.Queue()
    stopped = LongSlice(worker, bytes=60 * MIB)
    stopped.task.paused, worker.memory.held["a tab"] = True, 50 * MIB
    task = Task((x for x in [7]), lambda *report: reports.put(report), bytes=60 * MIB)
    worker.submit(task)
    assert stopped.ended.wait(30) and worker.memory.blocked() is task and reports.empty()
    del worker.memory.held["a tab"]
    assert reports.get(timeout=30) == ("item", 7)
