import numpy as np
import pytest
from scipy.stats import qmc

import designlab as dl


def test_sobol_keeps_the_origin():
    points = dl.generate("sobol", n=4, p=2).points
    assert points.tolist() == [[0, 0], [0.5, 0.5], [0.75, 0.25], [0.25, 0.75]]


def test_sobol_and_halton_equal_scipys():
    sobol, halton = qmc.Sobol(7, scramble=False), qmc.Halton(7, scramble=False)
    assert np.array_equal(dl.generate("sobol", n=59, p=7, skip=5), sobol.random(64)[5:])
    assert np.allclose(dl.generate("halton", n=300, p=7), halton.random(301)[1:], 0, 1e-15)


def test_halton_mirrors_digits_in_the_users_bases():
    points = dl.generate("halton", n=243, p=2, generators=[3, 2]).points
    assert points[:4, 1].tolist() == [1 / 2, 1 / 4, 3 / 4, 1 / 8]
    assert points[9, 1] == 0.3125
    assert points[242, 0] == 1 / 729


@pytest.mark.parametrize("generators", [[2, 4], [3, 3], [2], [1, 2], "2,3"])
def test_bad_generators_are_refused(generators):
    with pytest.raises(dl.DesignError) as refusal:
        dl.generate("halton", n=5, p=2, generators=generators)
    assert refusal.value.field == "generators"


def test_faure_uses_the_smallest_prime_base():
    rows = ["000", "333", "666", "147", "471", "714", "285", "528", "852"]
    ninths = [[int(digit) / 9 for digit in row] for row in rows]
    assert dl.generate("faure", n=9, p=3).points.tolist() == ninths


def test_n_never_changes_silently():
    design = dl.generate("sobol", n=80, p=2)
    assert len(design) == 80
    assert "64 or 128" in design.warnings[0]


def test_columns_that_line_up_are_named():
    (warning,) = dl.generate("halton", n=16, p=8).warnings
    assert "7 and 8 have correlation 1." in warning
    assert "scramble" in warning


@pytest.mark.parametrize(
    ("key", "base", "n", "p"),
    [("sobol", 2, 64, 2), ("sobol", 2, 128, 5), ("faure", 3, 243, 3), ("faure", 5, 125, 4)],
)
def test_scrambling_keeps_t(key, base, n, p):
    plain = dl.generate(key, n=n, p=p)
    assert key != "faure" or dl.t_value(plain, base) == 0
    for seed in range(3):
        scrambled = dl.generate(key, n=n, p=p, scramble=True, seed=seed)
        assert not np.array_equal(scrambled, plain)
        assert dl.t_value(scrambled, base) == dl.t_value(plain, base)


@pytest.mark.parametrize("key", ["halton", "sobol", "faure"])
@pytest.mark.parametrize("scramble", [False, True])
def test_any_stretch_is_part_of_the_one_sequence(key, scramble):
    def stretch(skip, n):
        return dl.generate(key, n=n, p=3, skip=skip, scramble=scramble, seed=5).points

    whole = stretch(0, 300)
    for skip, n in (0, 1), (0, 7), (0, 81), (1, 1), (26, 3), (100, 200):
        assert np.array_equal(stretch(skip, n), whole[skip : skip + n])


def test_dropping_the_origin_breaks_the_net_and_says_so():
    assert dl.t_value(dl.generate("sobol", n=16, p=2, skip=16)) == 0
    broken = dl.generate("sobol", n=16, p=2, skip=1)
    assert dl.t_value(broken) > 0
    assert "breaks the net" in broken.warnings[0]
