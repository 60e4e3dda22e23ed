from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import qmc

import designlab as dl
from designlab.experiments import race as module
from designlab.experiments.race import Curve, Race, duration, race, racers


def last(experiment):
    return deque(experiment, maxlen=1)[0]


def test_every_search_leaves_one_start_and_ends_where_generate_does():
    standings = last(race(12, 3, list(racers()), "centered_l2", evaluations=700, seed=5))
    start = dl.generate("best_of_n", n=12, p=3, iterations=1, seed=5)
    assert [curve.method.key for curve in standings.curves] == list(racers())
    for curve in standings.curves:
        keywords = {"criterion": "centered_l2", "iterations": 700, "seed": 5}
        design = dl.generate(curve.method.key, n=12, p=3, **keywords)
        ends = [qmc.discrepancy(one.points) ** 0.5 for one in (start, design)]
        np.testing.assert_allclose(curve.best[[0, -1]], ends, rtol=1e-8)
        assert curve.evaluations[[0, -1]].tolist() == [0, 700]
        assert (np.diff(curve.evaluations) > 0).all() and (np.diff(curve.seconds) >= 0).all()
        assert (np.diff(curve.best) <= 1e-12).all()


def test_a_reading_is_the_best_of_the_search_stopped_there():
    curve = last(race(15, 3, ["anneal"], "maximin", evaluations=3000, seed=2)).curves[0]
    for done, best in list(zip(curve.evaluations, curve.best, strict=True))[1::4]:
        keywords = {"criterion": "maximin", "iterations": 3000, "stop_after": int(done)}
        design = dl.generate("anneal", n=15, p=3, seed=2, **keywords)
        assert best == pytest.approx(qmc.geometric_discrepancy(design.points), rel=1e-8)


def test_the_clock_leaves_out_compiling_and_the_time_between_slices(monkeypatch):
    now, anneal = [0.0], racers()["anneal"]
    costs = iter([100.0, 0.25])  # the first build compiles

    def build(job):
        now[0] += next(costs)
        return anneal.build(job)

    real = module.make_request
    monkeypatch.setattr(module, "thread_time", lambda: now[0])
    monkeypatch.setattr(
        module, "make_request", lambda *a: replace(real(*a), method=replace(anneal, build=build))
    )
    for standings in race(10, 2, ["anneal"], evaluations=500):
        now[0] += 7.0
        assert set(standings.curves[0].seconds) == {0.25}


def standings(criterion, **curves):
    evaluations = np.array([0.0, 50, 100])
    lanes = [Curve(racers()[key], evaluations, *np.array(rows)) for key, rows in curves.items()]
    return Race(10, 2, dl.criterion(criterion), 100, 1, tuple(lanes))


def test_the_takeaway_names_the_leaders_by_evaluations_and_by_time():
    lanes = {"anneal": ([0, 1, 2], [9, 6, 5]), "genetic": ([0, 10, 20], [9, 7, 4])}
    words = standings("phi_p", **lanes).takeaway()
    assert "Genetic algorithm led at 4. After 2 s each" in words
    assert "finished, Simulated annealing led at 5." in words
    assert "each, Simulated annealing led at 5. After" in standings("maximin", **lanes).takeaway()
    assert replace(standings("phi_p", **lanes), budget=200).takeaway() == ""


def test_no_lead_is_claimed_that_may_have_been_lost_between_two_readings():
    lanes = {"anneal": ([0, 1, 2], [9, 6, 5]), "genetic": ([0, 1.5, 2.5], [9, 6, 4])}
    assert "and Genetic algorithm were neck and neck" in standings("phi_p", **lanes).takeaway()


@pytest.mark.parametrize(
    ("n", "p", "keywords"),
    [
        (16_384, 4, {}),
        (900, 200, {}),
        (2, 4, {}),
        (20, 1, {}),
        (500, 10, {"evaluations": 10**6}),
        (500, 256, {"criterion": "maximin_2d"}),
        (20, 3, {"searches": []}),
        (20, 3, {"criterion": "star"}),
    ],
)
def test_a_refusal_comes_at_once_with_a_fix_that_is_accepted(n, p, keywords):
    with pytest.raises(dl.DesignError) as refusal:
        race(n, p, **keywords)
    race(**{"n": n, "p": p, **keywords, **refusal.value.fixes[0]})


def test_durations_carry_over_into_the_next_unit():
    assert [duration(s) for s in (2.5e-7, 0.01234, 0.99996, 75)] == [
        "0.25 µs",
        "12.3 ms",
        "1 s",
        "75 s",
    ]
