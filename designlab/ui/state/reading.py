"""Reading a design file, with the choices that the page offers when it is ambiguous."""

import re
from contextlib import suppress
from dataclasses import replace

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.io.reading import column_names, is_study, read_design
from designlab.ui.state.model import Pin, Reading, State, amended, clear_controls, said
from designlab.ui.state.plan import space_of
from designlab.ui.state.runs import hold, holding
from designlab.ui.state.tray import with_pins

CHOICES = "file:"  # the controls: ranges, alone, columns, and column1 … for each factor
RANGES = {
    "": "Work it out",
    "physical": "Physical values",
    "observed": "Observed ranges",
    "unit": "Unit coordinates",
    "levels": "Levels",
}


def uses_factors(state: State) -> bool:
    return bool(state.plan.rows) and state.controls.get(f"{CHOICES}alone") != "true"


def ranges_offered(state: State) -> dict[str, str]:
    barred = "observed" if uses_factors(state) else "physical"
    return {key: title for key, title in RANGES.items() if key != barred}


def _in_page_words(message: str) -> str:
    def choice(found: re.Match[str]) -> str:
        names = " or ".join(f"“{RANGES[key]}”" for key in re.findall(r"'(\w+)'", found[2]))
        return f"{found[1]}et “The values are” to {names}"

    message = re.sub(r"\b([Ss])et ranges to ('\w+'(?: or '\w+')?)", choice, message)
    for old, new in (
        ("list them under columns in the order of the factors", "choose each factor's column"),
        ("Name the factors' under columns", "Tick the columns that are factors"),
        ("columns names one column twice", "Two factors have the same column"),
        ("Give it as the factors", "Upload it under Factors"),
        ("good_lattice as vector", "the method Good lattice points, as its Generating vector"),
        (
            "niederreiter_xing as matrices",
            "the method Niederreiter–Xing, as its Generating matrices",
        ),
        ("Give the factors", "Enter the factors under Factors"),
    ):
        message = message.replace(old, new)
    return message


def _columns(state: State, offered: tuple[str, ...]) -> list[str] | None:
    def named(places: list[str]) -> list[str]:
        return [offered[int(place)] for place in places if place and int(place) < len(offered)]

    controls = state.controls
    if not uses_factors(state):
        ticked = controls.get(f"{CHOICES}columns")
        if ticked == "":
            raise DesignError("Tick the columns that are factors.")
        return None if ticked is None else named(sorted(ticked.split(","), key=int))
    places = [controls.get(f"{CHOICES}column{k}", "") for k in range(len(state.plan.rows))]
    if not any(places):
        return None
    names = (row.get("name", "") for row in state.plan.rows)
    return [(named([place]) or [name])[0] for place, name in zip(places, names, strict=True)]


def attempt(state: State, reading: Reading) -> tuple[Reading, Design | None]:
    """Read the file as the controls say. This can take long."""
    data, ranges = reading.file.data, state.controls.get(f"{CHOICES}ranges", "")
    try:
        limits.APP.check_file(len(data))
        if is_study(data):  # it brings its own factors
            return replace(reading, problem=""), read_design(data, within=limits.APP)
        with suppress(DesignError):
            columns = reading.columns or tuple(column_names(data, limits.APP))
            reading = replace(reading, columns=columns[: limits.APP.factors])
        space = space_of(state.plan) if uses_factors(state) else None
        ranges = ranges if ranges in ranges_offered(state) else ""
        names = _columns(state, reading.columns)
        design = read_design(data, space, ranges or None, names, limits.APP)
    except DesignError as error:
        return replace(reading, problem=_in_page_words(str(error))), None
    warnings = tuple(map(_in_page_words, design.warnings))
    return replace(reading, problem=""), replace(design, warnings=warnings)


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
