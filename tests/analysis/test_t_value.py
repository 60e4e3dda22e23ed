from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designlab as dl
from designlab.analysis import nets


def brute_force_t(points, base, m):
    def balanced(depths):
        boxes = Counter(
            tuple(int(x * base**d) for x, d in zip(row, depths, strict=True)) for row in points
        )
        return set(boxes.values()) == {base ** (m - sum(depths))}

    shapes = list(product(range(m + 1), repeat=len(points[0])))
    return next(t for t in range(m + 1) if all(balanced(d) for d in shapes if sum(d) == m - t))


@settings(max_examples=80, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from([(2, 0), (2, 3), (2, 5), (3, 2), (3, 4), (5, 2), (6, 2), (7, 2), (10, 2)]),
    st.integers(1, 3),
    st.integers(0, 2**32),
    st.integers(0, 2),
)
def test_t_equals_brute_force_on_points_that_lie_on_cell_edges(size, s, seed, swaps):
    (base, m), rng = size, np.random.default_rng(seed)
    n = base**m
    digits = np.arange(n)[:, None] // base ** np.arange(m) % base
    columns = [digits @ rng.integers(base, size=(m, m)) % base for _ in range(s)]
    columns[:2] = [digits, digits[:, ::-1]][:s]  # Hammersley's net, which has t = 0
    levels = np.array([column @ base ** np.arange(m) for column in columns]).T
    for a, b in rng.integers(n, size=(swaps, 2)):
        levels[[a, b], 0] = levels[[b, a], 0]
    exact = [[Fraction(int(level), n) for level in row] for row in levels]
    verdict = nets.judge(levels / n, base)
    assert dl.t_value(levels / n, base) == verdict.t == brute_force_t(exact, base, m)
    if box := verdict.box:
        inside = sum(all(low <= row[k] < high for k, low, high in box.sides) for row in exact)
        assert inside == box.count != box.expected


def test_a_base_three_faure_net_has_no_binning_error():
    for m in range(1, 9):
        assert dl.t_value(dl.generate("faure", n=3**m, p=3), base=3) == 0


def test_a_size_that_is_no_power_names_the_nearest():
    with pytest.raises(dl.DesignError, match="64 or 128"):
        dl.t_value(dl.generate("lhs", n=80, p=2, seed=0))


def test_too_much_work_gives_bounds():
    points = dl.generate("sobol", n=256, p=6).points
    bounded = nets.judge(points, 2, work=3000).t
    assert not bounded.exact
    assert bounded.low <= dl.t_value(points) <= bounded
