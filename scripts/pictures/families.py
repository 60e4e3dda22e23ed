"""Two designs of each family of methods, from the code of docs/which-design.md."""

from pathlib import Path

import numpy as np

import designlab as dl
from designlab.plots.style import BLUE, GREY, ORANGE
from scripts.pictures.common import panels, run_page, unit_square

# The page's variables, two for each family, and what sets each apart from its method's defaults.
_PAIRS = (
    {"spread": "", "projected": ", maxpro"},
    {"scattered": "", "latin": ""},
    {"annealed": "", "free": ""},
    {"periodic": "", "tilted": ""},
    {"array": "", "strong": ""},
    {"exact": "", "nearly": ""},
    {"sobol": "", "halton": ""},
    {"lattice": "", "few_levels": ", 6 levels"},
)
_GRIDS = {"array": (5, 5), "strong": (9, 3)}


def make(folder: Path) -> None:
    page = run_page("which-design.md")
    for pair in _PAIRS:
        (family,) = {dl.methods()[page[name].recipe["method"]].family for name in pair}
        path = folder / f"family-{family.lower().replace(' ', '-')}.png"
        is_sequence = family == "Sequences"
        with panels(path, 2, (4.6, 2.55 + 0.35 * is_sequence)) as row:
            for axes, (name, detail) in zip(row, pair.items(), strict=True):
                design = page[name]
                points, title = design.points, design.recipe["method"] + detail
                half = len(points) // 2
                is_later = is_sequence & (np.arange(len(points)) >= half)
                unit_square(axes, title, points, np.where(is_later, ORANGE, BLUE))
                across, up = _GRIDS.get(name, (1, 1))
                axes.vlines(np.arange(1, across) / across, 0, 1, GREY, linewidth=0.5)
                axes.hlines(np.arange(1, up) / up, 0, 1, GREY, linewidth=0.5)
            if is_sequence:
                axes.scatter([], [], s=26, c=BLUE, label=f"First {half} runs")
                axes.scatter([], [], s=26, c=ORANGE, label=f"Next {half} runs")
                axes.figure.legend(loc="outside lower center", ncols=2)
