"""designlab in the place of SciPy's engines."""

import copy
import pickle

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import qmc_quad
from scipy.stats import qmc

import designlab as dl
from designlab.maths.cells import is_latin

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEQUENCES = [key for key, method in dl.methods().items() if method.continues]


def budget(key):
    search = dl.methods()[key].search
    return {"iterations": 200} if search and search.criterion else {}


@pytest.mark.parametrize("key", dl.methods())
def test_every_method_is_an_engine(key):
    n, d = dl.methods()[key].example
    engine = dl.engine(key, d=d, seed=3, **budget(key))
    assert isinstance(engine, qmc.QMCEngine) and engine.random(0).shape == (0, d)
    first, second = engine.random(n), engine.random(n)
    options = budget(key) | ({"scramble": True} if key in SEQUENCES else {})
    assert (first == dl.generate(key, n=n, p=d, seed=3, **options).points).all()
    assert first.flags.writeable and engine.num_generated == 2 * n
    assert (engine.reset().fast_forward(n).random(n) == second).all()


@pytest.mark.parametrize("scramble", [False, True])
@pytest.mark.parametrize("key", SEQUENCES)
def test_a_sequence_goes_on(key, scramble):
    engine = dl.engine(key, d=3, seed=2, scramble=scramble, skip=4)
    parts = [engine.random(5), engine.random(), engine.random(40)]
    whole = dl.generate(key, n=46, p=3, seed=2, scramble=scramble, skip=4).points
    assert np.allclose(np.vstack(parts), whole, rtol=0, atol=1e-12)


def test_sequences_equal_scipys():
    ours, theirs = dl.engine("halton", d=4, skip=0, scramble=False), qmc.Halton(4, scramble=False)
    assert np.allclose(ours.fast_forward(900).random(30), theirs.fast_forward(900).random(30))
    ours, theirs = dl.engine("sobol", d=4, scramble=False), qmc.Sobol(4, scramble=False)
    for _ in range(2):
        assert sorted(map(tuple, ours.random_base2(6))) == sorted(map(tuple, theirs.random(64)))


def test_each_draw_of_a_search_is_a_new_latin_hypercube():
    engine = dl.engine("anneal", d=3, seed=1, iterations=500)
    first, second = engine.random(12), engine.random(12)
    assert is_latin(first) and is_latin(second) and (first != second).any()
    assert engine.random().shape == (1, 3)
    assert sorted(engine.integers(0, u_bounds=6, n=6)[:, 0]) == [0, 1, 2, 3, 4, 5]
    twins = copy.deepcopy(engine), pickle.loads(pickle.dumps(engine))
    expected = engine.random(5)
    assert all((twin.random(5) == expected).all() for twin in twins)


@pytest.mark.parametrize("key", ["sobol", "halton", "lhs", "anneal", "good_lattice", "van_dam"])
def test_qmc_quad_is_right_within_its_own_error(key):
    """Cell centres alone would give every estimate the same bias, and an error of zero."""
    engine = dl.engine(key, d=2, seed=1, **budget(key))
    found = qmc_quad(
        lambda x: np.exp(x).sum(axis=0), [0, 0], [1, 2], qrng=engine, n_points=64, n_estimates=16
    )
    exact = 2 * (np.e - 1) + np.e**2 - 1
    assert abs(found.integral - exact) < 4 * found.standard_error
    assert found.standard_error < 0.05  # random points would give 0.12


@pytest.mark.filterwarnings("ignore:divide by zero")  # qmc_quad tries the limits first
def test_a_sequence_is_scrambled_and_so_avoids_a_pole_at_zero():
    found = qmc_quad(lambda x: x[0] ** -0.5, [0], [1], qrng=dl.engine("sobol", d=1, seed=1))
    assert found.integral == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("key", ["anneal", "sobol"])
def test_multivariate_normal(key):
    mean, cov = [1, -2], [[2, 0.6], [0.6, 1]]
    options = budget(key)
    sampler = qmc.MultivariateNormalQMC(mean, cov, engine=dl.engine(key, d=2, seed=1, **options))
    sample = sampler.random(512)
    assert np.allclose(sample.mean(axis=0), mean, atol=0.01)
    assert np.allclose(np.cov(sample.T), cov, atol=0.12)
    assert stats.kstest(sample[:, 0], stats.norm(1, 2**0.5).cdf).statistic < 0.01


def test_a_generator_seeds_everything_and_its_draw_is_recorded():
    table = np.random.default_rng(0).random((30, 2))
    base = dl.generate("lhs", n=6, p=2, seed=0)
    calls = [
        lambda seed: dl.generate("lhs", n=6, p=2, seed=seed),
        lambda seed: next(dl.search("anneal", n=6, p=2, seed=seed)).design,
        lambda seed: dl.select(table, 6, seed=seed),
        lambda seed: dl.extend(base, add=3, method="lhs", seed=seed),
        lambda seed: dl.extend(base, add=3, role="validation", seed=seed),
    ]
    for call in calls:
        rng = np.random.default_rng(5)
        designs = call(rng), call(rng), call(np.random.default_rng(5))
        first, second, again = (d.recipe.get("changes", [d.recipe])[-1]["seed"] for d in designs)
        assert type(first) is int and first == again != second
        assert (call(first).points == designs[0].points).all()
    engine = dl.engine("lhs", d=2, seed=np.random.default_rng(5))
    assert (engine.random(6) == dl.generate("lhs", n=6, p=2, seed=engine.seed).points).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.engine("aneal", d=2), "Did you mean 'anneal'"),
        (lambda: dl.engine("lhs", d=2, rng=1), "calls rng seed"),
        (lambda: dl.engine("lhs", d=0), "d must"),
        (lambda: dl.engine("lhs", d=2, n=5), r"call random\(n\)"),
        (lambda: dl.engine("lhs", d=2, constraints="x1 < x2"), "takes no constraints"),
        (lambda: dl.engine("sobol", d=2, scrambel=True), "Did you mean 'scramble'"),
        (lambda: dl.engine("anneal", d=2, iterations="x"), "iterations must"),
        (lambda: dl.engine("lhs", d=2).random(-1), "n must"),
        (lambda: dl.engine("lhs", d=2).fast_forward(1.5), "n must"),
    ],
)
def test_refusals_come_at_once(call, message):
    with pytest.raises(dl.DesignError, match=message):
        call()
