"""Slide runs down the slope of a softened criterion."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from designlab.arrays import Floats
from designlab.engine.contest import Move

# (points, power) -> the way to move each run, and the criterion as a loss.
Slope = Callable[[Floats, float], tuple[Floats, float]]
# (points, where a step would take them) -> where they may go.
Confine = Callable[[Floats, Floats], Floats]

DESCENT = 400  # steps
FIRST_STEP, _LAST_STEP = 0.1, 2e-5  # as fractions of the spacing
SCORE_EVERY = 50
_SOFTNESS = 0.7  # power × step


def descend(
    points: Floats, slope_at: Slope, steps: int, first_step: float, confine: Confine | None = None
) -> Iterator[Move]:
    """Slide downhill with momentum, in ever shorter steps on an ever sharper criterion."""
    n, p = points.shape
    velocity, scale = np.zeros((n, p)), np.zeros((n, 1))
    best, least = points, math.inf
    for done, step in enumerate(np.geomspace(first_step, _LAST_STEP, steps), 1):
        slope, loss = slope_at(points, _SOFTNESS / step)
        if loss < least:
            best, least = points, loss
        slope[((points == 0) & (slope < 0)) | ((points == 1) & (slope > 0))] = 0.0
        # Each run's pace follows its own recent slopes, so that slack runs move too.
        scale = 0.9 * scale + 0.1 * np.square(slope).sum(axis=1, keepdims=True)
        velocity = 0.8 * velocity + 0.2 * slope / np.sqrt(scale + 1e-16)
        trial = (points + 2 * step * n ** (-1 / p) * velocity).clip(0, 1)
        points = confine(points, trial) if confine else trial
        yield 1, best if done % SCORE_EVERY == 0 or done == steps else None
