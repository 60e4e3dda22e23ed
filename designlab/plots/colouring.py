"""The groups by which a design's runs can be coloured."""

from dataclasses import dataclass

import numpy as np

from designlab.arrays import Ints
from designlab.design import Design
from designlab.plots import style


@dataclass(frozen=True)
class Colouring:
    groups: Ints  # each run's place among the labels
    labels: list[str]

    @property
    def colours(self) -> np.ndarray:
        """Each run's place in `style.GROUPS`."""
        return (self.groups % len(style.GROUPS)).astype(np.int8)


def colour_choices(design: Design) -> dict[str, str]:
    """A title for each key that `colouring` takes, the most telling first."""
    choices = {"batch": "Batch"} if np.ptp(design.batches) else {}
    labelled = {k: f.name for k, f in enumerate(design.factors) if f.is_categorical}
    if design.table.is_sliced:  # a factor that gives the slices has better names for them
        same = (k for k in labelled if (design.table.values[:, k] + 1 == design.slices).all())
        choices |= {f"factor{k + 1}": labelled[k] for k in same} | {"slice": "Slice"}
    choices |= {f"factor{k + 1}": name for k, name in labelled.items()}
    return choices | {"none": "Nothing"}


def colouring(design: Design, key: str) -> Colouring:
    if key.startswith("factor"):
        k = int(key.removeprefix("factor")) - 1
        return Colouring(design.table.values[:, k].astype(int), [*design.factors[k].labels])
    if key == "none":
        return Colouring(np.zeros(design.n, int), [])
    found, groups = np.unique(
        design.batches if key == "batch" else design.slices, return_inverse=True
    )
    return Colouring(groups, [f"{key} {number}" for number in found])
