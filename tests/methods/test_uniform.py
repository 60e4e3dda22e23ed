import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations
from math import gcd, prod

import numpy as np
import pytest
from scipy.stats import qmc

import designlab as dl
from designlab.analysis.published import catalogue
from designlab.maths.lattices import Generators
from designlab.methods.uniform.latin_square import uniform_row

# Lin & Tang's Table 19.11, by number of levels.
PRINTED = {
    3: [[1, 1], [2, 2], [3, 3], [1, 3], [2, 1], [3, 2]],
    6: [[1, 3], [2, 5], [3, 1], [4, 6], [5, 2], [6, 4]],
}
DISCREPANCIES = [key for key, c in dl.criteria().items() if c.family == "Discrepancy"]
SWAPS = ["anneal", "threshold_accepting"]


def uniform(**options):
    return dl.generate("uniform_design", **{"seed": 1, **options})


def levels_of(design, q):
    levels = design.points * q + 0.5
    assert np.allclose(levels, levels.round(), rtol=0, atol=1e-9)
    return levels.round().astype(int)


def exact_centered(levels, q):
    half = Fraction(1, 2)
    z = [[(int(level) - half) / q - half for level in row] for row in levels]
    singles = sum(prod(1 + abs(a) / 2 - a * a / 2 for a in row) for row in z)
    pairs = sum(
        prod(1 + (abs(a) + abs(b) - abs(a - b)) / 2 for a, b in zip(row, other, strict=True))
        for row in z
        for other in z
    )
    return Fraction(13, 12) ** len(z[0]) - 2 * singles / len(z) + pairs / len(z) ** 2


def lattice(n, modulus, generator):
    return np.array([[i * h % modulus or modulus for h in generator] for i in range(1, n + 1)])


def stated_lattice(design):
    modulus, entries = re.search(r"mod (\d+).*h = \((.*?)\)", design.description).groups()
    return int(modulus), [int(h) for h in entries.split(",")]


@pytest.mark.parametrize("construction", SWAPS)
@pytest.mark.parametrize(("q", "printed"), [(3, 0.02237654), (6, 0.00762764)])
def test_table_19_11_is_matched_by_the_exhaustive_optimum(construction, q, printed):
    assert float(exact_centered(PRINTED[q], q)) == pytest.approx(printed, abs=1e-8)
    column = [1 + i * q // 6 for i in range(6)]
    every = (np.column_stack([column, other]) for other in set(permutations(column)))
    best = min(every, key=lambda levels: qmc.discrepancy((levels - 0.5) / q))
    design = uniform(n=6, p=2, levels=q, construction=construction)
    found = exact_centered(levels_of(design, q), q)
    assert found == exact_centered(best, q) <= exact_centered(PRINTED[q], q)
    assert any("5 of the 6 runs are distinct" in w for w in design.warnings) == (q == 3)


@pytest.mark.parametrize("criterion", DISCREPANCIES)
@pytest.mark.parametrize("q", PRINTED)
def test_table_19_11_is_equalled_or_beaten_under_any_discrepancy(criterion, q):
    design = uniform(n=6, p=2, levels=q, criterion=criterion, iterations=1000)
    printed = dl.score((np.array(PRINTED[q]) - 0.5) / q, criterion)
    assert dl.score(design, criterion) <= printed + 1e-12


@pytest.mark.parametrize("construction", SWAPS)
@pytest.mark.parametrize("levels", [[2] * 5, [3] * 4, [12] * 2, [2, 3, 4, 12], [4]])
def test_levels_are_balanced_and_the_value_is_true(construction, levels):
    options = {"levels": levels, "construction": construction, "iterations": 80_000, "seed": 2}
    *_, last = dl.search("uniform_design", n=12, p=len(levels), **options)
    for column, q in zip(levels_of(last.design, np.array(levels)).T, levels, strict=True):
        assert Counter(column) == dict.fromkeys(range(1, q + 1), 12 // q)
    assert last.best**2 == pytest.approx(qmc.discrepancy(last.design.points))
    assert last.design.structure.get("cells", (12, 12)) == tuple(levels)
    assert np.array_equal(last.design, uniform(n=12, p=len(levels), **options))


@pytest.mark.parametrize(("n", "p", "q"), [(15, 5, 3), (12, 5, 4), (20, 3, 5), (18, 4, 6)])
def test_small_designs_of_the_catalogue_are_reached(n, p, q):
    found = qmc.discrepancy(uniform(n=n, p=p, levels=q).points)
    assert found <= 1.005 * catalogue("centered_l2")[n, p, q]


@pytest.mark.parametrize(
    ("construction", "known"),  # from separate implementations of each method
    [
        ("good_lattice", 0.00411),
        ("latin_square", 0.00448),
        ("expanding_array", 0.00323),
        ("cutting", 0.00392),
    ],
)
def test_the_methods_for_n_levels(construction, known):
    levels = levels_of(uniform(n=16, p=3, construction=construction), 16)
    assert (np.arange(1, 17) == np.sort(levels, axis=0).T).all()
    assert round(float(exact_centered(levels, 16)), 5) <= known


def test_expanding_keeps_the_array():
    cells = (levels_of(uniform(n=25, p=4, construction="expanding_array"), 25) - 1) // 5
    for pair in combinations(range(4), 2):
        assert len({tuple(run) for run in cells[:, pair]}) == 25


def test_columns_of_the_latin_square_are_shifts_of_one_row():
    first, *others = uniform(n=20, p=6, construction="latin_square").points.T
    shifts = {tuple(np.roll(first, shift)) for shift in range(1, 20)}
    assert len(shifts & {tuple(column) for column in others}) == 5


def test_the_square_is_improved_to_a_local_optimum():
    def whole(row):
        return qmc.discrepancy(np.array([np.roll(row, -i) for i in range(len(row))]))

    for seed in range(3):
        row = uniform_row(7, np.random.default_rng(seed))
        for a, b in combinations(range(7), 2):
            swapped = row.copy()
            swapped[[a, b]] = row[[b, a]]
            assert whole(swapped) >= whole(row) - 1e-12


def test_a_cut_is_a_slice_of_the_lattice_that_it_names():
    design = uniform(n=10, p=3, construction="cutting")
    prime, generator = stated_lattice(design)
    k = int(re.search(r"factor (\d)", design.description)[1]) - 1
    parent = lattice(prime, prime, generator) % prime
    parent = parent[parent[:, k].argsort()]
    windows = [np.roll(parent, -first, axis=0)[:10] for first in range(prime)]
    cuts = [np.delete(w, k, axis=1).argsort(axis=0).argsort(axis=0).tolist() for w in windows]
    assert np.delete(levels_of(design, 10) - 1, k, axis=1).tolist() in cuts


@pytest.mark.parametrize(("n", "p"), [(16, 3), (13, 4), (21, 2)])
@pytest.mark.parametrize(("choice", "extra"), [("n", 0), ("n_plus_1", 1)])
def test_a_small_lattice_has_the_best_generator(n, p, choice, extra):
    design, modulus = dl.generate("good_lattice", n=n, p=p, modulus=choice), n + extra
    units = [h for h in range(1, modulus) if gcd(h, modulus) == 1]
    best = min(qmc.discrepancy((lattice(n, modulus, h) - 0.5) / n) for h in combinations(units, p))
    assert qmc.discrepancy(design.points) == pytest.approx(best)
    assert np.array_equal(levels_of(design, n), lattice(n, *stated_lattice(design)))


def test_a_large_search_beats_every_power_generator():
    design = dl.generate("good_lattice", n=101, p=5, criterion="mixture_l2", iterations=1000)
    powers = (lattice(101, 101, [a**k for k in range(5)]) for a in range(2, 100))
    best = min(qmc.discrepancy((levels - 0.5) / 101, method="MD") for levels in powers)
    assert qmc.discrepancy(design.points, method="MD") < best
    assert np.array_equal(levels_of(design, 101), lattice(101, *stated_lattice(design)))


@pytest.mark.parametrize("modulus", [31, 40])
def test_each_component_minimises_the_wraparound_discrepancy(modulus):
    def wraparound(generator):
        return qmc.discrepancy(lattice(modulus, modulus, generator) / modulus, method="WD")

    generator = Generators(modulus, 4).by_components()
    for k in range(1, 4):
        rivals = [[*generator[:k], h] for h in range(modulus) if gcd(h, modulus) == 1]
        assert wraparound(generator[: k + 1]) == pytest.approx(min(map(wraparound, rivals)))


def test_a_given_generator_takes_the_modulus_that_it_fits():
    design = dl.generate("good_lattice", n=6, p=2, generator=[1, 3])
    assert levels_of(design, 6).tolist() == [[1, 3], [2, 6], [3, 2], [4, 5], [5, 1], [6, 4]]


@pytest.mark.parametrize("generator", [[1, 4], [1, 1], [1], [1, 0]])
def test_a_bad_generator_is_refused(generator):
    with pytest.raises(dl.DesignError) as refusal:
        dl.generate("good_lattice", n=9, p=2, modulus="n_plus_1", generator=generator)
    assert refusal.value.field == "generator"


@pytest.mark.parametrize(
    ("key", "options", "sizes"),
    [
        ("uniform_design", {"n": 10, "p": 2, "levels": 3}, [9, 12]),
        ("uniform_design", {"n": 10, "p": 2, "levels": [4, 6]}, [12]),
        ("uniform_design", {"n": 4, "p": 6, "construction": "latin_square"}, [6]),
        ("uniform_design", {"n": 7, "p": 3, "construction": "expanding_array"}, [4, 8]),
        ("good_lattice", {"n": 14, "p": 9}, [13, 16]),
        ("good_lattice", {"n": 12, "p": 5, "modulus": "n"}, [11, 13]),
    ],
)
def test_a_size_that_does_not_exist_names_the_nearest(key, options, sizes):
    with pytest.raises(dl.DesignError) as refusal:
        dl.generate(key, **options)
    assert [fix["n"] for fix in refusal.value.fixes if set(fix) == {"n"}] == sizes
    for n in sizes:
        assert len(dl.generate(key, **{**options, "n": n})) == n


@pytest.mark.parametrize(
    "construction", ["good_lattice", "latin_square", "expanding_array", "cutting"]
)
def test_the_methods_for_n_levels_at_their_edges(construction):
    with pytest.raises(dl.DesignError, match="anneal"):
        uniform(n=16, p=3, levels=4, construction=construction)
    for n, p in (1, 1), (2, 1), (4, 2):
        design = uniform(n=n, p=p, construction=construction)
        assert (np.arange(1, n + 1) == np.sort(levels_of(design, n), axis=0).T).all()
    steps = list(dl.search("uniform_design", n=9, p=3, construction=construction, seed=1))
    middle = steps[len(steps) // 2].design
    again = uniform(n=9, p=3, **middle.recipe["options"])
    assert np.array_equal(again, middle)
    assert again.description == middle.description
