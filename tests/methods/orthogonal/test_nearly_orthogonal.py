from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import designlab as dl
from designlab.methods.orthogonal.products import interleaved, shells
from designlab.methods.orthogonal.rotated import couple
from tests.methods.orthogonal.exact import (
    PRINTED,
    is_balanced,
    is_orthogonal,
    largest_correlation,
    levels_of,
    mean_squared_correlation,
    products,
)


def nearly(n, p, **options):
    design = dl.generate("nearly_orthogonal_lhs", n=n, p=p, **{"seed": 1, **options})
    assert design.points.shape == (n, p) and is_balanced(levels_of(design))
    return design


def test_example_19_2_3_and_theorem_19_2_5():
    small = np.array(PRINTED["table_19_5"])
    large = couple(small, np.arange(168))
    assert is_balanced(large)
    expected = np.kron(products(small), np.eye(14, dtype=int)) * 13 * (1 + 13**2)
    assert np.array_equal(products(large), expected)
    assert round(float(largest_correlation(large)), 4) == 0.0495
    assert round(float(mean_squared_correlation(large)) ** 0.5, 4) == 0.0057


def test_example_19_2_7_and_theorem_19_2_9():
    small = np.array(PRINTED["table_19_8"])
    large = shells(interleaved(1, 1, 16), small, np.arange(15))[0]
    assert is_balanced(large)
    assert largest_correlation(large) == largest_correlation(small) * Fraction(16**2 - 1, 32**2 - 1)
    assert round(float(largest_correlation(large)), 4) == 0.0191
    assert round(float(mean_squared_correlation(large)), 5) == 0.00002


@pytest.mark.parametrize(
    ("n", "p", "construction", "table"),
    [
        (13, 12, "auto", "table_19_5"),
        (16, 15, "auto", "table_19_8"),
        (169, 168, "lin_mukerjee_tang", "table_19_5"),
    ],
)
def test_the_search_does_as_well_as_the_printed_designs(n, p, construction, table):
    design = nearly(n, p, construction=construction, iterations=2_000_000)
    assert largest_correlation(levels_of(design)) <= largest_correlation(np.array(PRINTED[table]))


@pytest.mark.parametrize(("n", "p"), [(32, 15), (33, 15), (96, 40), (120, 11)])
def test_a_kronecker_product_has_at_most_a_quarter_of_the_small_designs_correlation(n, p):
    design = nearly(n, p, construction="kronecker", iterations=300_000)
    printed = largest_correlation(np.array(PRINTED["table_19_8"]))
    assert largest_correlation(levels_of(design)) <= printed / 4
    assert "Kronecker" in design.description


def test_large_sizes_turn_to_the_constructions():
    assert "Kronecker" in nearly(960, 470, iterations=1000).description
    assert "coupling" in nearly(625, 624, iterations=1000).description


@pytest.mark.parametrize("criterion", ["max_correlation", "mean_squared_correlation"])
def test_six_runs_reach_the_optimum_of_brute_force_and_stop(criterion):
    column = np.arange(-5, 6, 2)
    least = min(abs(column @ other) for other in permutations(column))
    design = nearly(6, 3, criterion=criterion, iterations=10**7)
    assert largest_correlation(levels_of(design)) == Fraction(int(least), int(column @ column))
    assert design.recipe["iterations"] < 10**7


def test_each_criterion_wins_on_its_own_measure():
    peak, mean = (
        levels_of(nearly(50, 30, criterion=criterion, iterations=1_000_000))
        for criterion in ("max_correlation", "mean_squared_correlation")
    )
    assert largest_correlation(peak) < largest_correlation(mean)
    assert mean_squared_correlation(mean) < mean_squared_correlation(peak)


def test_an_exact_design_is_used_unless_it_is_crowded():
    assert is_orthogonal(levels_of(nearly(16, 12)))
    searched, exact = nearly(209, 50, iterations=10**5), dl.generate("orthogonal_lhs", n=209, p=50)
    assert dl.score(searched, "maximin") > dl.score(exact, "maximin")


def test_every_small_size_with_more_runs_than_factors():
    for n in range(2, 12):
        for p in range(1, n):
            nearly(n, p, construction="search", iterations=50)


def test_a_budget_in_seconds_is_recorded_as_iterations():
    design = nearly(30, 20, seconds=0.05)
    again = nearly(30, 20, **design.recipe["options"])
    assert np.array_equal(design.points, again.points)


@pytest.mark.parametrize(
    ("n", "p", "construction", "sizes"),
    [(5, 5, "auto", [6]), (50, 15, "kronecker", [49, 56]), (50, 15, "lin_mukerjee_tang", [49, 64])],
)
def test_refusals_name_sizes_that_work(n, p, construction, sizes):
    with pytest.raises(dl.DesignError) as refusal:
        nearly(n, p, construction=construction)
    assert [fix["n"] for fix in refusal.value.fixes if "n" in fix] == sizes
    for size in sizes:
        nearly(size, p, construction=construction, iterations=10)
