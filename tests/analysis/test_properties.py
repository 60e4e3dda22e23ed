from itertools import combinations, product

import numpy as np
import pytest

import designlab as dl
from designlab.analysis.properties import checked_properties
from designlab.analysis.sizes import size_advice

# Ye (1998): the top half and its mirror image, with a centre run.
HALF = np.array([[1, -2, 4, 3], [2, 1, 3, -4], [3, -4, -2, -1], [4, 3, -1, 2]])
YE = (np.vstack([HALF, [[0] * 4], -HALF]) + 4.5) / 9


def names(design):
    design = design if isinstance(design, dl.Design) else dl.Design(design)
    return [found.name for found in checked_properties(design)]


def test_a_fold_over_is_second_order_orthogonal():
    thirds = (3 * YE).astype(int)
    assert all(len(set(zip(a, b, strict=True))) == 9 for a, b in combinations(thirds.T, 2))
    assert names(YE) == [
        "Latin",
        "Strength 2 on 3 levels",
        "Orthogonal",
        "Second-order orthogonal",
        "(0,2,4)-net in base 3",
    ]


def test_one_swap_loses_orthogonality():
    points = YE.copy()
    points[[0, 1], 0] = points[[1, 0], 0]
    assert names(points) == ["Latin"]


def test_jitter_loses_orthogonality():
    jittered = YE + np.random.default_rng(0).uniform(-1e-6, 1e-6, YE.shape)
    assert names(jittered) == ["Latin", "Strength 2 on 3 levels", "(0,2,4)-net in base 3"]


def test_a_half_fraction_is_orthogonal_but_not_second_order():
    points = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 2 + 0.25
    assert names(points) == ["Strength 2 on 2 levels", "Orthogonal"]


def test_second_order_without_a_fold_over():
    signs = np.array([(*row, np.prod(row)) for row in product((-1, 1), repeat=4)])
    assert not any((-signs[0] == row).all() for row in signs)
    found = names(signs / 4 + 0.5)
    assert found[:3] == ["Strength 4 on 2 levels", "Orthogonal", "Second-order orthogonal"]


def test_a_net_is_found_without_being_told_its_base():
    found = names(dl.generate("faure", n=27, p=3).points)
    assert {"Latin", "Strength 3 on 3 levels", "(0,3,3)-net in base 3"} <= set(found)


def test_plain_designs_get_no_more_than_they_have():
    assert names(dl.generate("lhs", n=64, p=4, seed=1)) == ["Latin"]
    assert names(dl.generate("random", n=64, p=4, seed=1)) == []
    assert names(np.full((1, 3), 0.5)) == []


@pytest.mark.parametrize(("n", "p"), [(1, 1), (10, 3), (50, 5), (64, 9), (102, 30)])
def test_every_advised_size_can_be_built(n, p):
    for advice in size_advice(n, p):
        strength = 3 if advice.keys["method"] == "strong_oa_lhs" else advice.keys.get("strength", 1)
        assert advice.sizes or strength > p, advice.family
        for size in advice.sizes:
            if size <= 300 and advice.keys["method"] != "nearly_orthogonal_lhs":
                assert dl.generate(n=size, p=p, seed=1, **advice.keys).points.shape == (size, p)


def test_advice_gives_the_neighbours_of_a_size_that_does_not_exist():
    sizes = {advice.family: advice.sizes for advice in size_advice(10, 3)}
    assert sizes["Orthogonal"] == (9, 11)
    assert sizes["Sobol' net"] == (8, 16)
    assert sizes["Faure net, t = 0"] == (9, 27)
    assert sizes["Nearly orthogonal"] == (10,)
