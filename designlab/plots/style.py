"""Colours that read on light and dark pages, and to colour-blind eyes (Okabe and Ito)."""

from typing import Any

BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = (
    "#1f83c4",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#80868f"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY, "#b8a800")
BATCHES = SERIES[:4]
MARKERS = ("circle", "diamond", "triangle", "square", "inverted_triangle", "hex", "plus", "star")
# Tick labels such as 250k and 1.5M.
COUNT = 'return Intl.NumberFormat("en", {notation: "compact"}).format(tick).replace("K", "k")'


def marker_size(n: int, tiles: int = 1) -> float:
    """Pixels for a point in a plot that is `tiles` panels wide."""
    return float(min(max(145 / (tiles**0.75 * n**0.5), 1.5), 11.0))


def plain_toolbar(figure: Any) -> None:
    figure.toolbar.logo = None
    figure.toolbar.autohide = True


def named(name: str) -> Any:
    """A HoloViews hook that names the figure, so that it can be exported, and tidies it."""

    def hook(plot: Any, _: Any) -> None:
        plot.state.name = name
        plot.state.output_backend = "canvas"
        plot.state.outline_line_color = None
        plain_toolbar(plot.state)

    return hook
