"""Orthogonal arrays in the forms that people keep them in."""

import numpy as np
import pytest

import designlab as dl
from designlab.io.array_text import read

# oa.18.7.3.2, from N. J. A. Sloane's library of orthogonal arrays.
SLOANE = (
    "0000000 1111110 2222220 0012120 1120200 2201010 0102211 1210021 2021101 "
    "0220111 1001221 2112001 0121022 1202102 2010212 0211202 1022012 2100122"
)
ROWS = SLOANE.split()
ARRAY = [[int(symbol) for symbol in row] for row in ROWS]


def lines(separator, form="{}", start=""):
    return "\n".join(
        start.format(run) + separator.join(map(form.format, row)) for run, row in enumerate(ROWS)
    )


@pytest.mark.parametrize(
    "data",
    [
        lines(" ", "{} ").encode(),
        (lines("") + "\n\nThis array has 18 runs, 7 factors.\n").encode(),
        ("OA(18, 7, 3, 2)\n# a note\n" + lines("\t")).replace("\n", "\r\n").encode("utf-16"),
        ("run,A,B,C,D,E,F,G\n" + lines(",", '"{}"', "{},") + "\n,,,,,,,").encode("utf-8-sig"),
        ("Maße\nA;B;C;D;E;F;G\n" + lines(";", "{},0")).encode("cp1252"),
        (",0,1,2,3,4,5,6\n" + lines(",", start="{},")).encode(),
        ("1 2 3 4 5 6 7\n" + lines(" ")).encode(),
        lines(" ", "{}.000000000000000000e+00").encode(),
        ("-,-,-,-,-,-,-,-,-\n" + lines(",", start="run {0},{0}.0,") + ",a remark").encode(),
    ],
    ids=["spaces", "packed", "windows", "csv", "german", "pandas", "numbered", "numpy", "remarks"],
)
def test_ordinary_forms_give_the_same_array(data):
    assert read(data).tolist() == ARRAY


@pytest.mark.parametrize("text", ["+++\n+--\n-+-\n--+", "+ + +\n+1 −1 -1\n-,+,-\n-1 -1 1"])
def test_signs(text):
    assert read(text.encode()).tolist() == [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "holds no array"),
        (b"low,high\nhigh,low", "holds no array"),
        (b"PK\3\4\0\0", "not text"),
        (b"0 0 O\n0 1 1\n1 0 1\n1 1 0", "Line 1, column 3: 'O'"),
        (b"0,0,0\n\n0,,1\n1,0,1\n1,1,0", "Line 3, column 2"),
        (b"000\n011\n101\n11", "Line 4, column 3 has no value"),
        (b"000\n0111\n101\n110", "Line 2 has more values"),
        (b"#N/A,0,0\n0,1,1\n1,0,1\n1,1,0", "Line 1, column 1"),
        (b"0,0,low\n0,1,high\n1,0,high\n1,1,low", "'low' is not a number"),
    ],
)
def test_a_bad_file_is_refused_at_its_fault(data, message):
    with pytest.raises(dl.DesignError, match=message):
        read(data)


def test_a_design_is_built_on_a_file(tmp_path):
    path = tmp_path / "oa.18.7.3.2.txt"
    path.write_text(lines(" "))
    design = dl.generate("oa_lhs", n=18, p=7, array=path, relabel=False)
    assert np.floor(design.points * 3).tolist() == ARRAY
    assert "OA(18, 3^7, 2)" in design.description
