import time

import pytest

from designlab.experiments.stages import Stage
from designlab.ui.server.shared import KEPT, shared


def counting(steps):
    """A study whose every step fills a slice, and the list of the steps that it took."""
    taken = []

    def study():
        for step in range(steps):
            time.sleep(0.021)
            taken.append(step)
            yield Stage((step + 1) / steps, step)

    return study, taken


def test_visitors_share_one_run_which_rests_when_they_leave():
    study, taken = counting(6)
    first = shared(study).follow()
    next(first), next(first)
    first.close()
    assert taken == [0, 1] and not shared(study).done
    list(zip(shared(study).follow(), shared(study).follow(), strict=False))
    assert taken == list(range(6))
    assert shared(study).done and shared(study).stage.result == 5


def test_a_failure_is_not_remembered_as_a_result():
    faults = [MemoryError()]

    def study():
        yield Stage(0.5, "half")
        if faults:
            raise faults.pop()
        yield Stage(1, "whole")

    with pytest.raises(MemoryError):
        list(shared(study).follow())
    list(shared(study).follow())
    assert shared(study).stage.result == "whole"


def test_the_least_recently_used_study_is_forgotten():
    def study(number):
        yield Stage(1, number)

    popular, forgotten = shared(study, -1), shared(study, -2)
    for number in range(KEPT):
        shared(study, number)
        assert shared(study, -1) is popular
    assert shared(study, -2) is not forgotten
