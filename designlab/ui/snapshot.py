"""A visitor's work, apart from their page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from designlab.design import Design
from designlab.factors.space import Space

_BYTES_IN_A_LIST = 32  # for each number of an uploaded table


@dataclass(frozen=True)
class Upload:
    name: str
    table: Any


@dataclass(frozen=True)
class Snapshot:
    keys: Mapping[str, str]
    uploads: Mapping[str, Upload]
    space: Space | None
    constraints: tuple[str, ...]
    origin: str
    held: Design | None  # the design, if the keys do not rebuild it
    earlier: tuple[tuple[str, Design], ...]
    tray: dict[str, Design]

    def sizes(self) -> dict[int, int]:
        """The rough bytes of each large part, by its identity."""
        designs = [self.held, *(design for _, design in self.earlier), *self.tray.values()]
        sizes = {id(design): 2 * design.points.nbytes for design in designs if design is not None}
        for upload in self.uploads.values():
            sizes[id(upload)] = _BYTES_IN_A_LIST * len(upload.table) * len(upload.table[0])
        return sizes
