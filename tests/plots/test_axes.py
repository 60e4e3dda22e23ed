"""Where a physical axis ends."""

import pytest

import designlab as dl
from designlab.plots.scales import Axis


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
