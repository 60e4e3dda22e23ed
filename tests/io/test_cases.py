"""Small files that are easily misread, each with its right result."""

from pathlib import Path

import pytest
from scipy import stats

import designlab as dl
from designlab.factors.space import as_space

CASES = Path(__file__).with_name("cases")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def normal(mean, sd):
    return {"type": "normal", "mean": mean, "sd": sd}


def ranged(low, high, unit):
    return {"low": low, "high": high, "unit": unit}


FACTORS = {
    "factors_min_nominal_max.csv": {"speed": (1, 20), "gap": (0, 1)},
    "factors_mean_sd.csv": {"offset": normal(1, 2), "drift": normal(0, 0.5)},
    "factors_wide_two.csv": {"speed": (1, 5), "gap": (10, 20)},
    "factors_wide_bare.csv": {"speed": (1, 5), "gap": (10, 20), "mass": (2, 4)},
    "factors_numbered_header.csv": {"speed": (10, 100), "gap": (0.1, 0.75)},
    "factors_type_float.csv": {"speed": (1, 5)},
    "factors_min_value.csv": {"speed": ranged(1, 5, "m/s"), "gap": ranged(0.1, 0.75, "mm")},
    "factors_choices.csv": {"speed": (1, 5), "solver": ["cg", "gmres", "lu"]},
    "factors_log_column.csv": {
        "rate": {"type": "loguniform", "low": 1e-5, "high": 1e-2},
        "gap": (0, 1),
    },
    "salib_comment.txt": {"k": normal(1, 2), "q": {"type": "lognormal", "mu": 0.5, "sigma": 0.9}},
    "salib_group_named.txt": {"a": (0, 1), "b": (0, 2)},
}


@pytest.mark.parametrize("name", FACTORS)
def test_a_factor_table_is_read(name):
    assert dl.read_factors(CASES / name) == as_space(FACTORS[name])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("factors_beta_range.csv", "loc and scale in params: loc=0 scale=100"),
        ("factors_norm.csv", "mean and sd"),
        ("salib_header_nogroup.csv", "mean and sd"),
        ("factors_no_name.csv", "a column headed name"),
        ("factors_german_thousands.csv", "'1.000' could be 1 or 1000"),
    ],
)
def test_a_factor_table_is_refused_with_its_cause(name, words):
    with pytest.raises(dl.DesignError, match=words):
        dl.read_factors(CASES / name)


def test_salibs_weibull_has_a_shape_and_a_scale():
    space = dl.read_factors(CASES / "salib_weibull.txt")
    life = dl.Design([[0.3, 0.5]], factors=space).to_frame().life[1]
    assert life == pytest.approx(stats.weibull_min.ppf(0.3, 1.5, scale=2000))


@pytest.mark.parametrize(("mark", "ends"), [(",", [6000, 12500, 80]), (".", [6, 12.5, 80])])
def test_decimal_answers_the_question(mark, ends):
    space = dl.read_factors(CASES / "factors_german_thousands.csv", decimal=mark)
    assert [factor.high for factor in space] == ends and space[2].unit == "°C"


@pytest.mark.filterwarnings("error")
def test_an_assumed_encoding_is_named_and_can_be_given():
    with pytest.warns(UserWarning, match="Windows-1252"):
        dl.read_factors(CASES / "factors_cp1251.csv")
    names = dl.read_factors(CASES / "factors_cp1251.csv", encoding="cp1251").names
    assert names == ["давление", "скорость"]


OBSERVED = {"ranges": "observed"}
GERMAN = {"factors": CASES / "factors_german.csv"}
MODES = {"factors": {"mode": ["low", "mid", "max"], "x": (0, 1)}}
TWO = {"factors": {"a": (0, 9), "b": (0, 10)}}


@pytest.mark.parametrize(
    ("name", "how", "names", "column", "values"),
    [
        (
            "runs_german_thousands.csv",
            GERMAN,
            "Drehzahl Kraft Temperatur",
            0,
            [1500, 3e3, 750, 5250],
        ),
        ("runs_last_label_max.csv", MODES, "mode x", 0, ["low", "mid", "low", "max"]),
        ("runs_counter_with_gap.csv", OBSERVED, "x1 x2", 1, [14, 9, 17, 11, 20, 7]),
        ("dakota_responses.dat", OBSERVED, "x1 x2", 1, [0.31, 0.77, 0.52, 0.12]),
        ("dakota_no_header.dat", TWO, "a b", 0, [1.5, 4.5, 8.25, 6.5]),
        ("xlsx_bool_true.xlsx", OBSERVED, "a b", 1, ["TRUE", "FALSE", "TRUE"]),
        ("xlsx_workbook2.xlsx", {}, "a b", 1, [0.7, 0.2, 0.4]),
        ("xlsx_dxf_numfmt.xlsx", {}, "a b", 0, [0.1, 0.6, 0.9]),
        ("npy_v3_greek.npy", {}, "φ β", 0, [0.1, 0.6, 0.9]),
    ],
)
def test_a_design_is_read(name, how, names, column, values):
    frame = dl.load(CASES / name, **how).to_frame()
    assert list(frame) == names.split() and frame.iloc[:, column].tolist() == values


def test_a_date_is_not_a_number():
    with pytest.raises(dl.DesignError, match=r"Row 3, column 'a'.*date"):
        dl.load(CASES / "xlsx_date_fmt56.xlsx", ranges="observed")
