"""The diagram of docs/architecture.md: the way from a call to a design."""

from pathlib import Path
from typing import Any

from matplotlib.patches import FancyBboxPatch

from designlab.plots.style import BLUE, GREEN, GREY, ORANGE
from scripts.pictures.common import panels

Place = tuple[float, float]  # a column and a row

_WIDTH, _HEIGHT = 2.8, 0.92
_JUNCTION = 0.6  # the row of the line that joins each entrance to each package below
# The packages, their job and their colour.
BOXES: dict[Place, tuple[str, str, str]] = {
    (0, 0): ("cli", "The command line", ORANGE),
    (1, 0): ("api", "The public functions", ORANGE),
    (2, 0): ("app, lessons, ui", "The app", ORANGE),
    (0, 1.3): ("io, tables", "Read and write files", GREEN),
    (1, 1.3): ("run", "Checks and runs a request", BLUE),
    (2, 1.3): ("analysis, emulation,\nexperiments, plots", "Judge and draw designs", GREEN),
    (1, 2.3): ("methods", "Constructions and searches", BLUE),
    (1, 3.3): ("engine", "Starts, moves and rules", BLUE),
    (2, 3.3): ("criteria", "Scores and swap updates", BLUE),
}
FOUNDATION = "design, factors, runs, results, maths, options, jit"
_ARROWS = (
    *(((column, _JUNCTION), (column, 1.3)) for column in range(3)),
    ((1, 1.3), (1, 2.3)),
    ((1, 2.3), (1, 3.3)),
    ((1, 3.3), (2, 3.3)),
    ((2, 1.3), (2, 3.3)),
)
_LINES = (
    *(((column, 0), (column, _JUNCTION)) for column in range(3)),
    ((0, _JUNCTION), (2, _JUNCTION)),
)


def _centre(place: Place) -> tuple[float, float]:
    return 3.3 * place[0], -1.35 * place[1]


def _box(axes: Any, place: Place, name: str, job: str, colour: str, width: float = _WIDTH) -> Any:
    x, y = _centre(place)
    height = _HEIGHT + 0.2 * name.count("\n")
    axes.text(x, y + 0.17, name, ha="center", va="center", family="monospace", weight="bold")
    axes.text(x, y - height / 2 + 0.25, job, ha="center", va="center")
    corner, shape = (x - width / 2, y - height / 2), "round,pad=0,rounding_size=0.1"
    look = {"facecolor": (colour, 0.13), "edgecolor": colour}
    return axes.add_patch(FancyBboxPatch(corner, width, height, shape, **look))


def make(folder: Path) -> None:
    with panels(folder / "architecture.png", 1, (7.6, 4.6)) as axes:
        boxes = {place: _box(axes, place, *box) for place, box in BOXES.items()}
        _box(axes, (1, 4.2), FOUNDATION, "The data and mathematics that they share", GREY, 9.4)
        for style, links in ("-|>", _ARROWS), ("-", _LINES):
            for start, end in links:
                ends = {"patchA": boxes.get(start), "patchB": boxes.get(end)}
                look = {"arrowstyle": style, "color": GREY, "shrinkA": 0, "shrinkB": 0}
                axes.annotate("", _centre(end), _centre(start), arrowprops=ends | look)
        axes.set(xlim=(-1.5, 8.1), ylim=(-6.2, 0.55))
        axes.axis("off")
