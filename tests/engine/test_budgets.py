"""Budgets in seconds, on a clock that the test moves, and the starts of large searches."""

import math
import sys

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import designlab as dl
from designlab import jit
from designlab.engine import pace
from designlab.engine.walker import Walker
from designlab.maths.cells import is_latin
from designlab.run import bare_start, budget


class Machine:
    """A clock on which a start and a step each cost what the test says."""

    def __init__(self, monkeypatch, start, step):
        self.now, self.starts, self.step = 0.0, 0, step
        begin, call = Walker.begin, Walker.call

        def timed_begin(*arguments):
            self.now, self.starts = self.now + start, self.starts + 1
            return begin(*arguments)

        def timed_call(walker, *arguments):
            before = walker.step
            call(walker, *arguments)
            self.now += (walker.step - before) * self.step(walker)

        monkeypatch.setattr(Walker, "begin", timed_begin)
        monkeypatch.setattr(Walker, "call", timed_call)
        monkeypatch.setattr(jit, "clock", lambda: self.now)
        monkeypatch.setattr(pace, "perf_counter", lambda: self.now)
        monkeypatch.setattr(budget, "_IMPORT_SECONDS", 0)


CALL = {"n": 30, "p": 3, "seed": 1}


def rebuilds(design):
    again = dl.generate("anneal", **CALL, **design.recipe["options"])
    return np.array_equal(again.points, design.points)


def test_trials_count_against_the_budget_and_the_search_runs_to_its_end(monkeypatch):
    machine = Machine(monkeypatch, 0.05, lambda walker: 1e-4)
    design = dl.generate("anneal", seconds=4, **CALL)
    assert 3.6 < machine.now < 4
    assert design.recipe["iterations"] == design.recipe["options"]["iterations"]
    assert rebuilds(design)


def test_a_slow_start_is_made_twice_and_the_search_runs_to_its_end(monkeypatch):
    machine = Machine(monkeypatch, 0.2, lambda walker: 2e-6)
    design = dl.generate("anneal", seconds=2, **CALL)
    assert machine.starts == 2 and 1.8 < machine.now < 2
    assert "stop_after" not in design.recipe["options"]


def test_a_costly_start_is_made_once(monkeypatch):
    machine = Machine(monkeypatch, 0.6, lambda walker: 1e-7 if walker.step > 10**6 else 1e-6)
    design = dl.generate("anneal", seconds=1, **CALL)
    assert machine.starts == 1 and 1 < machine.now < 1.25
    assert rebuilds(design)


def test_a_search_that_slows_down_is_stopped_and_can_be_rebuilt(monkeypatch):
    machine = Machine(monkeypatch, 0.0, lambda walker: 2e-6 * (1 + (walker.step > 10**6)))
    design = dl.generate("anneal", seconds=4, **CALL)
    assert 4 < machine.now < 1.2 * 4
    assert design.recipe["options"]["stop_after"] == design.recipe["iterations"]
    assert rebuilds(design)


def test_free_steps_do_not_lead_to_a_slice_that_passes_the_deadline(monkeypatch):
    def cost(walker):
        is_trial = walker.job.iterations < 20_000
        return 1e-4 if is_trial else 2.5e-4 * (walker.step > 14_000)

    machine = Machine(monkeypatch, 0.0, cost)
    dl.generate("anneal", seconds=4, **CALL)
    assert 4 < machine.now < 1.2 * 4


def test_one_free_draw_does_not_lead_to_a_slice_of_many_dear_ones(monkeypatch):
    machine = Machine(monkeypatch, 0.3, lambda walker: 0.3 * (walker.step > 1))
    monkeypatch.setattr(type(dl.criterion("maximin")), "nanoseconds", lambda *_: 3e8)
    dl.generate("best_of_n", seconds=1, **CALL)
    assert 1 < machine.now <= 1.2 + 0.3


def test_loading_libraries_does_not_cut_the_search_short(monkeypatch):
    machine = Machine(monkeypatch, 0.0, lambda walker: 1e-5)
    begin = Walker.begin

    def loading(*arguments):
        if not machine.starts:
            machine.now += 0.6
            monkeypatch.setitem(sys.modules, "a_new_library", math)
        return begin(*arguments)

    monkeypatch.setattr(Walker, "begin", loading)
    monkeypatch.setattr(budget, "_IMPORT_SECONDS", 0.7)
    design = dl.generate("anneal", seconds=0.2, **CALL)
    assert "stop_after" not in design.recipe["options"] and design.recipe["iterations"] > 8000


def test_the_callers_own_time_does_not_count(monkeypatch):
    machine = Machine(monkeypatch, 0.0, lambda walker: 1e-4)
    for step in dl.search("anneal", seconds=1, **CALL):
        machine.now += 10
        last = step
    assert last.iteration == last.total


@pytest.mark.parametrize("method", ["anneal", "auto"])
@pytest.mark.parametrize("budget", [{"iterations": 500}, {"seconds": 0.05}])
def test_a_large_search_shows_its_start_before_it_scores_anything(monkeypatch, method, budget):
    monkeypatch.setattr(bare_start, "_COSTLY_NANOSECONDS", 0)
    with monkeypatch.context() as patch:
        patch.setattr(Walker, "begin", None)
        first = next(steps := dl.search(method, **CALL, **budget))
    assert first.iteration == 0 and math.isnan(first.best) and is_latin(first.design.points)
    again = dl.generate(method, **CALL, **first.design.recipe["options"])
    assert np.array_equal(again.points, first.design.points)
    *later, last = steps
    assert all(step.iteration for step in later)
    assert last.best == pytest.approx(dl.score(last.design, last.request.criterion))


@pytest.mark.parametrize("criterion", ["maximin", "phi_p", "centered_l2", "maxpro"])
def test_a_few_new_runs_keep_only_their_own_pairs(monkeypatch, criterion):
    old, shapes, begin = dl.generate("lhs", n=3200, p=3, seed=1), set(), Walker.begin

    def watched(*arguments):
        shapes.add((walker := begin(*arguments)).objective.tally.pairs.shape)
        return walker

    monkeypatch.setattr(Walker, "begin", watched)
    longer = dl.extend(old, add=6, method="anneal", criterion=criterion, iterations=400, seed=1)
    assert shapes == {(6, 3206)}
    new = longer.points[3200:]
    gaps = np.r_[cdist(new, old.points).ravel(), pdist(new)]
    own = {"maximin": gaps.min(), "phi_p": ((gaps.min() / gaps) ** 50).sum() ** 0.02 / gaps.min()}
    expected = own[criterion] if criterion in own else dl.score(longer, criterion)
    assert longer.history.best[-1] == pytest.approx(expected, rel=1e-6)
