"""Colours that read on light and dark pages, and to colour-blind eyes (Okabe and Ito)."""

import html
from functools import cache
from typing import Any

from bokeh.themes import Theme

BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = (
    "#1f83c4",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#80868f"
INK = {"light": "#1c2430", "dark": "#e6e9ee"}  # by the page's theme
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY, "#b8a800")
GROUPS = tuple(colour for colour in SERIES if colour != VERMILION)  # that one marks faults
RAMP = ("#5b3f9e", "#3f62a8", "#2a88a0", "#1fa187", "#4ac16d", "#9acd32", "#e8c51a")  # low to high
COLOURS = (*GROUPS, *RAMP, VERMILION)  # all that a run can have
MARKERS = ("circle", "diamond", "triangle", "square", "inverted_triangle", "hex", "plus", "star")
# Tick labels such as 250k and 1.5M.
COUNT = 'return Intl.NumberFormat("en", {notation: "compact"}).format(tick).replace("K", "k")'


@cache
def theme(name: str) -> Any:
    """Figures take the page's own background."""
    ink, soft = INK[name], f"{INK[name]}c0"
    axis = {
        "axis_line_color": GREY,
        "major_tick_line_color": GREY,
        "minor_tick_line_color": None,
        "major_label_text_color": soft,
        "axis_label_text_color": ink,
        "axis_label_text_font_style": "normal",
    }
    looks = {
        "Plot": {"background_fill_color": None, "border_fill_color": None, "outline_line_alpha": 0},
        "Grid": {"grid_line_color": GREY, "grid_line_alpha": 0.2},
        "Axis": axis,
        "Title": {"text_color": ink},
        "Legend": {"background_fill_alpha": 0, "border_line_color": None, "label_text_color": ink},
        "ColorBar": {"title_text_color": ink, "major_label_text_color": soft},
    }
    return Theme(json={"attrs": looks})


def marker_size(n: int, tiles: float = 1) -> float:
    """Pixels for a point in a plot that is `tiles` panels wide."""
    return float(min(max(145 / (tiles**0.75 * n**0.5), 1.1), 11.0))


def inert(text: str) -> str:
    """Text for a tooltip, in which Bokeh also expands @column and $special."""
    return html.escape(text).replace("@", "&#64;").replace("$", "&#36;")


def plain_toolbar(figure: Any) -> None:
    figure.toolbar.logo = None
    figure.toolbar.autohide = True
