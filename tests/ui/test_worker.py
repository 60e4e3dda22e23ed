import itertools
import queue
import threading
import time

from designlab.checkpoints import checkpoint
from designlab.ui.worker import THREADS, Task, Worker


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
