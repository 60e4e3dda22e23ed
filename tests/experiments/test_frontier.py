from collections import deque
from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from designlab.engine.pace import Pace
from designlab.experiments import pareto
from designlab.experiments.affordable import swappable
from designlab.experiments.frontier import Choice, Frontier, frontier

# Lower is better in each.
LOSSES = {
    "maximin": lambda x: -pdist(x).min(),
    "centered_l2": lambda x: qmc.discrepancy(x) ** 0.5,
    "max_correlation": lambda x: np.abs(np.corrcoef(x.T) - np.eye(x.shape[1])).max(),
}


def last(experiment):
    return deque(experiment, maxlen=1)[0]


def non_dominated(losses):
    rows = np.unique(np.round(losses, 9), axis=0)
    return rows[[(rows <= row).all(axis=1).sum() == 1 for row in rows]]


def losses_of(designs, second):
    return np.array([[LOSSES["maximin"](x), LOSSES[second](x)] for x in designs])


@pytest.mark.parametrize("second", ["centered_l2", "max_correlation"])
def test_a_small_frontier_is_that_of_all_hypercubes(second):
    every = [(np.c_[range(7), order] + 0.5) / 7 for order in permutations(range(7))]
    found = last(frontier(7, 2, "maximin", second))
    np.testing.assert_allclose(
        found.values * [-1, 1], non_dominated(losses_of(every, second)), atol=1e-8
    )


@pytest.mark.parametrize("second", ["centered_l2", "max_correlation"])
def test_every_report_holds_only_non_dominated_hypercubes_with_their_true_values(second):
    reports = [r for r in frontier(24, 4, "maximin", second, effort=0.1) if r.choices]
    for report in reports[::4]:
        designs = [report.design(i).points for i in range(len(report.choices))]
        losses = losses_of(designs, second)
        np.testing.assert_allclose(report.values * [-1, 1], losses, atol=1e-8)
        np.testing.assert_allclose(non_dominated(losses), losses, atol=1e-8)
        assert np.allclose(np.sort(designs, axis=1), (np.arange(24)[:, None] + 0.5) / 24)
    found = reports[-1]
    assert found.progress == 1 and len(found.choices) > 3
    separation, other = found.values[found.compromise]
    assert separation > found.random[:, 0].max() and other < found.random[:, 1].min()


@pytest.mark.parametrize("key", [key for key in swappable() if key != "phi_p"])
def test_every_criterion_on_offer_keeps_its_true_value(key):
    found = last(frontier(12, 3, key, "phi_p", effort=0.02))
    scores = [[dl.score(one.points, c) for c in (key, "phi_p")] for one in found.choices]
    np.testing.assert_allclose(found.values, scores, rtol=1e-7, atol=1e-12)


def test_slicing_does_not_change_the_frontier_and_the_seed_does():
    whole = last(frontier(16, 3, effort=0.05)).values
    sliced = last(frontier(16, 3, effort=0.05, pace=Pace(frames=7))).values
    np.testing.assert_array_equal(sliced, whole)
    assert not np.array_equal(last(frontier(16, 3, effort=0.05, seed=2)).values, whole)


@pytest.mark.parametrize("capacity", [6, 300])
def test_the_archive_against_brute_force(capacity):
    rng = np.random.default_rng(0)
    along = rng.integers(0, 60, 300)
    merits = np.c_[along, 60 - along + rng.integers(0, 6, 300)].astype(float)
    archive = pareto.new_archive(capacity, 2, 2)
    for pair in merits:
        pareto.offer(archive, np.tile(pair, (2, 1)), *pair)
    kept, truth = archive.merits[archive.serials > 0], non_dominated(merits)
    np.testing.assert_array_equal(archive.designs[archive.serials > 0, 0], kept)
    assert len(non_dominated(kept)) == len(kept) and len(truth) > 6
    shown = slice(None) if capacity > len(truth) else [0, -1]  # a full archive keeps the ends
    np.testing.assert_array_equal(non_dominated(kept)[shown], truth[shown])


def test_the_takeaway_counts_the_designs_that_beat_the_random_ones():
    criteria = dl.criterion("maximin"), dl.criterion("centered_l2")
    choices = tuple(Choice(np.eye(2), pair) for pair in [(0.9, 0.5), (0.8, 0.2), (0.1, 0.1)])
    found = Frontier(2, 2, 1, criteria, np.array([[0.3, 0.6], [0.2, 0.4]]), choices)
    assert found.compromise == 1
    assert "from 0.5 to 0.1 while Separation worsens from 0.9 to 0.1. 1 of" in found.takeaway()
    assert "No trade-off" in Frontier(2, 2, 1, criteria, found.random, choices[:1]).takeaway()


@pytest.mark.parametrize(("n", "p"), [(16_384, 4), (1000, 256), (2, 3), (30, 1)])
def test_a_size_is_refused_at_once_with_one_that_is_accepted(n, p):
    with pytest.raises(dl.DesignError) as refusal:
        frontier(n, p)
    frontier(**{"n": n, "p": p, **refusal.value.fixes[0]})


def test_a_criterion_is_not_traded_against_itself():
    with pytest.raises(dl.DesignError, match="two different"):
        frontier(10, 2, "maximin", "maximin")
