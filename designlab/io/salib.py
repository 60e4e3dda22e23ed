"""SALib's factor lists: a name, two numbers, and perhaps a group and a distribution."""

from typing import Any

from designlab.errors import DesignError, shown, unknown

COLUMNS = ("name", "low", "high", "group", "type")
# What each distribution is called here, and what its numbers mean.
TYPES = {
    "unif": ("uniform", ("low", "high")),
    "logunif": ("loguniform", ("low", "high")),
    "norm": ("normal", ("mean", "sd")),
    "lognorm": ("lognormal", ("mu", "sigma")),
    "truncnorm": ("normal", ("low", "high", "mean", "sd")),
    "triang": ("triangular", ("low", "high", "mode")),
}


def row_of(name: Any, numbers: list[Any], kind: Any) -> dict[str, Any]:
    """A row of the factor table."""
    kind = "unif" if kind in ("", "NA", "uniform") else kind
    if not isinstance(kind, str) or kind not in TYPES:
        raise unknown("SALib distribution", kind, TYPES)
    if kind == "triang" and len(numbers) == 2:  # the older form starts at 0
        numbers = [0.0, *numbers]
    own, columns = TYPES[kind]
    if len(numbers) != len(columns):
        raise DesignError(f"Factor {shown(name)}: SALib's {kind} needs {len(columns)} numbers.")
    row = {"name": name, "type": own, **dict(zip(columns, numbers, strict=True))}
    if kind == "triang" and all(type(number) in (int, float) for number in numbers):
        row["mode"] = row["low"] + row["mode"] * (row["high"] - row["low"])  # from a share
    return row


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
