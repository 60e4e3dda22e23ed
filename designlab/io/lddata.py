"""The `dnet` and `lattice` text formats of QMCSoftware's LDData, as tables with a row a factor."""

import re

from designlab import limits
from designlab.errors import DesignError, shown
from designlab.io.text import decode
from designlab.maths.digital import precision

_KIND = re.compile(r"\W*(dnet|lattice|plattice|sobol)[a-z]*\W*")
_WHOLE = re.compile(r"\+?([0-9]{1,300})(?:\.0*)?")
_ADVICE = {
    "dnet": "Give it to niederreiter_xing as matrices.",
    "lattice": "Give it to good_lattice as vector.",
}
_MOST_DIGITS = 512

Line = tuple[int, list[int]]  # its number in the file, and its values


def _lines(data: bytes, kind: str) -> list[Line]:
    """The lines that hold numbers. Comments, and a title above the first number, are left out."""
    texts = decode(data)[0].split("\n")
    named = _KIND.fullmatch(next(filter(str.strip, texts), "")[:200].lower())
    if named and named[1] != kind:
        advice = _ADVICE.get(named[1], "LatNet Builder can write it as a dnet file.")
        raise DesignError(f"This is a {named[1]} file, not a {kind} file. {advice}")
    lines: list[Line] = []
    for number, text in enumerate(texts, 1):
        words = re.findall(r"""[^\s,;|"']+""", text.partition("#")[0])
        wholes = [_WHOLE.fullmatch(word) for word in words]
        if not words or (not lines and not wholes[0]):
            continue
        if None in wholes:
            word = shown(words[wholes.index(None)])
            raise DesignError(
                f"Line {number}: {word} is not a whole number written in full. "
                "A comment starts with #."
            )
        lines.append((number, [int(whole[1]) for whole in wholes if whole]))
    return lines


def _header(lines: list[Line], size: int, kind: str, meaning: str) -> list[int]:
    if len(lines) <= size or any(len(values) != 1 for _, values in lines[:size]):
        raise DesignError(
            f"An LDData {kind} file starts with {meaning}, one to a line, "
            "and then has a line for each dimension."
        )
    return [values[0] for _, values in lines[:size]]


def _check_count(lines: list[Line], place: int, found: int) -> None:
    number, (stated,) = lines[place]
    if stated != found:
        raise DesignError(
            f"Line {number} gives {shown(stated)} dimensions, but the file holds {found:,}."
        )


def read_net(data: bytes) -> list[list[int]]:
    """Rows of base, digits, then a matrix's columns, cut to the digits that a float can hold."""
    lines = _lines(data, "dnet")
    meaning = "the base and the numbers of dimensions, columns and digits"
    base, _, size, digits = _header(lines, 4, "dnet", meaning)
    if not 2 <= base < 2**32:
        raise DesignError(f"Line {lines[0][0]}: {shown(base)} cannot be a base.")
    if not 1 <= digits <= _MOST_DIGITS:
        raise DesignError(f"Line {lines[3][0]}: {shown(digits)} cannot be a number of digits.")
    _check_count(lines, 1, len(lines) - 4)
    kept = min(digits, precision(base))
    table: list[list[int]] = []
    for number, columns in lines[4:]:
        width = len(columns)
        # The format's description gives the number of columns, and its own files that of points.
        if width > _MOST_DIGITS or size not in (width, base**width) or width != len(lines[4][1]):
            raise DesignError(
                f"Line {number} has {width:,} columns, which does not fit the {shown(size)} "
                f"on line {lines[2][0]}."
            )
        if max(columns) >= base**digits:
            raise DesignError(
                f"Line {number}: {shown(max(columns))} has more than {digits} digits "
                f"in base {base}."
            )
        if len(table) < limits.LIBRARY.factors:
            dropped = base ** (digits - kept)
            table.append([base, kept, *(column // dropped for column in columns)])
    return table


def read_lattice(data: bytes) -> list[list[int]]:
    """Rows of the modulus and one entry of the generating vector."""
    lines = _lines(data, "lattice")
    _, modulus = _header(lines, 2, "lattice", "the numbers of dimensions and of points")
    if not 1 <= modulus < 2**63:
        raise DesignError(f"Line {lines[1][0]}: {shown(modulus)} cannot be a number of points.")
    vector = [value for _, values in lines[2:] for value in values]
    _check_count(lines, 0, len(vector))
    return [[modulus, value % modulus] for value in vector[: limits.LIBRARY.factors]]
