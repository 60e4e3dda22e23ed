"""What is written when it is not the whole design: some of its runs, or its levels."""

from dataclasses import replace

from designlab.design import Design, from_values, part_of
from designlab.errors import DesignError
from designlab.factors.factor import Factor
from designlab.factors.space import Space
from designlab.tables.names import LEVEL_PREFIX


def to_write(design: Design, levels: bool, new_only: bool, pending_only: bool) -> Design:
    """Its levels, its last batch or its pending runs. It knows that its own file holds more."""
    design = in_levels(design) if levels else design  # they are counted over all the runs
    chosen = design.batches >= design.batches.max() * new_only
    chosen &= design.table.results.pending if pending_only else True
    if not chosen.any():
        raise DesignError(f"No {'new ' * new_only}run is pending.", "pending_only")
    if (part := part_of(design, chosen)) is design:
        return design
    loss = "pending_only leaves out the other runs."
    return _with_loss(part, "new_only leaves out the old runs." if new_only else loss)


def _with_loss(design: Design, loss: str) -> Design:
    source = design.source
    return replace(design, source=source and replace(source, losses=(*source.losses, loss)))


def check_levels(path: object, unit: bool) -> None:
    """Refuse what cannot go with writing levels."""
    if unit:
        raise DesignError("Write unit coordinates or levels, not both.", "levels")
    if str(path).lower().endswith(".json"):
        message = "A study file keeps the design itself. Write its levels in another format."
        raise DesignError(message, "levels")


def in_levels(design: Design) -> Design:
    """The same runs, with factors whose values are their levels. Real factors' names are marked."""
    levels, prefix = design.levels(), LEVEL_PREFIX * (not design.factors.is_default)
    columns = zip(
        design.names, levels.min(axis=0).tolist(), levels.max(axis=0).tolist(), strict=True
    )
    space = Space(
        tuple(
            Factor(prefix + name, "integer", float(min(low, 1)), float(max(high, 2)))
            for name, low, high in columns
        )
    )
    numbered = from_values(levels.astype(float), space, source=design.source, **design.table.record)
    return _with_loss(numbered, "Levels leave out the factors' values.")
