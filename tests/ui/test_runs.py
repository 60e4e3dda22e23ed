import numpy as np
import pytest

import designlab as dl
from designlab.ui.runs import runs_named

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
