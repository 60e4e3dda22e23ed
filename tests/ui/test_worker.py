import itertools
import queue
import threading

from designlab.ui.worker import Task, Worker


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
