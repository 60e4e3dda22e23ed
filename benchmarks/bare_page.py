"""What the app's cost is set against: Explore's three plots and a table, in a bare Panel page."""

import sys
from functools import cache

import panel as pn

import designlab as dl
from designlab.plots.colouring import colouring
from designlab.plots.convergence import Convergence
from designlab.plots.matrix import ScatterMatrix
from designlab.plots.scales import Axis


@cache
def example() -> dl.Design:
    return dl.generate("anneal", n=64, p=4, criterion="centered_l2", seed=1)


def page() -> pn.Row:
    design = example()
    matrix, curves = ScatterMatrix([Axis.of(design, k) for k in range(design.p)]), Convergence()
    matrix.show(design, colouring(design, "none"))
    curves.frame(design.history, "Centred L2 discrepancy", design.recipe["iterations"], None)
    curves.show(design.history)
    table = pn.pane.HTML(design.to_frame().head(4).to_html(), disable_math=True)
    side = pn.Column(table, curves.values, curves.heat, width=460, height=640)
    return pn.Row(pn.Column(matrix.figure, width=560, height=560), side)


def main() -> None:

    pn.serve(page, port=int(sys.argv[-1]), address="127.0.0.1", show=False)


if __name__ == "__main__":
    main()
