"""The options that the searches share."""

from collections.abc import Mapping
from typing import Any

from designlab.design import unit_points
from designlab.errors import DesignError
from designlab.options import Flag, Table

CENTERED = Flag(
    "centered",
    True,
    "Put runs at the centres of cells, not at random within them.",
    label="Cell centres",
    advanced=True,
)
START = Table(
    "start",
    None,
    "A design in the unit cube to start from. Its runs move to cell centres if centered is on.",
    label="Start design",
    reader="design",
    advanced=True,
)


def check_start(n: int, p: int, options: Mapping[str, Any]) -> None:
    if options.get("start") is not None:
        try:
            rows, columns = unit_points(options["start"]).shape
        except DesignError as error:
            raise DesignError(f"In the start design: {error}", "start") from None
        if (rows, columns) != (n, p):
            message = f"The start design is {rows} × {columns}, but n is {n} and p is {p}."
            raise DesignError(message, "start", [{"n": rows, "p": columns}])
