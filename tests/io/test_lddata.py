import json
import re
from fractions import Fraction

import numpy as np
import pytest

import designlab as dl
from designlab.io import lddata

COLUMNS = [[8, 4, 2, 1], [8, 12, 10, 15], [9, 5, 14, 3]]
NET = (
    "# dnet\n# Made for this test\n2 # base\n3 # dimensions\n4 # columns\n4 # digits\n# C_j:\n"
    + "".join(" ".join(map(str, row)) + "\n" for row in COLUMNS)
)
LATTICE = "# lattice\n3 # dimensions\n64 # 2^6\n# The vector:\n1\n19\n29\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file.txt").write_text(text)
        return tmp_path / "file.txt"

    return save


def test_a_net_follows_the_formats_definition_and_its_recipe_needs_no_file(saved):
    design = dl.generate("niederreiter_xing", n=16, p=3, matrices=saved(NET))
    for i, run in enumerate(design.points):
        used = [c for c in range(4) if i >> c & 1]
        assert (16 * run).tolist() == [np.bitwise_xor.reduce(np.array(r)[used]) for r in COLUMNS]
    options = json.loads(json.dumps(design.recipe["options"]))
    assert np.array_equal(dl.generate("niederreiter_xing", n=16, p=3, **options), design)


def test_base_three_matrices_give_faures_net(saved):
    path = saved("# dnet\n3\n3\n9\n2\n3 1\n3 4\n3 7\n")
    design = dl.generate("niederreiter_xing", n=9, p=3, matrices=path)
    assert np.array_equal(design, dl.generate("faure", n=9, p=3))
    assert dl.t_value(design) == 0


def test_64_bit_columns_keep_their_leading_digits(saved):
    path = saved(f"# dnet\n2\n1\n2\n64\n{2**63 + 1} {2**64 - 1}\n")
    points = dl.generate("niederreiter_xing", n=4, p=1, matrices=path).points
    assert points.ravel().tolist() == [0, 0.5, 1 - 2**-46, 0.5 - 2**-46]


@pytest.mark.parametrize("n", [64, 16])
def test_a_lattice_and_those_embedded_in_it(saved, n):
    design = dl.generate("good_lattice", n=n, p=2, vector=saved(LATTICE))
    assert design.points.tolist() == [[Fraction(i * z, n) % 1 for z in (1, 19)] for i in range(n)]
    assert not design.warnings


def test_a_vector_that_does_not_suit_the_size_is_named(saved):
    (warning,) = dl.generate("good_lattice", n=16, p=3, vector=saved(LATTICE)).warnings
    assert "2 and 3 lie on a diagonal" in warning


@pytest.mark.parametrize(
    "data",
    [
        NET.replace("4 # columns", "16 # points").encode(),
        NET.replace("dnet", "dnetup").encode(),
        NET.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        NET.replace(" ", "\t").encode("utf-16"),
        NET.replace("# dnet", "Café's net").replace(" ", ";").encode("cp1252"),
    ],
)
def test_other_spellings_read_the_same(data):
    assert lddata.read_net(data) == [[2, 4, *row] for row in COLUMNS]


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (lddata.read_net, "", "starts with the base"),
        (lddata.read_net, LATTICE, "good_lattice"),
        (lddata.read_net, "# plattice\n2\n1\n4\n19\n1\n", "plattice file"),
        (lddata.read_net, NET.replace("8 12 10 15\n", ""), "3 dimensions, but the file holds 2"),
        (lddata.read_net, NET.replace(" 15", ""), "Line 9 has 3 columns"),
        (lddata.read_net, NET.replace("15", "16"), "Line 9: 16 has more than 4 digits"),
        (lddata.read_net, NET.replace("15", "1.5E+1"), "Line 9: '1.5E+1'"),
        (lddata.read_net, NET.replace("2 # base", "1"), "cannot be a base"),
        (lddata.read_lattice, NET, "niederreiter_xing"),
        (lddata.read_lattice, LATTICE.replace("29\n", ""), "the file holds 2"),
        (lddata.read_lattice, LATTICE.replace("64", "0"), "Line 3"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(read, text, cause):
    with pytest.raises(dl.DesignError, match=re.escape(cause)):
        read(text.encode())


@pytest.mark.parametrize(
    ("size", "net_fixes", "lattice_fixes"),
    [
        ({"n": 40, "p": 2}, [{"n": 16}], [{"n": 32}, {"n": 64}]),
        ({"n": 8, "p": 4}, [{"p": 3}], [{"p": 3}]),
    ],
)
def test_a_size_that_the_file_lacks_names_the_nearest(saved, size, net_fixes, lattice_fixes):
    for key, option, text, fixes in (
        ("niederreiter_xing", "matrices", NET, net_fixes),
        ("good_lattice", "vector", LATTICE, lattice_fixes),
    ):
        with pytest.raises(dl.DesignError) as refusal:
            dl.generate(key, **size, **{option: saved(text)})
        assert list(refusal.value.fixes) == fixes


@pytest.mark.parametrize(
    "table", [[[2]], [[4, 2, 1]], [[2, 2, 4]], [[2, 99, 1]], [[2.5, 2]], [[0, 1]], [[2, 1], [4, 1]]]
)
@pytest.mark.parametrize(
    ("key", "option"), [("niederreiter_xing", "matrices"), ("good_lattice", "vector")]
)
def test_a_faulty_table_is_refused(key, option, table):
    with pytest.raises(dl.DesignError) as refusal:
        dl.generate(key, n=2, p=1, **{option: table})
    assert refusal.value.field == option
