import numpy as np
import pytest

import designlab as dl
from designlab.ui.runs import runs_named, to_seven_digits

RUNS = np.array([1, 2, 3, 5, 6, 9])


@pytest.mark.parametrize(
    ("words", "named"),
    [("3", [3]), ("1, 9 2", [1, 9, 2]), ("3 - 6", [3, 5, 6]), ("99–6,", [6, 9]), ("4", [4])],
)
def test_runs_are_named_singly_or_by_range(words, named):
    assert runs_named(words, RUNS) == named


@pytest.mark.parametrize("words", ["two", "1.5", "-3", "1-2-3"])
def test_other_words_are_refused(words):
    with pytest.raises(dl.DesignError, match="no run's number"):
        runs_named(words, RUNS)


def test_cells_are_rounded_as_python_prints_them():
    rng = np.random.default_rng(0)
    edges = [0, 1, -1000, 0.99999999, 9999999.6, 1e-16, 1e29, 5e-324, 1.7e308]
    values = np.append(rng.normal(size=20_000) * 10.0 ** rng.integers(-40, 40, 20_000), edges)
    assert to_seven_digits(values).tolist() == [float(f"{value:.7g}") for value in values]
