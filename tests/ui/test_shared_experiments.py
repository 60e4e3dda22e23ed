import time

import pytest

from designlab.experiments.stages import Stage
from designlab.ui.server.shared import KEPT, shared


def counting(steps):
    """An experiment whose every step fills a slice, and the list of the steps that it took."""
    taken = []

    def experiment():
        for step in range(steps):
            time.sleep(0.021)
            taken.append(step)
            yield Stage((step + 1) / steps, step)

    return experiment, taken


def test_visitors_share_one_run_which_rests_when_they_leave():
    experiment, taken = counting(6)
    first = shared(experiment).follow()
    next(first), next(first)
    first.close()
    assert taken == [0, 1] and not shared(experiment).done
    list(zip(shared(experiment).follow(), shared(experiment).follow(), strict=False))
    assert taken == list(range(6))
    assert shared(experiment).done and shared(experiment).stage.result == 5


def test_a_failure_is_not_remembered_as_a_result():
    faults = [MemoryError()]

    def experiment():
        yield Stage(0.5, "half")
        if faults:
            raise faults.pop()
        yield Stage(1, "whole")

    with pytest.raises(MemoryError):
        list(shared(experiment).follow())
    list(shared(experiment).follow())
    assert shared(experiment).stage.result == "whole"


def test_the_least_recently_used_experiment_is_forgotten():
    def experiment(number):
        yield Stage(1, number)

    popular, forgotten = shared(experiment, -1), shared(experiment, -2)
    for number in range(KEPT):
        shared(experiment, number)
        assert shared(experiment, -1) is popular
    assert shared(experiment, -2) is not forgotten
