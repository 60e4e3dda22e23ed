"""Many estimates of one mean, and their variance against the theorems."""

import numpy as np
from bokeh.models import NumeralTickFormatter, Range1d

from designlab.lessons import parts
from designlab.lessons.variance.experiment import SAMPLERS, Sampling
from designlab.plots import style

_PARTS = {"Main effects": style.SKY, "Pairs": style.ORANGE, "Higher": style.PURPLE}
_DOTS, _THICKNESS = 400, 0.36


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.1 else f"{100 * share:.2g}%" if share >= 1e-4 else "0.00%"


class VariancePlot:
    def __init__(self) -> None:
        self._swarm = swarm = parts.chart(
            "variance_errors",
            f"The first {_DOTS} estimates of the mean",
            "Estimate − true mean",
            x_range=Range1d(-1, 1),
        )
        parts.rows(swarm, [title.replace(" h", "\nh") for title in SAMPLERS.values()])
        self._dots = parts.source("variance_dots", "x", "y")
        self._reach = parts.source(None, "y", "left", "right")
        dots = swarm.scatter(
            source=self._dots, size=5, alpha=0.6, color=style.BLUE, line_color=None
        )
        reach = swarm.hbar(
            left="left",
            source=self._reach,
            height=0.72,
            fill_color=None,
            line_color=style.GREY,
            line_width=2,
        )
        parts.key(swarm, [("Estimates", dots), ("Predicted ± 2 s.d.", reach)])
        bars = parts.chart(
            "variance_bars",
            "Bars predict the variance; diamonds measure it",
            "Variance of the mean, as a share of Var f / n",
            x_range=Range1d(-0.03, 1.3),
            min_border_left=16,
        )
        parts.rows(bars, list(SAMPLERS))
        bars.yaxis.visible, bars.xaxis.formatter = False, NumeralTickFormatter(format="0%")
        self._bars, self._shares = bars, parts.source("variance_shares", "y", *_PARTS)
        stack = bars.hbar_stack(
            list(_PARTS)[::-1],
            y="y",
            height=_THICKNESS,
            source=self._shares,
            color=list(_PARTS.values())[::-1],
            line_color=None,
            alpha=0.75,
        )
        self._found = parts.source("variance_found", "x", "y", "top", "low", "high", "text")
        bars.segment("low", "y", "high", "y", source=self._found, color=style.BLUE, line_width=3)
        found = bars.scatter(
            source=self._found, marker="diamond", size=22, color=style.BLUE, line_color="white"
        )
        parts.words(
            bars,
            self._found,
            14,
            x=0,
            y="top",
            y_offset=-12,
            text_align="left",
            text_color=style.BLUE,
        )
        parts.key(
            bars,
            [*zip(_PARTS, stack[::-1], strict=True), ("Measured ± 2 s.e.", found)],
            spacing=4,
            label_standoff=2,
        )
        self.figures = {"Estimates": swarm, "Variances": bars}

    def show(self, sampling: Sampling) -> None:
        errors, anova, heights = sampling.errors[:, :_DOTS], sampling.anova, np.arange(3)
        jitter = 0.6 * (np.arange(errors.shape[1]) * 0.618034 % 1 - 0.5)
        self._dots.data = {"x": errors.ravel(), "y": (heights[:, None] + jitter).ravel()}
        reach = 2 * np.sqrt(sampling.predicted * sampling.unit)
        self._reach.data = {"y": heights, "left": -reach, "right": reach}
        self._swarm.x_range.update(start=-2 * reach[0], end=2 * reach[0])
        left = [anova.main, 0, 0], [anova.pairs, anova.pairs, 0], [anova.rest] * 3
        self._shares.data = {"y": heights, **dict(zip(_PARTS, left, strict=True))}
        measured, margin = sampling.measured, sampling.margin
        self._found.data = {
            "x": measured,
            "y": heights,
            "top": heights - _THICKNESS / 2,
            "low": measured - margin,
            "high": measured + margin,
            "text": [
                f"{title}: predicted {percent(theory) if theory > 1e-9 else '0%'}, "
                f"measured {percent(found)}"
                for title, theory, found in zip(
                    SAMPLERS.values(), sampling.predicted, measured, strict=True
                )
            ],
        }
        self._bars.x_range.end = max(1.3, (measured + margin).max() + 0.05)
