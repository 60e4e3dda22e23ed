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


@pytest.mark.parametrize(
    "text",
    [
        "Quantity,min,max\na,1,5\nb,2,40\n",
        '"low" "high"\n"a" 1 5\n"b" 2 40\n',
        "No.,Factor,Lower Limit (SI),Nominal,Upper Limit (SI)\n1,a,1,2,5\n2,b,2,3,40\n",
        "# par lower nominal upper\na 1 2 5\nb 2 3 40\n",
        "Größe;von;bis\na;1,0;5\nb;2;40\n",
        "Factor,-1,+1\na,1,5\nb,2,40\n",
        ",0,1,2\n0,a,1,5\n1,b,2,40\n",
        'name,range\na,1-5\nb,"[2, 40]"\n',
        "name,type,min,max,average,values\na,real,1,5,2,7\nb,continuous,2,40,9,7\n",
        "name,low,high,scale,data type,log\na,1,5,1000,scalar,ask Jo\nb,2,40,1,scalar,\n",
        "Title\nname,a,b\nmin,1,2\nnominal,2,3\nmax,5,40\n\nby Jo\n",
        "a b\nmin 1 2\nmax 5 40\n",
        ",a,b\n0,1,2\n1,5,40\n",
        "Range of the inputs\na 1 5\nb 2 40\n",
        "Parameter bounds\na 1 5\nb 2 40\n",
        "# variable, range\na,1,5\nb,2,40\n",
        "My two inputs\n\na 1 5\nb 2 40\n",
        "Level,a,b\n-1,1,2\n1,5,40\n",
        "Factor,Low,High,Levels\n,[mm],[mm],\na,1,5,3\nb,2,40,2\n",
        "a,1,5,1,UNIF\nb,2,40,2,Unif\n",
    ],
)
def test_the_usual_shapes_and_words(text):
    assert read_space(text.encode()) == as_space({"a": (1, 5), "b": (2, 40)})


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("name,a\nmean,1\nsd,2\n", {"type": "normal", "mean": 1, "sd": 2}),
        ("name,dist,mu,sigma\na,normal,1,2\n", {"type": "normal", "mean": 1, "sd": 2}),
        ("name,type,dist,mean,sd\na,float,norm,1,2\n", {"type": "normal", "mean": 1, "sd": 2}),
        ("name,type,loc,scale\na,norm,5,2\n", {"type": "norm", "params": "loc=5 scale=2"}),
        ("name,type,low,high\na,norm,-3,3\n", {"type": "norm", "low": -3, "high": 3}),
        ("name,low,high,scale\na,1,9,log\n", {"type": "loguniform", "low": 1, "high": 9}),
        ("name,type,values\na,choice,\"['x', 'y z']\"\n", ["x", "y z"]),
        ('name,choices\na,"0,5; 1,5"\n', ["0,5", "1,5"]),
        ("name;values\na;0,5 1,5\n", ["0,5", "1,5"]),
        ("name,low,high,log\na,1,9,1.0\n", {"type": "loguniform", "low": 1, "high": 9}),
        (
            'name,type,bounds,value_type\na,range,"[1, 5]",int\n',
            {"type": "int", "low": 1, "high": 5},
        ),
        ("name;low;high;nominal\na;1.000;6.000;2,5\n", (1000, 6000)),
        ("name;low;high\na;1.500E+03;2.500E+03\n", (1500, 2500)),
    ],
)
def test_other_tools_words_for_one_factor(text, cells):
    assert read_space(text.encode()) == as_space({"a": cells})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("par,centre,spread\na,1,2\n", "ignored: 'centre' and 'spread'"),
        ("par;centre;spread\n\na;1;2\nb;1;2\n", "ignored: 'centre' and 'spread'"),
        ("what P10 P90\na 1 2\n", "ignored: 'P10' and 'P90'. If that row is a title"),
        ("name,2.5,97.5\na,1,2\n", "ignored: '2.5' and '97.5'"),
        ("name,min,top\na,1,2\n", "needs high. These columns were ignored: 'top'"),
        ("name,dist,p1,p2\na,norm,5,2\n", "no params.*ignored: 'p1' and 'p2'"),
        ("speed,1,5,20\ngap,0,0.5,1\n", "a third number"),
        ("a,1,2,norm\nb,1,2,lognrm\n", "holds distributions"),
        ("speed,gap\n5,2\n1,4\n", "Column 1: Factor 'speed'"),
        ("name,type,low,high,log\na,int,1,50,True\n", "log scale"),
        ("name,type,low,high\na,norm,0,5\n", "mean and sd"),
        ("name,type,low,high\na,expon,3,9\n", "loc and scale"),
        (" \n\n", "empty"),
    ],
)
def test_what_is_not_understood_is_never_guessed(text, words):
    with pytest.raises(dl.DesignError, match=words):
        read_space(text.encode())


def test_brackets_in_a_title_are_not_passed_over_in_silence():
    assert "'sd (%)'" in read_table(b"name,mean,sd (%)\nT,200,5\n").notes[0]
    assert read_table(b"name,Low (-1),High (+1)\nT,2,5\n").notes == []


def test_bounds_that_cut_most_of_a_distribution_work_but_never_silently(tmp_path):
    (path := tmp_path / "f.csv").write_text("name,type,mean,sd,low\na,normal,0,1,2\n")
    with pytest.warns(UserWarning, match=r"keep only 2\.3%"):
        space = dl.read_factors(path)
    assert "keep only 2.3%" in dl.generate("lhs", n=4, factors=space).warnings[0]
    half = {"a": {"type": "normal", "mean": 0, "sd": 1, "low": 0, "high": 3}}
    assert dl.generate("lhs", n=4, factors=half).warnings == ()


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_a_stored_study_opens_whatever_its_bounds(tmp_path, suffix):
    design = dl.generate("lhs", n=4, factors={"a": {"type": "norm", "low": 1, "high": 2}})
    design.save(path := tmp_path / f"study{suffix}")
    assert dl.load(path).to_frame().equals(design.to_frame())
