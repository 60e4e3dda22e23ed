"""Plans for orthogonal Latin hypercubes: what each would give, and how to carry it out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Ints
from designlab.errors import counted, listed
from designlab.methods.orthogonal.layout import Chance, Layout, pick, shuffled
from designlab.methods.orthogonal.products import THIN, interleaved, shells
from designlab.methods.orthogonal.stored import FREE_ORDER


@dataclass(frozen=True)
class Direct:
    """One construction at one size. `build` makes the columns that it is asked for."""

    key: str
    runs: int
    columns: int
    name: str
    build: Callable[[Ints, Chance], Ints]
    folded: bool = False  # every run has its mirror image
    free: bool = False  # its magnitudes may be permuted

    def layout(self, width: int, rng: Chance = None) -> Layout:
        block = self.build(pick(self.columns, width, rng), rng)
        free = np.arange(1 + self.runs % 2, self.runs if self.free else 0, 2)
        return Layout([shuffled(block[None], rng)], self.name, free)


@dataclass(frozen=True)
class Shell:
    """A shell on a square of this order and a hypercube of `thickness` runs (see `products`)."""

    order: int
    thickness: int = 1
    depth: int = 1  # the columns of that hypercube
    filling: Callable[[Chance], Ints] = lambda rng: THIN

    @property
    def runs(self) -> int:
        return 2 * self.order * self.thickness

    @property
    def columns(self) -> int:
        return self.order * self.depth

    @property
    def free(self) -> bool:
        return self.thickness == 1 and self.order <= FREE_ORDER

    def describe(self, count: int) -> str:
        kind = "mirror-image block" if self.thickness == 1 else "Kronecker block"
        name = f"{counted(count, kind)} of {self.runs:,} runs"
        if self.thickness > 1:
            name += f" (Theorem 19.2.8, on an orthogonal {self.thickness} × {self.depth} hypercube)"
        return name


@dataclass(frozen=True)
class Stack:
    """Bands of equal shells, from the inside out, around a core or at most one central run."""

    runs: int
    core: Direct | None
    bands: tuple[tuple[Shell, int], ...]

    def layout(self, width: int, rng: Chance = None) -> Layout:
        inside = self.core.runs if self.core else self.runs % 2
        stretch = self._stretch() if rng else 1
        if self.core:
            groups = [stretch * self.core.layout(width, rng).groups[0]]
        else:
            groups = [np.zeros((1, 1, width), np.int64)] * inside
        free = np.zeros(0, np.int64)
        for shell, count in self.bands:
            magnitudes = interleaved(count, shell.order, shell.thickness, inside)
            inside += count * shell.runs
            if shell.free and rng:
                free = np.sort(magnitudes, axis=None)
                if stretch > 1:  # the shells take whatever levels the core leaves
                    free = np.setdiff1d(np.arange(self.runs - 1, 0, -2), groups[0][0, :, 0])
                magnitudes = rng.permutation(free).reshape(magnitudes.shape)
            columns = pick(shell.columns, width, rng)
            groups.append(shuffled(shells(magnitudes, shell.filling(rng), columns, rng), rng))
        return Layout(groups, self._describe(stretch), free)

    def _stretch(self) -> int:
        """How far apart the core's levels can be put, so that its runs do not crowd the centre."""
        if self.core is None or not all(shell.free for shell, _ in self.bands):
            return 1
        most = self.runs // self.core.runs
        return most if self.runs % 2 or most % 2 else most - 1

    def _describe(self, stretch: int) -> str:
        if self.runs == 1:
            return "a single run at the centre"
        parts = [shell.describe(count) for shell, count in self.bands]
        if self.core:
            spacing = f" with its levels {stretch:,} apart" if stretch > 1 else ""
            parts.append(f"a core of {self.core.runs:,} runs{spacing}, from {self.core.name}")
        elif self.runs % 2:
            parts.append("a run at the centre")
        if len(parts) == 1 and self.bands[0][1] == 1:
            return f"{parts[0]}, after Lin, Bingham, Sitter and Tang"
        return f"Lin, Bingham, Sitter and Tang's stacking of {listed(parts, 'and')}"


Plan = Direct | Stack
