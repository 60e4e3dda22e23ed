"""The design CSV: a header, a `run` column from 1, then the factors."""

import csv
import io

import numpy as np

from designlab.design import Design
from designlab.errors import DesignError, shown


def write(design: Design) -> bytes:
    """Floats are written with the fewest digits that read back exactly."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["run", *design.names])
    writer.writerows([run, *row] for run, row in enumerate(design.points.tolist(), 1))
    return text.getvalue().encode()


def read(data: bytes) -> Design:
    try:
        rows = [row for row in csv.reader(data.decode("utf-8-sig").splitlines()) if row]
    except (UnicodeDecodeError, csv.Error):
        raise DesignError("The file is not CSV text in UTF-8.") from None
    if len(rows) < 2 or rows[0][0] != "run":
        raise DesignError("The file needs a header that starts with 'run', and a row for each run.")
    points = np.empty((len(rows) - 1, len(rows[0]) - 1))
    for i, row in enumerate(rows[1:]):
        if len(row) != len(rows[0]):
            raise DesignError(f"Row {i + 2} has {len(row)} cells, and the header {len(rows[0])}.")
        for k, cell in enumerate(row[1:]):
            try:
                points[i, k] = float(cell)
            except ValueError:
                where = f"Row {i + 2}, column {shown(rows[0][k + 1])}"
                raise DesignError(f"{where}: {shown(cell)} is not a number.") from None
    return Design(points)
