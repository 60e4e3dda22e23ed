"""The pictures of the pages on plots and experiments, as `dl.plot` saves them."""

from pathlib import Path

from PIL import Image

import designlab as dl
from scripts.pictures.common import narrow, run_page, shrink


def make(folder: Path) -> None:
    page, experiments = run_page("plots.md"), run_page("experiments.md")
    plots = {
        "matrix": (page["design"], "matrix"),
        "convergence": (page["annealed"], "convergence"),
        "nets": (page["net"], "nets"),
        "pairs": (page["wide"], "pairs"),
        "spacing": (page["designs"], "spacing"),
        "race": (experiments["race"],),
        "frontier": (experiments["found"],),
        "accuracy": (experiments["study"],),
    }
    for name, arguments in plots.items():
        path = folder / f"plot-{name}.png"
        dl.plot(*arguments, path=path)
        with Image.open(path) as image:
            width = image.width
        narrow(path, width * 11 // 20)
        shrink(path)
