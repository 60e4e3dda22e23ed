import copy
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest

import designlab as dl

DESIGN = dl.generate("random", n=20, p=3, seed=0)


def test_copies_stay_read_only():
    for twin in copy.deepcopy(DESIGN), pickle.loads(pickle.dumps(DESIGN)):
        assert np.array_equal(twin, DESIGN)
        assert not twin.points.flags.writeable


def test_a_saved_design_reads_back_exactly(tmp_path):
    DESIGN.save(tmp_path / "design.CSV")
    assert np.array_equal(dl.load(tmp_path / "design.CSV"), DESIGN)
    assert [path.name for path in tmp_path.iterdir()] == ["design.CSV"]


def test_the_frame_is_indexed_by_run():
    assert DESIGN.to_frame().loc[1, "x3"] == DESIGN.points[0, 2]


@pytest.mark.parametrize("path", [None, 3, "a\0.csv", "no-suffix", "absent/folder/design.csv"])
def test_a_bad_path_is_refused(path):
    with pytest.raises(dl.DesignError):
        DESIGN.save(path)


@pytest.mark.parametrize("points", [[[10**400]], [[1j]], "text", None])
def test_what_is_no_table_of_numbers_is_refused(points):
    with pytest.raises(dl.DesignError):
        dl.Design(points)


def test_the_notebook_view_draws_the_runs_and_keeps_names_as_text():
    design = dl.generate("lhs", n=7, factors={"<b>": (0, 5), "c": ["<i>", "x"]}, seed=1)
    page = ElementTree.fromstring(design._repr_html_().replace("<br>", " "))
    drawn = [float(dot.get("cx")) / 130 for dot in page.iter("circle")]
    np.testing.assert_allclose(drawn, design.points[:, 0], atol=1e-3)
    assert [cell.text for cell in page.iter("th")] == ["run", "<b>", "c"]
    assert "<i>" in [cell.text for cell in page.iter("td")]


def test_a_notebook_shows_results_beside_the_runs():
    study = dl.generate("lhs", n=2, p=1, seed=1).with_results({"lift": [0.125, "failed"]})
    page = ElementTree.fromstring(study._repr_html_().replace("<br>", " "))
    assert [row[-1].text for row in page.iter("tr")] == ["lift", "0.125", "failed"]
