import itertools
import math

import numpy as np
import pytest

import designlab as dl
from designlab.maths.cells import is_latin
from designlab.methods.searches import branch_and_bound

# Squared separations for n = 2 … 40, from the spacefillingdesigns.nl catalogue (van Dam et al.).
OPTIMA = [2, 2, 5, 5, 5, 8, 8, 10, 10, 10, 13, 13, 17, 17, 17, 18, 18, 18, 18, 20, 25, 26, 26, 26]
OPTIMA += [26, 26, 29, 29, 29, 32, 32, 34, 37, 37, 37, 37, 41, 41, 41]


@pytest.fixture(params=["lattices", "diagonal"])
def start(request, monkeypatch):
    """From the diagonal, the tree must find the optimum as well as prove it."""
    if request.param == "diagonal":
        monkeypatch.setattr(branch_and_bound, "_starts", lambda n: [np.arange(n)])


def proved(n, norm=2):
    criterion = dl.criterion("maximin", norm=norm)
    design = dl.generate("branch_and_bound", n=n, p=2, criterion=criterion)
    assert is_latin(design.points)
    assert design.description.startswith("Proved") and not design.warnings
    return dl.score(design, criterion) * n


def test_it_proves_the_published_optima(start):
    assert [proved(n) ** 2 for n in range(2, 31)] == pytest.approx(OPTIMA[:29])


def test_the_default_budget_reaches_40_runs():
    assert [proved(n) ** 2 for n in range(31, 41)] == pytest.approx(OPTIMA[29:])


@pytest.mark.parametrize("norm", [0.5, 1, 1.5, 2, 3, math.inf])
def test_it_agrees_with_brute_force(start, norm):
    for n in range(2, 9):
        y = np.array(list(itertools.permutations(range(n))))
        i, j = np.triu_indices(n, 1)
        gaps = np.broadcast_arrays(j - i, y[:, j] - y[:, i])
        optimum = np.linalg.norm(gaps, norm, axis=0).min(axis=1).max()
        assert proved(n, norm) == pytest.approx(optimum)


def test_it_agrees_with_van_dams_theorems(start):
    for n in range(2, 31):
        assert proved(n, 1) == pytest.approx(math.isqrt(2 * n + 2))
        assert proved(n, math.inf) == pytest.approx(math.isqrt(n))


@pytest.mark.parametrize("n", [30, 62])
def test_it_says_when_it_has_no_proof_and_still_beats_the_best_of_1000(n):
    design = dl.generate("branch_and_bound", n=n, p=2, iterations=5000)
    assert "without a proof" in design.warnings[0]
    assert design.recipe["iterations"] == 5000
    rival = dl.generate("best_of_n", n=n, p=2, iterations=1000, seed=1)
    assert dl.score(design, "maximin") > 1.3 * dl.score(rival, "maximin")
