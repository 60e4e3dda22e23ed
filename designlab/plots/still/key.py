"""A sheet's key and caption, which are marks like any other so that they need no margin."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.plots import style
from designlab.plots.still import marks

LINE_PIXELS = 18
_LETTER_PIXELS = 6.6
_SAMPLE_PIXELS, _GAP_PIXELS = 14, 12


@dataclass(frozen=True)
class Entry:
    text: str
    colour: str = ""  # with none, the text stands alone
    marker: str = "circle"
    alpha: float = 1.0
    is_line: bool = False  # it has a line to itself


def lines(caption: str, pixels: float) -> list[Entry]:
    """A caption as entries that each fit this width."""
    found = textwrap.wrap(caption, int(pixels / _LETTER_PIXELS))
    return [Entry(line, is_line=True) for line in found]


def key(
    entries: Sequence[Entry], left: float, top: float, pixels: float, scale: float, ink: str
) -> tuple[list[Any], float]:
    """Layers that run on in lines of so many `pixels`, and the y at which they end."""
    layers, texts, used, line = [], [], 0.0, 0
    for entry in entries:
        sample = _SAMPLE_PIXELS * bool(entry.colour)
        width = sample + _LETTER_PIXELS * len(entry.text)
        if used and (entry.is_line or used + width > pixels):
            used, line = 0.0, line + 1
        x, y = left + used / scale, top - (line + 0.5) * LINE_PIXELS / scale
        if sample:
            place = np.array([[x + 5 / scale, y]])
            size = 11 if entry.marker in ("square", style.MARKERS[1]) else 9
            look: dict[str, Any] = {"marker": entry.marker, "alpha": entry.alpha}
            layers.append(marks.dots(place, entry.colour, size, **look))
        texts.append((x + sample / scale, y, entry.text))
        used += width + _GAP_PIXELS
    layers.append(marks.words(texts, ink, across="left"))
    return layers, top - (line + bool(entries)) * LINE_PIXELS / scale
