"""The experiments as a script uses them."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl


def test_a_races_table_ends_on_the_designs_of_its_drawn_seed():
    race = dl.race(9, 2, searches=("anneal", "ese"), criterion="centered_l2", evaluations=300)
    ends = race.to_frame().groupby("search").last()
    assert ends["evaluations"].to_dict() == {"anneal": 300, "ese": 300}
    for key, best in ends["best"].items():
        made = dl.generate(key, n=9, p=2, criterion="centered_l2", iterations=300, seed=race.seed)
        assert best**2 == pytest.approx(qmc.discrepancy(made.points))
    assert (
        repr(race)
        == f"<Race: anneal and ese on centered_l2, 9 runs of 2 factors, seed {race.seed}>"
    )
    assert race.takeaway().startswith("After 300 evaluations each")


def test_a_frontiers_rows_are_its_designs_and_its_seed_repeats_it():
    found = dl.frontier(12, 3, effort=0.02, seed=np.random.default_rng(1))
    table = found.to_frame()
    assert len(table) == len(found) > 1 and list(table) == ["maximin", "centered_l2"]
    for index, row in table.iterrows():
        points = found.design(index).points
        np.testing.assert_allclose(row, [pdist(points).min(), qmc.discrepancy(points) ** 0.5])
    assert np.array_equal(found.design(-1), points)
    assert table.equals(dl.frontier(12, 3, effort=0.02, seed=found.seed).to_frame())
    with pytest.raises(dl.DesignError, match=f"to {len(found) - 1}, not {len(found)}"):
        found.design(len(found))


def test_two_settings_of_one_criterion_get_two_columns():
    found = dl.frontier(6, 2, "phi_p", dl.criterion("phi_p", power=2), effort=0.01, seed=1)
    assert found.to_frame().columns.is_unique


def test_an_accuracy_study_repeats_by_its_seed_and_shares_nothing_with_the_next():
    study = dl.accuracy("additive", 8, repeats=2)
    again, other = (dl.accuracy("additive", 8, repeats=2, seed=study.seed + k) for k in (0, 1))
    table = study.to_frame()
    assert table.equals(again.to_frame())
    assert not {*table["integration"]} & {*other.to_frame()["integration"]}
    assert table.iloc[:3, :2].to_numpy().tolist() == [["Random", 1], ["Random", 2], ["Latin", 1]]


def test_the_library_takes_sizes_that_the_app_refuses_but_not_endless_ones():
    assert dl.race(1100, 2, searches="anneal", evaluations=100).n == 1100
    with pytest.raises(dl.DesignError, match=r"too slow.*Use up to"):
        dl.frontier(4000, 200)


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: dl.race(10, 2, searches=3), "searches"),
        (lambda: dl.race(10, 2, searches=["sobol"]), "searches"),
        (lambda: dl.race(10, 2, criterion=lambda points: 0.0), "criterion"),
        (lambda: dl.frontier("10", 2), "n"),
        (lambda: dl.accuracy(np.sum), "function"),
        (lambda: dl.accuracy(repeats=0), "repeats"),
        (lambda: dl.accuracy(seed=-1), "seed"),
        (lambda: dl.plot(dl.frontier(4, 2, effort=0.01), "nets"), "kind"),
    ],
)
def test_bad_input_is_refused_by_name(call, field):
    with pytest.raises(dl.DesignError) as refusal:
        call()
    assert refusal.value.field == field
