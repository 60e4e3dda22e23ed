"""What sets each search apart, read from the designs that it asks a criterion about."""

from collections import deque
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import designlab as dl
from designlab.engine.job import Job
from designlab.engine.walker import Walker
from designlab.maths.cells import is_latin, place
from designlab.methods.searches import ese, smart_swap
from designlab.methods.searches.threshold_accepting import accept_by_threshold

SEARCHES = [
    "ese",
    "columnwise_pairwise",
    "threshold_accepting",
    "genetic",
    "evop",
    "iterated_local_search",
    "particle_swarm",
    "smart_swap",
]
every_search = pytest.mark.parametrize("key", SEARCHES)


def energy(x):
    return float((pdist(x) ** -2).sum())


def flat(x):
    return 1.0


def watch(key, function, n, p, iterations, seed=0, **options):
    """The result, and every design that was evaluated, starting with the first."""
    seen = []

    def criterion(x):
        seen.append(x)
        return function(x)

    size = {"n": n, "p": p, "iterations": iterations, "seed": seed}
    return dl.generate(key, criterion=criterion, **size, **options), np.array(seen)


def neighbours(x, factors):
    for k, (a, b) in product(factors, combinations(range(len(x)), 2)):
        y = x.copy()
        y[[a, b], k] = y[[b, a], k]
        yield y


def as_set(designs):
    return {x.tobytes() for x in designs}


def is_symmetric(x):
    x = x[np.argsort(x[:, 0])]
    return np.allclose(x + x[::-1], 1, rtol=0, atol=1e-12)


@every_search
@pytest.mark.parametrize("criterion", ["maximin", "phi_p", "centered_l2"])
def test_the_default_budget_clearly_beats_the_best_of_a_thousand(key, criterion):
    request = {"n": 16, "p": 4, "criterion": criterion, "seed": 0}
    found = dl.score(dl.generate(key, **request), criterion)
    drawn = dl.score(dl.generate("best_of_n", iterations=1000, **request), criterion)
    assert found > 1.1 * drawn if criterion == "maximin" else found < 0.9 * drawn


@every_search
def test_the_best_candidate_is_returned_and_every_cell_moves(key):
    design, seen = watch(key, energy, 7, 3, 703)
    assert energy(design.points) == pytest.approx(min(map(energy, seen)), rel=1e-10)
    assert (np.ptp(seen, axis=0) > 0).all()
    assert all(map(is_latin, seen))
    assert 703 < len(seen) <= 1.3 * 703


@every_search
@pytest.mark.parametrize("criterion", ["maximin", energy])
def test_stopping_anywhere_follows_the_same_path_through_restarts_and_kicks(key, criterion):
    request = {"n": 5, "p": 2, "criterion": criterion, "iterations": 400, "seed": 2}
    history = dl.generate(key, **request).history
    for row in 7, 66, 151:
        early = dl.generate(key, stop_after=int(history.iteration[row]), **request)
        assert early.history.tobytes() == history[: row + 1].tobytes()


@every_search
def test_a_start_keeps_its_values_even_with_ties_and_never_gets_worse(key):
    start = np.random.default_rng(0).integers(0, 6, (9, 3)) / 5
    request = {"criterion": "centered_l2", "centered": False, "iterations": 2000, "seed": 0}
    design = dl.generate(key, n=9, p=3, start=start, **request)
    assert np.array_equal(np.sort(design.points, axis=0), np.sort(start, axis=0))
    assert dl.score(design, "centered_l2") < dl.score(start, "centered_l2")
    again = dl.generate(key, n=9, p=3, start=design.points, **request | {"iterations": 30})
    assert dl.score(again, "centered_l2") <= dl.score(design, "centered_l2") + 1e-12


def test_ese_tries_a_batch_in_one_factor_and_takes_its_best():
    _, seen = watch("ese", energy, 10, 3, 18)
    start, batch, taken, following = seen[0], seen[1:10], seen[10], seen[11:20]
    assert as_set(batch) <= as_set(neighbours(start, [0]))
    assert energy(taken) == min(map(energy, batch))
    assert as_set(following) <= as_set(neighbours(taken, [1]))


@pytest.mark.parametrize(
    ("taken", "improved", "cooling", "factor"),
    [
        (50, 5, 0, 0.8),
        (50, 50, 0, 1),
        (5, 5, 0, 1 / 0.8),
        (5, 0, 1, 1 / 0.7),
        (50, 0, 0, 1 / 0.7),
        (90, 0, 0, 0.9),
        (50, 0, 1, 0.9),
    ],
)
def test_ese_adapts_its_threshold(taken, improved, cooling, factor):
    state = np.zeros(5, np.int64)
    state[[ese.TAKEN, ese.IMPROVED, ese.COOLING]] = taken, improved, cooling
    assert ese.adapt(1.0, state, 100) == pytest.approx(factor)


def test_ese_warms_and_cools_again_and_again():
    history = dl.generate("ese", n=10, p=3, iterations=60_000, seed=0).history
    turns = np.sign(np.diff(history.temperature))
    assert np.count_nonzero(np.diff(turns[turns != 0])) >= 4


@pytest.mark.parametrize("n", [6, 7])
def test_columnwise_pairwise_scans_a_whole_factor_and_makes_its_best_swap(n):
    pairs = n * (n - 1) // 2
    _, seen = watch("columnwise_pairwise", energy, n, 3, 2 * pairs)
    assert as_set(seen[1 : pairs + 1]) == as_set(neighbours(seen[0], [0]))
    taken = seen[pairs + 1]
    assert energy(taken) == min(map(energy, neighbours(seen[0], [0])))
    assert as_set(seen[pairs + 2 : 2 * pairs + 2]) == as_set(neighbours(taken, [1]))


@pytest.mark.parametrize(("n", "centered"), list(product([1, 2, 3, 8, 9], [True, False])))
def test_a_symmetric_search_meets_only_symmetric_hypercubes(n, centered):
    options = {"symmetric": True, "centered": centered}
    _, seen = watch("columnwise_pairwise", energy, n, 3, 400, **options)
    assert all(map(is_symmetric, seen)) and all(map(is_latin, seen))
    options |= {"criterion": "centered_l2", "iterations": 400, "rounds": 2}
    assert is_symmetric(dl.generate("columnwise_pairwise", n=n, p=3, seed=0, **options).points)


def test_a_symmetric_search_finds_the_exhaustive_optimum():
    columns = [c for c in permutations(range(7)) if all(c[i] + c[6 - i] == 6 for i in range(4))]
    designs = (place(np.array([range(7), *pair]).T, 7) for pair in combinations(columns, 2))
    optimum = min((pdist(x) ** -50).sum() ** (1 / 50) for x in designs)
    request = {"n": 7, "p": 3, "iterations": 10_000, "seed": 0}
    design = dl.generate("columnwise_pairwise", symmetric=True, **request)
    assert is_symmetric(design.points)
    assert dl.score(design, "phi_p") == pytest.approx(optimum)


def test_a_symmetric_search_refuses_a_lopsided_start():
    start = place(np.array([[0, 1], [1, 0], [2, 2], [3, 3]]), 4)
    with pytest.raises(dl.DesignError, match="not symmetric"):
        dl.generate("columnwise_pairwise", n=4, p=2, symmetric=True, start=start)


def test_threshold_accepting_takes_exactly_the_swaps_within_a_falling_threshold():
    design, seen = watch("threshold_accepting", energy, 8, 3, 200)
    history, unit = design.history, energy(seen[0])
    rises = (np.array([energy(x) for x in seen[1:]]) - history.current[:-1]) / unit
    clear = np.abs(rises - history.temperature[1:]) > 1e-9
    taken = history.acceptance[1:] == 1
    assert np.array_equal(taken[clear], (rises <= history.temperature[1:])[clear])
    assert (rises[taken] > 0).any()
    assert (np.diff(history.temperature[17:]) <= 0).all() and history.temperature[-1] == 0


@pytest.mark.parametrize(("ties", "block"), [(3, 12), (1, 4)])
def test_threshold_accepting_keeps_to_a_walks_ties_and_blocks(ties, block):
    levels = np.arange(12) // ties
    start = place(np.column_stack([levels] * 3), 12 // ties)
    job = Job(12, 3, {}, criterion=dl.criterion("centered_l2"), iterations=3000)
    walker = Walker.begin(job, start)
    walker.walk.ties[:], walker.walk.block[:] = ties, block
    points = deque(accept_by_threshold(walker), maxlen=1)[0].points
    assert np.array_equal(np.sort(points, axis=0), start)
    assert np.array_equal(points * 12 // block, start * 12 // block)
    assert dl.score(points, "centered_l2") < dl.score(start, "centered_l2")


def test_genetic_children_are_the_best_crossed_with_the_better_half():
    _, seen = watch("genetic", energy, 9, 4, 18, population=10, mutation=0)
    best, *others = sorted(seen[:10], key=energy)[:5]
    crosses = [
        np.where(np.arange(4) == k, donor, base)
        for other, k in product(others, range(4))
        for base, donor in ((best, other), (other, best))
    ]
    assert as_set(seen[10:]) <= as_set([best, *crosses])
    assert len(as_set(seen[10:])) == 9


def test_evop_mutations_shrink_to_one_swap():
    _, seen = watch("evop", flat, 40, 5, 200, mutation_swaps=6)
    moved = (seen[1:] != seen[0]).sum(axis=(1, 2)).reshape(20, 10).max(axis=1)
    assert moved[0] == 12 and (np.diff(moved) <= 0).all() and (moved[17:] == 2).all()


def test_evop_is_the_same_search_whether_swaps_are_tracked_or_evaluated():
    request = {"n": 12, "p": 3, "iterations": 300, "centered": False, "seed": 0}
    tracked = dl.generate("evop", criterion="phi_p", **request)
    evaluated = dl.generate("evop", criterion=lambda x: dl.score(x, "phi_p"), **request)
    assert np.array_equal(tracked.points, evaluated.points)


def test_iterated_local_search_kicks_only_a_proven_optimum_and_always_the_best_one():
    _, seen = watch("iterated_local_search", energy, 7, 3, 1500, centered=False)
    current, incumbent, kicks, setbacks = seen[0], seen[0], 0, 0
    for candidate in seen[1:]:
        if (candidate != current).sum() == 2:
            current = min(current, candidate, key=energy)
            continue
        assert min(map(energy, neighbours(current, range(3)))) > energy(current) - 1e-6
        setbacks += energy(current) > energy(incumbent)
        incumbent = min(current, incumbent, key=energy)
        runs, factors = np.nonzero(candidate != incumbent)
        assert len(set(factors)) == 1 and len(runs) >= 3 and (np.diff(runs) == 1).all()
        assert np.array_equal(candidate[runs, factors], np.roll(incumbent[runs, factors], -1))
        current, kicks = candidate, kicks + 1
    assert kicks > 3 and setbacks


def test_particles_close_in_on_the_swarms_best():
    _, seen = watch("particle_swarm", flat, 12, 3, 199, population=5, own_pull=0, wander=0)
    differences = (seen != seen[0]).sum(axis=(1, 2)).reshape(40, 5)
    assert all((later <= earlier).all() for earlier, later in pairwise(differences))
    assert differences[1, 1:].min() > 0 and not differences[-1].any()


def test_smart_swap_returns_to_the_closest_pair_after_each_gain():
    _, seen = watch("smart_swap", energy, 25, 3, 600, centered=False)
    current, gains = seen[0], 0
    for candidate, following in pairwise(seen[1:]):
        if energy(candidate) < energy(current):
            current, gains = candidate, gains + 1
            distances = squareform(pdist(current)) + 9 * np.eye(25)
            closest = np.nonzero(distances == distances.min())[0]
            assert (following != current)[closest].any()
    assert gains > 20


def test_smart_swap_finds_neighbours_in_two_factor_projections():
    x = np.random.default_rng(0).random((4, 15))
    crowding = smart_swap._crowding(x, dl.criterion("maximin"), x.shape[1])._replace(projected=True)
    smart_swap._survey(x, crowding)
    spans = np.min(
        [pdist(pair, "sqeuclidean") for pair in map(np.transpose, combinations(x, 2))], 0
    )
    assert crowding.spans == pytest.approx((squareform(spans) + 9 * np.eye(15)).min(axis=1))


@pytest.mark.parametrize("key", ["genetic", "particle_swarm"])
@pytest.mark.parametrize(
    ("size", "field"),
    [({"n": 16_384, "p": 10}, "n"), ({"n": 100, "p": 200, "population": 2000}, "population")],
)
def test_a_population_refuses_what_it_cannot_serve(key, size, field):
    with pytest.raises(dl.DesignError, match="anneal") as refusal:
        dl.generate(key, **size)
    assert refusal.value.field == field


def test_smart_swap_refuses_a_size_at_which_each_gain_is_slow():
    with pytest.raises(dl.DesignError, match=r"3,000 runs.*anneal"):
        dl.generate("smart_swap", n=16_384, p=5)
