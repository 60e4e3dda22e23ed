from fractions import Fraction

import numpy as np
import pytest

import designlab as dl
from designlab.maths.cells import is_latin


def test_the_three_printed_steps_in_fractions():
    n, p = 9, 5
    start = dl.generate("lhs", n=n, p=p, seed=3).points
    done = []
    for column in start.T:
        v = np.array([Fraction(value) for value in column])
        v -= v.sum() / n
        done.append(v - sum((u @ v) / (u @ u) * u for u in done))
    scaled = [((u - u.min()) / (u.max() - u.min()) * (n - 1) + Fraction(1, 2)) / n for u in done]
    design = dl.generate("gram_schmidt", n=n, p=p, start=start)
    assert np.allclose(design.points, np.array(scaled, float).T, rtol=0, atol=1e-12)


@pytest.mark.parametrize(("n", "p"), [(3, 2), (4, 3), (30, 29), (200, 10)])
def test_factors_are_uncorrelated_even_when_a_first_draw_is_dependent(n, p):
    for seed in range(10):
        points = dl.generate("gram_schmidt", n=n, p=p, seed=seed).points
        assert np.abs(np.corrcoef(points.T) - np.eye(p)).max() < 1e-12


def test_the_result_is_not_latin_and_says_so():
    design = dl.generate("gram_schmidt", n=20, p=6, seed=1)
    assert not is_latin(design.points) and "not a Latin hypercube" in design.description


def test_refusals():
    with pytest.raises(dl.DesignError, match="more runs than factors") as refusal:
        dl.generate("gram_schmidt", n=4, p=4)
    assert {"n": 5} in refusal.value.fixes
    for second in ([0.9, 0.6, 0.3], [0.5, 0.5, 0.5]):
        with pytest.raises(dl.DesignError, match="Factor 2"):
            dl.generate("gram_schmidt", n=3, p=2, start=np.transpose([[0.1, 0.2, 0.3], second]))
