from pathlib import Path

import numpy as np
import pytest
from scipy.stats import qmc

import designlab as dl
from designlab.analysis import nets
from designlab.maths.digital import digital_points
from designlab.maths.fields import finite_field

SOBOL_T = np.loadtxt(Path(__file__).with_name("sobol_t_values.csv"), int, delimiter=",")


def counted(points, base):
    """The verdict on the same runs in an order that no matrices generate."""
    verdict = nets.judge(np.random.default_rng(0).permutation(points), base)
    assert not verdict.from_matrices
    return verdict


def test_sobol_has_the_tabulated_t():
    points = dl.generate("sobol", n=2**16, p=32).points
    for p, *values in SOBOL_T:
        verdicts = [nets.judge(points[: 2**m, :p], 2) for m in range(4, 17)]
        assert [verdict.t for verdict in verdicts] == values, p
        assert all(verdict.from_matrices and verdict.t.exact for verdict in verdicts)


@pytest.mark.parametrize(("base", "m"), [(2, 7), (3, 4), (4, 4), (5, 3), (8, 2), (9, 3), (13, 2)])
def test_ranks_agree_with_counting_for_random_matrices(base, m):
    rng, seen = np.random.default_rng(base), set()
    for trial in range(40):
        matrices = rng.integers(base, size=(1 + trial % 4, m, m))
        points = digital_points(finite_field(base), matrices, base**m, 0, rng)
        verdict = nets.judge(points, base)
        assert verdict.from_matrices
        assert verdict.t == counted(points, base).t
        assert verdict.t == 0 or verdict.box.count != verdict.box.expected
        seen.add(verdict.t)
    assert len(seen) > 1


@pytest.mark.parametrize(
    ("key", "base", "n", "p"),
    [("sobol", 2, 256, 6), ("faure", 5, 125, 5), ("niederreiter", 4, 256, 7)],
)
def test_scrambled_and_later_blocks_have_matrices(key, base, n, p):
    options = {"base": base} if key != "sobol" else {}
    design = dl.generate(key, n=n, p=p, skip=3 * n, scramble=True, seed=1, **options)
    assert nets.judge(design.points, base).from_matrices
    assert dl.t_value(design) == counted(design.points, base).t


def test_one_moved_value_is_noticed():
    points = qmc.Sobol(2, scramble=False).random(64)
    points[-1, 1] = points[0, 1]
    verdict = nets.judge(points, 2)
    assert not verdict.from_matrices
    assert verdict.t == 6


def test_bounds_hold_the_true_t_at_any_amount_of_work():
    points = dl.generate("sobol", n=1024, p=20).points
    true = SOBOL_T[20 - 2, 1 + 10 - 4]
    found = [nets.judge(points, 2, work).t for work in 10 ** np.arange(8)]
    assert all(0 < t.low <= true <= t for t in found)
    assert "upper bound" in repr(found[0])
    assert found[-1].exact


@pytest.mark.parametrize("key", ["sobol", "niederreiter"])
def test_example_19_3_2(key):
    points = dl.generate(key, n=16, p=2).points
    for block, m in (points[:8], 3), (points[8:], 3), (points, 4):
        for depth in range(m + 1):
            boxes = {(int(x * 2**depth), int(y * 2 ** (m - depth))) for x, y in block}
            assert len(boxes) == 2**m
        assert dl.t_value(block) == 0
