"""The values along one panel of the still matrix: round numbers, and as many as have room."""

import math
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from unicodedata import east_asian_width

import numpy as np

from designlab.errors import abridged
from designlab.plots.scales import Axis
from designlab.plots.still.frames import Ticks
from designlab.plots.tiling import PITCH, Marks

SIZE = 11  # of the type, in pixels
_LINE = 13  # pixels from one line of a label to the next
_GAP, _PANEL_GAP = 5, 10  # the least pixels between labels, of one panel and of two
_ROOMY = 75  # pixels of a panel that has values between its ends
_MOST_LEVELS, _MOST_NUMBERS, _MOST_NOTCHES = 16, 8, 20
_LABEL_LETTERS, _LABEL_LINES = (12, 20), 3  # a category's lines: the usual and the longest
_EMS = dict.fromkeys("fijlrtI.,:;'-() ", 0.36) | dict.fromkeys("mwMW%@…<>=+#", 0.95)


def width(text: str, size: float = SIZE) -> float:
    """About how many pixels its longest line takes, in either backend's font."""

    def ems(letter: str) -> float:
        usual = 1.0 if east_asian_width(letter) in "WF" else 0.72 if letter.isupper() else 0.59
        return _EMS.get(letter, usual)

    return size * max(sum(map(ems, line)) for line in text.split("\n"))


def _height(text: str) -> float:
    return _LINE * (text.count("\n") + 1)


def _middles(axis: Axis) -> list[float]:
    """The roundest one or two values near the middle of a continuous axis."""
    low, middle, high = axis.values_at(np.array([0.3, 0.5, 0.7])).tolist()
    if not 0 < high - low < math.inf:
        return []
    top = math.floor(math.log10(max(abs(low), abs(high))))
    for step in (lead * 10.0**power for power in range(top, top - 17, -1) for lead in (5, 1)):
        if step and (found := range(math.ceil(low / step), math.floor(high / step) + 1)):
            nearest = 0 if 0 in found else round(middle / step)
            return [k * step for k in (found if len(found) == 2 and nearest else [nearest])]
    return []


def _decades(axis: Axis) -> Ticks:
    """The powers of ten on a log axis, if there are enough to read it by."""
    if axis.ends is None or axis.slots or not axis.is_logarithmic:
        return []
    low, high = np.log10(axis.ends)
    powers = range(math.ceil(low - 1e-9), math.floor(high + 1e-9) + 1)
    if len(powers) < 3:
        return []
    is_plain = powers[0] >= -3 and powers[-1] <= 8
    words = [axis.word(10.0**k) if is_plain or not k else f"1e{k}" for k in powers]
    return [*zip(axis.positions_of(10.0 ** np.array(powers)).tolist(), words, strict=True)]


def _folded(label: str, lines: int) -> str:
    """A category on up to so many lines, which are no longer than they need be."""
    usual, longest = _LABEL_LETTERS
    for letters in range(usual, longest + 1):
        found = textwrap.wrap(label, letters, break_long_words=False)
        if len(found) <= lines and all(len(line) <= letters for line in found):
            return "\n".join(found)
    text = abridged(" ".join(label.split()), longest * lines)
    return "\n".join(text[k : k + longest] for k in range(0, len(text), longest))


def _choices(axis: Axis, pixels: float, lying: bool) -> Iterator[Ticks]:
    """Sets of ticks, with the fullest first. `lying` labels read along the axis."""
    if axis.ends is None:
        yield axis.ticks
    elif axis.slots and axis.factor.is_categorical:
        ticks = axis.level_ticks(_MOST_LEVELS)
        if not lying:
            lines = int(min(max(pixels / axis.slots / _LINE, 1), _LABEL_LINES))
            for some in (ticks, axis.level_ticks(2)):
                yield [(at, _folded(text, lines)) for at, text in some]
            return
        for gap in (" ", "\n"):
            own = [(at, gap.join(text.split())) for at, text in ticks]
            if all(width(t) < pixels / len(own) and t.count("\n") < _LABEL_LINES for _, t in own):
                yield own
    elif axis.slots:
        yield from (axis.level_ticks(_MOST_NUMBERS), axis.level_ticks(2))
    elif decades := _decades(axis):
        for stride in range(math.ceil(len(decades) / _MOST_NUMBERS), len(decades)):
            yield decades[::stride]
    else:
        first, last = axis.ticks
        middles = _middles(axis) if pixels >= _ROOMY else []
        places = axis.positions_of(np.array(middles)).tolist()
        yield [first, *zip(places, map(axis.word, middles), strict=True), last]
        yield [first, last]


def values(axis: Axis, pixels: float, below: bool) -> Marks:
    """An axis's labels, kept within its panel. They are turned only if they cannot lie flat."""
    for lying in (True, False) if below else (False,):
        for ticks in _choices(axis, pixels, lying):
            sizes = (width(text) + _GAP if lying else _height(text) - 1 for _, text in ticks)
            reaches = [size / 2 / pixels for size in sizes]
            # How far a label may reach into the gap between panels.
            spare = min(PITCH - 1 - (_PANEL_GAP - _GAP) * lying / pixels, 2 * _GAP / pixels) / 2
            places = [
                min(max(at, reach - spare), 1 - reach + spare)
                for (at, _), reach in zip(ticks, reaches, strict=True)
            ]
            words = [(at, text) for at, (_, text) in zip(places, ticks, strict=True)]
            found = Marks(words, below and not lying)
            spans = pairwise(zip(places, reaches, strict=True))
            if all(left + a <= right - b for (left, a), (right, b) in spans):
                return found
    return found


def notches(axis: Axis, pixels: float, labels: Marks) -> list[float]:
    """Exactly where a continuous axis has its `labels`, and on a log axis the decades between."""
    if axis.ends is None or axis.slots:
        return []
    named = {text for _, text in labels.words}
    decades = _decades(axis)
    ticks = decades or next(_choices(axis, pixels, False))
    return [at for at, text in ticks if text in named or 0 < len(decades) <= _MOST_NOTCHES]
