"""Encodings and decimal marks: what the file settles, and what has to be asked."""

import random

import pytest

import designlab as dl
from designlab.factors.space import as_space
from designlab.io.reading import read_design
from designlab.io.text import Dialect, decode
from designlab.ui.state.uploads import ENCODINGS

WORDS = [
    *("T (°C)", "µ", "m²", "Größe", "béton", "温度", "давление", "σ", "Δp", "€", "±", "Å"),
    *("kg/m³", "–", "ÄÖÜ", "ρ [kg·m⁻³]", "−1", "½", "load", "x1", "łódź", "ışık", "온도", "ضغط"),
]


def small_table(seed, encoding):
    chance = random.Random(seed)
    words = [word for word in WORDS if word.encode(encoding, "ignore").decode(encoding) == word]
    names = chance.sample(words, chance.randint(2, 3))
    rows = [[f"{chance.random():.2f}" for _ in names] for _ in range(chance.choice([2, 5, 40]))]
    return "".join(chance.choice(",;\t").join(row) + "\n" for row in [names, *rows])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_short_files_are_decoded_exactly(encoding):
    for seed in range(100):
        text = small_table(seed, encoding)
        found, warnings = decode(text.encode(encoding))
        assert found == text
        assert bool(warnings) == (encoding == "cp1252" and not text.isascii())


@pytest.mark.parametrize("encoding", [*filter(None, ENCODINGS), "latin-1", "Shift_JIS", "koi8-r"])
def test_a_given_encoding_is_used_for_whatever_is_not_unicode(encoding):
    for seed in range(20):
        text = small_table(seed, encoding)
        assert decode(text.encode(encoding), encoding) == (text, [])
        assert decode(text.encode(), encoding) == (text, [])


@pytest.mark.parametrize("end", ["", "\n"])
def test_a_title_in_another_encoding_costs_only_a_warning(end):
    design = read_design(data := f"Prüfung\na,b\n0.5,0.25{end}".encode("cp850"))
    assert design.points.tolist() == [[0.5, 0.25]] and "set encoding" in design.warnings[0]
    with pytest.raises(dl.DesignError, match="not text in Unicode or ascii"):
        read_design(data, dialect=Dialect("ascii"))


@pytest.mark.parametrize("given", [{"encoding": "klingon"}, {"encoding": "hex"}, {"decimal": ";"}])
def test_a_bad_option_is_named(given):
    with pytest.raises(dl.DesignError) as caught:
        Dialect(**given)
    assert caught.value.field == next(iter(given))


def first_value(text, high=9000, low=0, **dialect):
    design = read_design(text.encode(), as_space({"a": (low, high)}), dialect=Dialect(**dialect))
    return design.table.values[0, 0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a;y\n1.500;0,25\n", 1500),
        ("a\ty\n1.500\t0,25\n", 1500),
        ("a;y\n1.500;3\n2.500;4\n\nMean;3,5\n", 1500),
        ("a;y\n1.500;0.25\n", 1.5),
        ("a;y\n1.500;0,25\n0.5;1\n", 1.5),
        ("a;y\n1,500;3\n", 1.5),
        ("a;y\n1,500;1.2\n", 1.5),
        ("a,y\n1.500,3\n", 1.5),
        ('a,ids\n1.500,"1,2"\n', 1.5),
        ("a,y\n１５００,3\n", 1500),
    ],
)
def test_the_file_settles_a_thousand(text, value):
    assert first_value(text) == value


def test_what_nothing_settles_is_asked_and_answered():
    text = "a;y\n1.500;3\n750;4\n"
    with pytest.raises(dl.DesignError, match=r"Row 2, column 'a'.* 1\.5 or 1500") as caught:
        first_value(text)
    assert [first_value(text, **fix) for fix in caught.value.fixes] == [1.5, 1500]
    assert (first_value(text, high=800), first_value(text, low=700)) == (1.5, 1500)


@pytest.mark.parametrize("text", ["a\ty\n1.500\t3\n750\t4\n", "a;y\n1,500;3\n750;4\n"])
def test_the_ranges_go_before_the_delimiter(text):
    assert first_value(text, low=500) == 1500


@pytest.mark.parametrize(
    "data", [b"a\tb\n1.500\t3\n2.250\t4\n", b"a;day\n1.500;12.03\n2.250;13.03\n"]
)
def test_a_point_that_is_only_likely_to_be_decimal_gets_a_warning(data):
    design = read_design(data, ranges="observed", columns=["a"])
    assert design.factors[0].high == 2.25 and "set decimal to ','" in " ".join(design.warnings)


def test_a_label_proves_nothing():
    space = as_space({"a": (0, 9000), "size": ["1,5", "2,5"]})
    assert read_design(b"a\tsize\n1.125\t1,5\n", space).table.values.tolist() == [[1.125, 0]]


def test_a_designs_options_do_not_spoil_a_factor_table_that_needs_none(tmp_path):
    (factors := tmp_path / "f.csv").write_text("name,low,high\nпар,1.125,9000\n", "utf-8")
    (runs := tmp_path / "r.csv").write_text("пар;y\n1.500;3\n", "cp1251")
    design = dl.load(runs, factors=factors, encoding="cp1251", decimal=",")
    assert (design.factors[0].low, design.table.values.tolist()) == (1.125, [[1500]])
    factors.write_text("name\tlow\thigh\nпар\t1.000\t3.000\n", "utf-8")
    assert dl.load(runs, factors=factors, encoding="cp1251", decimal=",").factors[0].low == 1000
