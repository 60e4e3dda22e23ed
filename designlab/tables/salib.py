"""SALib's factor lists: a name, two numbers, and perhaps a group and a distribution."""

from collections.abc import Sequence
from typing import Any

from designlab.errors import DesignError, shown, unknown
from designlab.factors import rows as factor_rows

COLUMNS = ("name", "low", "high", "group", "type")
# What each distribution is called here, and what its numbers mean.
TYPES = {
    "unif": ("uniform", ("low", "high")),
    "logunif": ("loguniform", ("low", "high")),
    "norm": ("normal", ("mean", "sd")),
    "lognorm": ("lognormal", ("mu", "sigma")),
    "truncnorm": ("normal", ("low", "high", "mean", "sd")),
    "triang": ("triangular", ("low", "high", "mode")),
    "weibull": ("weibull_min", ("c", "scale", "loc")),
}


def row_of(name: Any, numbers: list[Any], kind: Any) -> dict[str, Any]:
    """A row of the factor table."""
    kind = kind.lower() if isinstance(kind, str) else kind
    kind = "unif" if kind in ("", "na", "uniform") else kind
    if not isinstance(kind, str) or kind not in TYPES:
        raise unknown("SALib distribution", kind, TYPES)
    if len(numbers) == 2:  # these two start at 0 unless they say otherwise
        numbers = [*[0.0] * (kind == "triang"), *numbers, *[0.0] * (kind == "weibull")]
    own, columns = TYPES[kind]
    if len(numbers) != len(columns):
        raise DesignError(f"Factor {shown(name)}: SALib's {kind} needs {len(columns)} numbers.")
    cells = dict(zip(columns, numbers, strict=True))
    if kind == "triang" and all(type(number) in (int, float) for number in numbers):
        cells["mode"] = cells["low"] + cells["mode"] * (cells["high"] - cells["low"])  # a share
    if kind == "weibull":
        cells = {"params": " ".join(f"{k}={v}" for k, v in cells.items() if v or k != "loc")}
    return {"name": name, "type": own, **cells}


def check_groups(groups: Sequence[str]) -> None:
    """Refuse a fourth column that holds something else, since the rest would be misread."""
    if not groups:
        return
    if TYPES.keys() & groups or all(group.lower() in factor_rows.TYPES for group in groups):
        what = "distributions. Put a group before each, or"
    elif all(group.lstrip("+-")[:1].isdigit() and not group[-1].isalpha() for group in groups):
        if all(g.isdecimal() and int(g[:9]) <= len(groups) for g in groups):
            return
        what = "a third number. To say what each is,"
    else:
        return
    raise DesignError(
        f"With no header this is a SALib list, whose fourth column is a group, but it holds {what} "
        "add a header such as name,low,high.",
        "header",
    )


def rows_of_problem(problem: dict[str, Any]) -> list[dict[str, Any]]:
    """From SALib's `problem` dictionary."""
    names, bounds = problem["names"], problem["bounds"]
    kinds = problem.get("dists") or (isinstance(names, list) and [""] * len(names))
    lists: tuple[Any, ...] = (names, bounds, kinds)
    if not all(isinstance(x, list) and len(x) == len(names) for x in lists) or not all(
        isinstance(numbers, list) for numbers in bounds
    ):
        raise DesignError("A SALib problem needs a list of bounds for each of its names.")
    return [row_of(*entry) for entry in zip(*lists, strict=True)]
