"""Flags from declared options. They collect text, which the options themselves check."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import click

from designlab.criteria.registry import all_criteria
from designlab.options import Choice, Flag, Integer, Integers, Option, Real, Table

_PLACEHOLDERS = {Integer: "INTEGER", Real: "NUMBER", Integers: "A,B,…", Table: "FILE"}


def spelling(option: Option) -> str:
    name = option.name.replace("_", "-")
    return f"--{name}/--no-{name}" if isinstance(option, Flag) else f"--{name}"


def explained(option: Option) -> str:
    if option.default is None:
        return option.help
    return f"{option.help} [default: {option.format(option.default)}]"


def flag_for(option: Option, hidden: bool = False) -> click.Option:
    """A flag whose value is None unless it is given."""
    choices = f"[{'|'.join(option.choices)}]" if isinstance(option, Choice) else None
    return click.Option(
        [spelling(option), option.name],
        default=None,
        metavar=_PLACEHOLDERS.get(type(option), choices),
        help=explained(option),
        hidden=hidden,
    )


def criterion_flags(hidden: bool = False) -> list[click.Parameter]:
    """One flag for each name that any criterion has as an option."""
    users: dict[str, dict[str, Option]] = {}
    for criterion in all_criteria().values():
        for option in criterion.options:
            users.setdefault(option.name, {})[criterion.key] = option
    flags: list[click.Parameter] = []
    for by_key in users.values():
        first = next(iter(by_key.values()))
        agreed = all(option.default == first.default for option in by_key.values())
        text = f"{first.help} For {', '.join(by_key)}."
        shared = replace(first, help=text, default=first.default if agreed else None)
        flags.append(flag_for(shared, hidden))
    return flags


def given_texts(values: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in values.items() if value is not None}
