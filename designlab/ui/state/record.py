"""A tab's work as its browser keeps it. This is a stored format: see docs/formats.md.

The record is JSON. It names designs and files by tokens, and each of those is kept once, as bytes.
"""

import hashlib
import json
import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.io import study
from designlab.methods.registry import as_method
from designlab.ui.state.model import Pin, Reading, State, Work
from designlab.ui.state.plan import DEFAULTS, File, Plan

VERSION = 1
Thing = Design | File

_tokens: WeakKeyDictionary[Thing, str] = WeakKeyDictionary()


def token_of(thing: Thing) -> str:
    return _tokens.setdefault(thing, secrets.token_hex(12))


def belongings(state: State) -> set[Thing]:
    works = (state.work, *(work for _, work in (*state.past, *state.future)))
    read = [reading.file for reading in (state.reading, state.factor_reading) if reading]
    return {*read, *(thing for work in works for thing in work.belongings())}


def packed(thing: Thing) -> list[memoryview]:
    """A line of JSON, and then a file's bytes or a design's points and values."""
    head: dict[str, Any]
    if isinstance(thing, File):
        head, parts = {"file": thing.name}, [memoryview(thing.data)]
    else:
        head = {k: v for k, v in study.entries(thing).items() if k not in ("points", "values")}
        head |= {"candidates": list(head["candidates"])} if "candidates" in head else {}
        tables = [thing.points, *([] if thing.factors.is_default else [thing.table.values])]
        parts = [np.ascontiguousarray(table, "<f8").data.cast("B") for table in tables]
    return [memoryview(json.dumps(head).encode() + b"\n"), *parts]


def unpacked(token: str, data: bytes) -> Thing:
    cut = data.index(b"\n")
    head, body = study.parse(data[:cut].decode()), memoryview(data)[cut + 1 :]
    thing: Thing
    if "file" in head:
        limits.APP.check_file(len(body))
        thing = File(str(head["file"]), bytes(body))
    else:
        tables = np.frombuffer(body, "<f8").reshape(-1, len(head["runs"]), len(head["factors"]))
        thing = study.from_plain(head | {"points": tables[0], "values": tables[-1]}, limits.APP)
    _tokens[thing] = token
    return thing


def _plain_plan(plan: Plan) -> dict[str, Any]:
    tables = {option: token_of(file) for option, file in plan.tables.items()}
    held = None if plan.held is None else token_of(plan.held)
    return vars(plan) | {"tables": tables, "held": held}


def mark_of(plan: Plan) -> str:
    """What an entry of the browser's history remembers of its plan."""
    text = json.dumps(_plain_plan(plan), sort_keys=True)
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


def written(state: State) -> dict[str, Any]:
    """Steps of Undo share most of their parts, so each plan and tray is listed once."""
    lists: dict[str, list[Any]] = {"plans": [], "trays": []}
    places: dict[int, int] = {}

    def place(name: str, part: Any, spelled: Callable[[Any], Any]) -> int:
        if id(part) not in places:
            lists[name].append(spelled(part))
            places[id(part)] = len(lists[name]) - 1
        return places[id(part)]

    def pins(tray: tuple[Pin, ...]) -> list[Any]:
        return [
            [pin.name, place("plans", pin.plan, _plain_plan), pin.design and token_of(pin.design)]
            for pin in tray
        ]

    def step(what: str, work: Work) -> list[Any]:
        return [what, place("plans", work.plan, _plain_plan), place("trays", work.tray, pins)]

    def upload(reading: Reading | None) -> Any:
        return reading and vars(reading) | {"file": token_of(reading.file)}

    return {
        "version": VERSION,
        "work": step("", state.work),
        "past": [step(*one) for one in state.past],
        "future": [step(*one) for one in state.future],
        "reading": upload(state.reading),
        "factor_reading": upload(state.factor_reading),
        "tokens": sorted(map(token_of, belongings(state))),
        **lists,
    }


def _texts(given: Any) -> dict[str, str]:
    return {str(name): str(value) for name, value in given.items()}


def read(record: Any, controls: Any, things: Mapping[str, Thing]) -> State:
    """The state that a record holds. Whatever needs a thing that is gone is left out."""

    def thing(token: str, kind: type) -> Any:
        return things[token] if isinstance(things.get(token), kind) else None

    def plan(given: Any) -> Plan:
        keys = DEFAULTS | _texts(given["keys"])
        keys["method"] = as_method(keys["method"]).key
        files = {option: thing(token, File) for option, token in given["tables"].items()}
        rows = tuple(map(_texts, given["rows"][: limits.APP.factors]))
        found = Plan(keys, rows, str(given["constraints"]), {k: f for k, f in files.items() if f})
        found = replace(found, correlation=str(given.get("correlation", "")))
        if (held := thing(given["held"], Design)) is None:
            return found
        return replace(found, held=held, origin=str(given["origin"]), add=int(given["add"]))

    def tray(given: Any) -> tuple[Pin, ...]:
        return tuple(
            Pin(str(name), plans[k], thing(token, Design))
            for name, k, token in given[: limits.MAX_TRAY_DESIGNS]
            if record["plans"][k]["held"] in (None, *things)
        )

    def steps(given: Any) -> tuple[tuple[str, Work], ...]:
        kept = given[-limits.MAX_UNDO_STEPS :]
        return tuple((str(what), Work(plans[k], trays[t])) for what, k, t in kept)

    def upload(given: Any) -> Reading | None:
        if not given or not (file := thing(given["file"], File)):
            return None
        texts = tuple(map(str, given["columns"])), str(given["problem"]), str(given["pinned"])
        found, result = (
            tuple(tuple(map(str, row)) for row in given.get(key, ())) for key in ("found", "result")
        )
        return Reading(file, str(given["into"]), *texts, found, result)

    try:
        if record["version"] != VERSION:
            raise DesignError("This tab's work was kept by a newer designlab.")
        plans = [plan(given) for given in record["plans"]]
        trays = [tray(given) for given in record["trays"]]
        readings: dict[str, Any] = {k: upload(record.get(k)) for k in ("reading", "factor_reading")}
        work, past, future = steps([record["work"]])[0][1], record["past"], record["future"]
        return State(work, steps(past), steps(future), controls=_texts(controls), **readings)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        cause = error if isinstance(error, DesignError) else "It is damaged."
        raise DesignError(f"The work that this tab kept could not be read. {cause}") from None
