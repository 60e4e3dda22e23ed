"""The groups by which a design's runs can be coloured."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Ints
from designlab.design import Design
from designlab.plots import style
from designlab.plots.scales import digits_for, short
from designlab.results import FAILED, PENDING, Results


@dataclass(frozen=True)
class Colouring:
    groups: Ints  # each run's place among the labels
    labels: list[str]
    palette: tuple[str, ...] = style.GROUPS  # for the labels in turn
    remarks: Sequence[str] = ()  # on each run, for a tooltip
    title: str = ""  # if the labels do not say what they are of

    @property
    def colours(self) -> np.ndarray:
        """Each run's place in `style.COLOURS`."""
        places = np.array([style.COLOURS.index(colour) for colour in self.palette], np.int8)
        return places[self.groups % len(places)]


def colour_choices(design: Design) -> dict[str, str]:
    """A title for each key that `colouring` takes, the most telling first."""
    choices = {f"response{k}": name for k, name in enumerate(design.table.results.names, 1)}
    choices |= {"batch": "Batch"} if np.ptp(design.batches) else {}
    labelled = {k: f.name for k, f in enumerate(design.factors) if f.is_categorical}
    if design.table.is_sliced:  # a factor that gives the slices has better names for them
        same = (k for k in labelled if (design.table.values[:, k] + 1 == design.slices).all())
        choices |= {f"factor{k + 1}": labelled[k] for k in same} | {"slice": "Slice"}
    choices |= {f"factor{k + 1}": name for k, name in labelled.items()}
    return choices | {"none": "Nothing"}


def _by_response(results: Results, k: int) -> Colouring:
    """Equally full bands from low to high, so that one outlier does not take all the colours."""
    values, labels, palette = results.values[:, k], [], []
    groups, done = np.zeros(len(values), int), ~np.isnan(values)
    if done.any():
        edges = np.quantile(values[done], np.arange(1, len(style.RAMP)) / len(style.RAMP))
        bands, groups[done] = np.unique(np.searchsorted(edges, values[done]), return_inverse=True)
        digits = digits_for(values[done].min(), values[done].max())
        for place, band in enumerate(bands):
            own = values[done & (groups == place)]
            labels.append(
                " to ".join(dict.fromkeys(short(x, digits) for x in (own.min(), own.max())))
            )
            palette.append(style.RAMP[band])
    failed = results.failed[:, k] | (~done & results.failed.any(axis=1))
    for runs, label, colour in (
        (~done & ~failed, PENDING, style.GREY),
        (failed, FAILED, style.VERMILION),
    ):
        if runs.any():
            groups[runs] = len(labels)
            labels.append(label)
            palette.append(colour)
    words = (f"{x:.6g}" if isinstance(x, float) else x or PENDING for x in results.cells(k))
    name = results.names[k]
    return Colouring(groups, labels, tuple(palette), [f"{name}: {word}" for word in words], name)


def colouring(design: Design, key: str) -> Colouring:
    if key.startswith("response"):
        return _by_response(design.table.results, int(key.removeprefix("response")) - 1)
    if key.startswith("factor"):
        k = int(key.removeprefix("factor")) - 1
        return Colouring(design.table.values[:, k].astype(int), [*design.factors[k].labels])
    if key == "none":
        return Colouring(np.zeros(design.n, int), [])
    found, groups = np.unique(
        design.batches if key == "batch" else design.slices, return_inverse=True
    )
    return Colouring(groups, [f"{key} {number}" for number in found])
