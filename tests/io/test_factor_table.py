import json

import pytest

import designlab as dl
from designlab.factors.space import as_space
from designlab.io.factor_table import read_table, space_of
from designlab.limits import APP, LIBRARY


def read_rows(data):
    return read_table(data).rows


def read_space(data, within=LIBRARY):
    return space_of(read_table(data, within))


CLEAN = (
    "name,type,low,high,mean,sd,levels,unit\n"
    "depth,,0.5,1200,,,,m²\nk,normal,,,-2.5,0.125,,\nsoil,categorical,,,,,NA|None|1.5,\n"
)
SPACE = as_space(
    {
        "depth": {"low": 0.5, "high": 1200, "unit": "m²"},
        "k": {"type": "normal", "mean": -2.5, "sd": 0.125},
        "soil": ["NA", "None", "1.5"],
    }
)
SEMI = CLEAN.replace(",", ";").replace(".", ",").replace("|1,5", "|1.5")


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        SEMI.encode("utf-8-sig"),
        SEMI.replace("1200", "1.200").encode(),
        f"Inputs, draft 2\n\n{CLEAN}\nChecked by Jo\nRows:,3\n".encode(),
        CLEAN.replace("name,type,low,high", "Factor,Distribution,Lower bound,MAX").encode(),
        "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()).encode(),
        CLEAN.replace("normal,,,", "normal,NA,NA,").replace("\nk", "\n# j,,0,1\nk").encode(),
        json.dumps([factor.row() for factor in SPACE]).encode(),
    ],
)
def test_the_result_is_that_of_the_clean_table(data):
    assert read_space(data) == SPACE


@pytest.mark.parametrize(
    "text",
    [
        "a -3.5 3.5\nb 0 1e3\n",
        "# name lower_bound upper_bound group_name\na -3.5 3.5 G1\n#c 0 1 G1\nb 0 1000 G2",
        "a,-3.5,3.5,Group 1,unif\nb,0,1000,NA,unif\n",
        "name,low,high\na,-3.5,3.5\nb,0,1000\nTotal,-3.5,1003.5\n",
        "a;-3,5;3,5\nb;0;1000\n",
        "My inputs\na\t-3.5\t3.5\n\nb 0 1000  # in mm\n",
        '{"num_vars": 2, "names": ["a", "b"], "bounds": [[-3.5, 3.5], [0, 1000]]}',
    ],
)
def test_lists_of_ranges(text):
    assert read_space(text.encode()) == as_space({"a": (-3.5, 3.5), "b": (0, 1000)})


def test_salib_numbers_mean_what_their_distribution_says():
    assert read_rows(b"a 5 2 g norm\nb 1 0.5 g lognorm\nc 8 0.25 g triang\n") == [
        {"name": "a", "type": "normal", "mean": 5, "sd": 2},
        {"name": "b", "type": "lognormal", "mu": 1, "sigma": 0.5},
        {"name": "c", "type": "triangular", "low": 0, "high": 8, "mode": 2},
    ]


def test_rows_are_not_checked_so_that_they_can_be_edited():
    assert read_rows(b"name;low;high\na;9,5;ten\n") == [{"name": "a", "low": 9.5, "high": "ten"}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Title\nname,low,high\na,0,1\nb,10,1\n", "Row 4: Factor 'b': low"),
        ("name,low,high\na,0,1\nb\n", "Row 3: Factor 'b'"),
        ("name low high\na 0 1\nb zero one\n", "Row 3: Factor 'b'"),
        ("name,low,high\na,0,1\na,0,2\n", "Row 3: Two factors"),
        ("name,low,high\na,0,5,1,5\n", "Row 2 has 5 cells"),
        ('name,low,high\na,0,"1,250"\n', "could be 1.25 or 1250"),
        ("name,low,high,decimal\na,0,1,2\n", "'decimals'"),
        ("a zero 1\nb 0 1\n", "Row 1: Factor 'a'"),
        ("a 0 1\nb 0\n", "Row 2: Factor 'b'"),
        ("a 0 1 norm\n", "group"),
        ("name,low,high\n", "no factors"),
        ("run,x1,x2\n1,0.5,0.5\n", "no factor table"),
        ("name,low,high\n" + "a,0,1\n" * 300, "at most 256"),
    ],
)
def test_a_fault_is_named(text, words):
    with pytest.raises(dl.DesignError, match=words):
        read_space(text.encode(), APP)


def test_the_library_takes_a_path_and_names_what_it_left_out(tmp_path):
    (path := tmp_path / "factors.csv").write_text("name,low,high,source\na,2,3,handbook\n")
    with pytest.warns(UserWarning, match="source"):
        assert dl.generate("lhs", n=2, factors=path).factors == as_space({"a": (2, 3)})
