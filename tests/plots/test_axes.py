"""Where a physical axis ends, and the values along it."""

from itertools import combinations

import numpy as np
import pytest

import designlab as dl
from designlab.plots.scales import Axis
from designlab.plots.still import ticks
from designlab.plots.still.rendering import _matplotlib_figure


@pytest.mark.parametrize(
    ("factor", "ends"),
    [
        ({"type": "normal", "mean": 0, "sd": 3}, ["-7", "7"]),
        ({"type": "normal", "mean": 1000, "sd": 1}, ["997.6", "1002.4"]),
        ({"type": "lognormal", "mu": 0, "sigma": 2}, ["0.0095", "110"]),
        ({"low": 0.123, "high": 4.56}, ["0.123", "4.56"]),
    ],
)
def test_an_unbounded_axis_ends_on_round_numbers(factor, ends):
    design = dl.generate("lhs", n=20, factors={"x": factor}, centered=True, seed=1)
    assert [label for _, label in Axis.of(design, 0, True).ticks] == ends


def labels(factor, pixels, below):
    design = dl.generate("lhs", n=20, factors={"x": factor}, seed=1)
    axis = Axis.of(design, 0, True)
    return axis, ticks.values(axis, pixels, below)


@pytest.mark.parametrize(
    ("factor", "middle"),
    [
        ({"type": "normal", "mean": 0, "sd": 3}, "0"),
        ((20, 80), "50"),
        ((1, 5), "3"),
        ((0.123, 4.56), "2 3"),
        ((1000.001, 1000.002), "1000.0015"),
        ((-0.003, 0.0125), "0.005"),
        ({"type": "loguniform", "low": 2, "high": 50}, "10"),
    ],
)
def test_a_middle_tick_is_a_round_number_in_its_true_place(factor, middle):
    axis, found = labels(factor, 150, below=False)
    places, words = zip(*found.words[1:-1], strict=True)
    assert list(words) == middle.split()
    assert axis.values_at(np.array(places)) == pytest.approx(list(map(float, words)), abs=1e-9)


def test_a_log_axis_names_the_decades_that_fit_and_notches_them_all():
    factor = {"type": "loguniform", "low": 1e-9, "high": 1e-4}
    assert [t for _, t in labels(factor, 116, False)[1].words] == [f"1e{k}" for k in range(-9, -3)]
    axis, found = labels(factor, 116, True)
    assert [text for _, text in found.words] == ["1e-9", "1e-7", "1e-5"] and not found.turned
    assert ticks.notches(axis, 116, found) == pytest.approx(np.linspace(0, 1, 6))


def test_labels_are_whole_and_turn_only_if_they_must():
    solvers = ["conjugate gradient", "GMRES restarted", "direct LU"]
    for factor, turned in ((solvers, True), (["Pd", "Pt", "Ni"], False), ([1, 2, 3, 4], False)):
        found = labels(factor, 116, below=True)[1]
        assert [text.replace("\n", " ") for _, text in found.words] == list(map(str, factor))
        assert found.turned == turned


@pytest.mark.parametrize("count", [2, 5, 8])
def test_no_words_of_a_matrix_overprint(count):
    factors = {
        "solver": ["conjugate gradient", "GMRES restarted", "W" * 50],
        "k": {"type": "loguniform", "low": 1e-9, "high": 1e-4},
        "Inlet temperature of the primary coolant loop": (300, 400),
        "narrow": (1000.001, 1000.002),
        "n": [1, 2, 3, 4],
        "w": {"type": "normal", "mean": 0, "sd": 3},
        "many": [f"level {k}" for k in range(30)],
        "cost": (1e6, 5e6),
    }
    design = dl.generate("lhs", n=30, factors=factors, seed=1)
    figure = _matplotlib_figure(dl.plot(design, only=list(factors)[:count], color_by="none"))
    figure.draw_without_rendering()
    for one, other in combinations(figure.axes[0].texts, 2):
        assert not one.get_window_extent().overlaps(other.get_window_extent()), (one, other)
