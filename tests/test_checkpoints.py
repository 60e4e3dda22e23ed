import signal
import threading
from itertools import count

import numpy as np
import pytest

import designlab as dl
from designlab.checkpoints import checking
from designlab.lazy import cached_property


class Abandoned(BaseException):
    pass


def looks_during(work, abandon_at=None):
    """The work's result, and how many checkpoints it passed."""
    looks = count(1)

    def check():
        if next(looks) == abandon_at:
            raise Abandoned

    with checking(check):
        return work(), next(looks) - 1


LONG = [
    ("maximin", 2000, 120),
    ("phi_p", 2000, 120),
    ("centered_l2", 2000, 120),
    ("maxpro", 2000, 40),
    ("minimax", 2000, 120),
    ("entropy", 1000, 2),
]


@pytest.mark.parametrize(("key", "n", "p"), LONG)
def test_a_long_score_can_be_abandoned_and_watching_it_changes_nothing(key, n, p):
    points = np.random.default_rng(0).random((n, p))
    value, looks = looks_during(lambda: dl.score(points, key))
    assert looks > 10
    with pytest.raises(Abandoned):
        looks_during(lambda: dl.score(points, key), abandon_at=5)
    assert dl.score(points, key) == value


@pytest.mark.parametrize(
    ("method", "key", "n", "p"),
    [
        ("anneal", "phi_p", 3100, 40),
        ("anneal", "maximin_2d", 2000, 8),
        ("anneal", "max_correlation", 2000, 500),
        ("periodic", "maximin", 2000, 120),
    ],
)
def test_the_start_of_a_large_search_can_be_abandoned(method, key, n, p):
    def search():
        return dl.generate(method, n=n, p=p, criterion=key, iterations=1, seed=0)

    assert looks_during(search)[1] > 14
    with pytest.raises(Abandoned):
        looks_during(search, abandon_at=5)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx", ".dat"])
def test_writing_a_large_file_can_be_abandoned(suffix, tmp_path):
    design = dl.generate("random", n=2000, p=200, seed=0)
    with pytest.raises(Abandoned):
        looks_during(lambda: design.save(tmp_path / f"design{suffix}"), abandon_at=2)
    assert not list(tmp_path.iterdir())


def test_ctrl_c_inside_a_kernel_reaches_the_caller(request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    points = np.random.default_rng(0).random((2000, 120))
    with pytest.raises(KeyboardInterrupt), checking(lambda: signal.raise_signal(signal.SIGINT)):
        dl.score(points, "centered_l2")
    assert dl.score([[0.5]], "centered_l2") == pytest.approx(12**-0.5)


def test_one_objects_cached_property_does_not_wait_for_anothers():
    together, met = threading.Barrier(2), []

    class Slow:
        @cached_property
        def value(self):
            return together.wait(20)

    other = threading.Thread(target=lambda: met.append(Slow().value))
    other.start()
    met.append(Slow().value)
    other.join()
    assert sorted(met) == [0, 1]
