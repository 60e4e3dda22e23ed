"""The designs that a visitor has set aside to compare."""

from collections.abc import Callable
from itertools import count

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError, shown


class Tray:
    def __init__(self, changed: Callable[[], None]) -> None:
        self.designs: dict[str, Design] = {}  # replaced on every change, so a reader's copy holds
        self._changed = changed

    def replace(self, designs: dict[str, Design]) -> None:
        self.designs = designs
        self._changed()

    def add(self, name: str, design: Design) -> str:
        """Returns the name that the design got, which is numbered if need be."""
        values = design.points.size + sum(held.points.size for held in self.designs.values())
        if len(self.designs) >= limits.MAX_TRAY_DESIGNS or values > limits.MAX_TRAY_VALUES:
            raise DesignError(
                f"The tray holds {limits.MAX_TRAY_DESIGNS} designs, with "
                f"{limits.MAX_TRAY_VALUES:,} values between them. Remove one first."
            )
        name = name.strip()[: limits.MAX_NAME_LENGTH] or "Design"
        numbered = (f"{name} ({k})" if k > 1 else name for k in count(1))
        free = next(option for option in numbered if option not in self.designs)
        self.replace({**self.designs, free: design})
        return free

    def rename(self, old: str, new: str) -> None:
        if not new or (new != old and new in self.designs):
            raise DesignError(f"The name {shown(new)} is taken." if new else "Give it a name.")
        self.replace({new if name == old else name: d for name, d in self.designs.items()})

    def remove(self, name: str) -> None:
        self.replace({other: design for other, design in self.designs.items() if other != name})
