import math

import numpy as np
import pytest
from scipy.stats import qmc

from designlab.experiments.functions import FUNCTIONS


def gauss(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def on_grid(function, rules):
    """The function's values on a product of quadrature rules, and each value's weight."""
    nodes = np.stack(np.meshgrid(*(rule[0] for rule in rules), indexing="ij"), axis=-1)
    weights = math.prod(np.meshgrid(*(rule[1] for rule in rules), indexing="ij"))
    return function.evaluate(nodes.reshape(-1, function.p)).reshape(weights.shape), weights


@pytest.mark.parametrize("key", FUNCTIONS)
def test_the_mean_agrees_with_scipy(key):
    function = FUNCTIONS[key]
    values = function.evaluate(qmc.Sobol(function.p, seed=1).random_base2(16))
    assert values.mean() == pytest.approx(function.mean, abs=1e-5 * values.std())


def test_the_borehole_mean_agrees_with_quadrature():
    nodes, weights = gauss(12)
    radius = 100 * 500**nodes  # the flow is smooth in log r
    in_logs = (radius - 100) / 49_900, weights * radius * math.log(500) / 49_900
    rules = [gauss(7), in_logs, gauss(5), gauss(1), gauss(6), gauss(1), gauss(6), gauss(4)]
    values, weights = on_grid(FUNCTIONS["borehole"], rules)
    assert (values * weights).sum() == pytest.approx(FUNCTIONS["borehole"].mean, rel=1e-9)


_ISHIGAMI_VARIANCE = 49 / 8 + math.pi**4 / 50 + math.pi**8 / 1800 + 1 / 2


@pytest.mark.parametrize(
    ("key", "share"),
    [
        ("additive", 1.0),
        ("interaction", 0.0),
        ("ishigami", ((1 + math.pi**4 / 50) ** 2 / 2 + 49 / 8) / _ISHIGAMI_VARIANCE),
    ],
)
def test_the_share_of_variance_in_main_effects(key, share):
    function, rule = FUNCTIONS[key], gauss(20)
    values, weights = on_grid(function, [rule] * function.p)
    weighted = (values - function.mean) * weights
    effects = [np.einsum(weighted, range(function.p), [k]) / rule[1] for k in range(function.p)]
    variance = ((values - function.mean) * weighted).sum()
    assert sum(rule[1] @ effect**2 for effect in effects) / variance == pytest.approx(
        share, abs=1e-9
    )
