"""The runs' distances from the centre, as a small picture among the scores.

It is plain SVG, since one more Bokeh figure would slow every arrival at Explore.
"""

import numpy as np

from designlab.analysis.radii import Radii
from designlab.arrays import Floats
from designlab.plots import style
from designlab.ui.widgets.html import Html, tag

_BINS = 24
_WIDTH, _HEIGHT = 360, 60  # of the drawing, which the page stretches


def _shares(radii: Floats, reach: float) -> Floats:
    return np.histogram(radii, _BINS, (0, reach))[0] / len(radii)


def _bars(shares: Floats, tallest: float, inset: float, **look: object) -> Html:
    step = _WIDTH / _BINS
    bars = (
        f"M{k * step + inset:g} {_HEIGHT}v-{_HEIGHT * share / tallest:.1f}"
        f"h{step - 2 * inset:g}V{_HEIGHT}z"
        for k, share in enumerate(shares)
        if share
    )
    return tag("path", d="".join(bars), **look)


def radii_picture(radii: Radii) -> Html | None:
    reach = float(max(radii.runs[-1], radii.uniform[-1]))
    if not reach:
        return None
    runs, uniform = _shares(radii.runs, reach), _shares(radii.uniform, reach)
    tallest = max(runs.max(), uniform.max())
    picture = tag(
        "svg",
        _bars(uniform, tallest, 0, fill=style.GREY, fill_opacity=0.4),
        _bars(runs, tallest, 4, fill=style.BLUE),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        preserveAspectRatio="none",
        role="img",
        aria_label="The runs' distances from the centre, against uniform points",
    )
    key = (
        tag("span", tag("span", "■", style=f"color:{colour}"), f" {words}")
        for colour, words in ((style.BLUE, "runs"), (style.GREY, "uniform"))
    )
    marks = (tag("span", words) for words in ("0", "Distance from the centre", f"{reach:.2f}"))
    return tag("div.radii", picture, tag("p.soft.key", key), tag("p.soft.axis", marks))
