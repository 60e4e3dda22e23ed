"""Reading a design file, with the choices that the page offers when it is ambiguous."""

from dataclasses import replace

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.factors.space import Space
from designlab.io.reading import design_of, is_study, opened, read_design, with_ties_noted
from designlab.tables.layout import Wanted
from designlab.tables.table import Table
from designlab.tables.without_factors import offered
from designlab.ui.state.model import Pin, Reading, State, amended, clear_controls, said
from designlab.ui.state.plan import space_of
from designlab.ui.state.runs import hold, holding
from designlab.ui.state.tray import with_pins
from designlab.ui.state.uploads import (
    RANGES,
    SHOWN_COLUMNS,
    SHOWN_ROWS,
    dialect_of,
    excerpt,
    in_page_words,
)

CHOICES = "file:"  # the controls: encoding, decimal, ranges, alone, columns, and column1 …


def uses_factors(state: State) -> bool:
    return bool(state.plan.rows) and state.controls.get(f"{CHOICES}alone") != "true"


def ranges_offered(state: State) -> dict[str, str]:
    barred = "observed" if uses_factors(state) else "physical"
    return {key: title for key, title in RANGES.items() if key != barred}


def _columns(state: State, names: tuple[str, ...]) -> list[str] | None:
    def named(places: list[str]) -> list[str]:
        return [names[int(place)] for place in places if place and int(place) < len(names)]

    controls = state.controls
    if not uses_factors(state):
        ticked = controls.get(f"{CHOICES}columns")
        if ticked == "":
            raise DesignError("Tick the columns that are factors.")
        return None if ticked is None else named(sorted(ticked.split(","), key=int))
    places = [controls.get(f"{CHOICES}column{k}", "") for k in range(len(state.plan.rows))]
    if not any(places):
        return None
    own = (row.get("name", "") for row in state.plan.rows)
    return [(named([place]) or [name])[0] for place, name in zip(places, own, strict=True)]


def _first_runs(design: Design) -> tuple[tuple[str, ...], ...]:
    columns = zip(design.factors, design.table.values[:SHOWN_ROWS].T, strict=True)
    runs = zip(design.runs[:SHOWN_ROWS].tolist(), *(f.cells(x) for f, x in columns), strict=True)
    spelt = ([f"{x:.7g}" if isinstance(x, float) else str(x) for x in run] for run in runs)
    return excerpt([["run", *design.names], *spelt])


def _looked_at(reading: Reading, found: Design | Table) -> Reading:
    if isinstance(found, Design):
        return replace(reading, columns=tuple(found.names))
    names = [column.name for column in offered(found)][: limits.APP.factors]
    columns = ([c.name, *c.cells()[:SHOWN_ROWS]] for c in found.columns[: SHOWN_COLUMNS + 1])
    return replace(reading, columns=tuple(names), found=excerpt(zip(*columns, strict=True)))


def _wanted(state: State) -> Wanted:
    """From the rows as typed, so that the file can be shown while they are not in order."""
    rows = state.plan.rows if uses_factors(state) else ()
    labels = (label for row in rows for label in row.get("levels", "").split("|"))
    return Wanted.of((row.get("name", "") for row in rows), labels)


def _own_factors(state: State) -> Space | None:
    try:
        return space_of(state.plan) if uses_factors(state) else None
    except DesignError as error:
        raise DesignError(f"Mend your factors first, or read it without them. {error}") from None


def attempt(state: State, reading: Reading) -> tuple[Reading, Design | None]:
    """Read the file as the controls say. This can take long."""
    data, ranges = reading.file.data, state.controls.get(f"{CHOICES}ranges", "")
    reading = Reading(reading.file, reading.into, pinned=reading.pinned)
    dialect = dialect_of(state, CHOICES)
    try:
        if is_study(data):  # it brings its own factors
            return reading, read_design(data, within=limits.APP)
        found = opened(data, dialect, limits.APP, _wanted(state))
        reading = _looked_at(reading, found)
        space = _own_factors(state)
        ranges = ranges if ranges in ranges_offered(state) else ""
        chosen = _columns(state, reading.columns)
        design = design_of(found, space, ranges or None, chosen, limits.APP)
        if not (space and (state.plan.constraints or state.plan.correlation)):
            design = with_ties_noted(design)
    except DesignError as error:
        return replace(reading, problem=in_page_words(str(error))), None
    warnings = tuple(map(in_page_words, design.warnings))
    return replace(reading, result=_first_runs(design)), replace(design, warnings=warnings)


def was_read(state: State, outcome: tuple[Reading, Design | None]) -> State:
    """A file that cannot be read changes nothing. One that is read again replaces its pin."""
    reading, design = outcome
    name = reading.file.name
    if design is not None and reading.into == "tray":
        before = state.work
        others = tuple(pin for pin in before.tray if pin.name != reading.pinned)
        pin = Pin(name, holding(state.plan, design, name), design)
        after = with_pins(amended(state, replace(before, tray=others)), "the upload", [pin])
        if len(after.work.tray) == len(others):  # the tray is full
            return replace(state, reading=reading, notice=after.notice)
        state = replace(after, past=(*after.past[:-1], ("the upload", before)))
        reading = replace(reading, pinned=state.work.tray[-1].name)
        if design.warnings:
            state = said(state, "warning", f"{name}: {' '.join(design.warnings)}")
    elif design is not None:
        state = hold(state, design, name)
    return replace(state, reading=reading if reading.columns or reading.problem else None)


def forget_file(state: State) -> State:
    return replace(clear_controls(state, CHOICES), reading=None)
