from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import designlab as dl
from designlab.maths.curves import CURVES, curve_matrices
from designlab.maths.fields import finite_field
from designlab.maths.polynomials import irreducibles


def counted_t(design, base):
    """Shuffled runs have no generating matrices, so their boxes are counted."""
    return dl.t_value(np.random.default_rng(0).permutation(design.points), base)


@pytest.mark.parametrize(
    ("q", "counts"),  # from Gauss's formula
    [(2, [2, 1, 2, 3, 6, 9, 18, 30, 56, 99]), (3, [3, 3, 8, 18, 48]), (4, [4, 6, 20, 60])],
)
def test_each_degree_has_the_right_number_of_irreducibles(q, counts):
    found = irreducibles(finite_field(q), sum(counts) + 1)
    assert [len(rules) for rules in found] == [*counts, 1]


@pytest.mark.parametrize(("q", "m"), [(2, 8), (3, 5), (4, 4), (8, 3), (9, 3), (16, 2), (27, 2)])
def test_niederreiter_has_t_zero_up_to_its_base(q, m):
    design = dl.generate("niederreiter", n=q**m, p=q, skip=q**m)
    assert design.structure["base"] == q
    assert counted_t(design, q) == dl.t_value(design) == 0


def test_niederreiter_is_faure_in_a_prime_base():
    faure = dl.generate("faure", n=700, p=5)
    assert np.array_equal(dl.generate("niederreiter", n=700, p=5), faure)


@pytest.mark.parametrize(
    ("base", "p", "m", "t"),  # Niederreiter's Σ(degree − 1), which these sizes attain
    [(2, 3, 10, 1), (2, 4, 10, 3), (2, 5, 14, 5), (3, 4, 6, 1), (3, 6, 8, 3), (4, 6, 6, 2)],
)
def test_niederreiter_beyond_its_base(base, p, m, t):
    designs = [dl.generate("niederreiter", n=base**k, p=p, base=base) for k in range(2, m + 1)]
    assert max(counted_t(design, base) for design in designs) == t
    assert f"t ≤ {t}" in designs[0].description


@pytest.mark.parametrize(
    ("base", "p", "t", "m"),
    [(2, 4, 1, 14), (3, 6, 1, 8), (4, 8, 1, 7), (5, 9, 1, 6), (9, 27, 3, 5)],
)
def test_each_curve_attains_its_genus(base, p, t, m):
    design = dl.generate("niederreiter_xing", n=base**m, p=p)
    assert design.structure["base"] == base
    assert "variant" in design.description
    assert max(dl.t_value(design.points[: base**k], base) for k in range(1, m + 1)) == t
    later = dl.generate("niederreiter_xing", n=base**4, p=p, skip=5 * base**4)
    assert counted_t(later, base) == dl.t_value(later) <= t


@pytest.mark.parametrize("base", [2, 3, 4, 5, 9, 16, 25])
def test_a_curve_has_the_points_that_it_claims(base):
    curve, field = CURVES[base], finite_field(base)

    def side(terms, value):
        total = 0
        for term, exponent in terms:
            for _ in range(exponent):
                term = field.multiply(term, value)
            total = field.add(total, term)
        return total

    pairs = product(range(base), repeat=2)
    points = {(x, y) for x, y in pairs if side(curve.left, y) == side(curve.right, x)}
    values = curve_matrices(curve, curve.places, 3)[:, 0]  # of the functions 1, x and y
    assert len(points) == curve.places
    assert {(x, y) for _, x, y in values} == points


def test_an_empty_promise_is_named():
    assert "promises nothing" in dl.generate("niederreiter_xing", n=81, p=10).warnings[-1]


@pytest.mark.parametrize("key", ["niederreiter", "niederreiter_xing", "good_point"])
@pytest.mark.parametrize("scramble", [False, True])
def test_any_stretch_is_part_of_the_one_sequence(key, scramble):
    options = {"p": 5, "scramble": scramble, "seed": 5} | ({"base": 4} if "nie" in key else {})
    whole = dl.generate(key, n=300, skip=0, **options).points
    for skip, n in (0, 1), (0, 7), (26, 3), (100, 200):
        assert np.array_equal(dl.generate(key, n=n, skip=skip, **options), whole[skip : skip + n])


@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("niederreiter", {"p": 3, "base": 6}),
        ("niederreiter", {"p": 3, "base": 2048}),
        ("niederreiter_xing", {"p": 3, "base": 7}),
        ("niederreiter_xing", {"p": 5, "base": 2}),
    ],
)
def test_a_refusal_offers_fixes_that_work(key, options):
    with pytest.raises(dl.DesignError) as refusal:
        dl.generate(key, n=16, **options)
    assert len(refusal.value.fixes) == 2
    for fix in refusal.value.fixes:
        dl.generate(**{"method": key, "n": 16, **options, **fix})


@pytest.mark.parametrize(
    ("irrationals", "point"),
    [
        ("square_roots", [Decimal(2).sqrt(), Decimal(3).sqrt()]),
        ("powers", [2 ** (Decimal(j) / 3) for j in (1, 2)]),
        ("cyclotomic", [(Decimal(5).sqrt() - 1) / 2]),  # 2 cos 72°
    ],
)
def test_good_points_are_fractional_parts(irrationals, point):
    design = dl.generate("good_point", n=500, p=len(point), irrationals=irrationals)
    exact = [[float(i * gamma % 1) for gamma in point] for i in range(1, 501)]
    assert np.allclose(design, exact, rtol=0, atol=1e-12)
