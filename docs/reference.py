"""Write the manual's two reference pages from the registry: `make docs`."""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

import designlab as dl
from designlab.analysis.region import REGION_SCORES
from designlab.criteria.base import Criterion
from designlab.engine.options import SWAP_OPTIONS
from designlab.limits import LIBRARY
from designlab.methods.base import Method
from designlab.options import Option

NOTICE = (
    "<!-- Written by docs/reference.py from the registry. Edit the source, then `make docs`. -->"
)

METHODS = """\
This page lists every way to make a design. If you are not sure which you need, read
[Which design should I use?](which-design.md) first.

Each key works in `dl.generate(KEY, n=..., p=...)`, in `designlab generate KEY` and in the app.
An option is a keyword in Python, a flag on the command line (with `-` for `_`) and a key in a link.
Searches also take a [criterion](criteria.md) and [a budget](library.md#searches).

"Reconstructed without the paper" means that the code was not written from the cited source, and
may differ from it in detail."""

SHARED = "Many methods take these options. Each method's entry says which."

CRITERIA = """\
A criterion measures how good a design is. Each key works in `dl.score(design, KEY)`, in
`designlab score` and as a search's `criterion`. Give its options as in
`dl.score(design, "phi_p", power=20)` or `dl.criterion("phi_p", power=20)`.

In the formulas, a design has n runs x_i and p factors, in the unit cube. Distances and
discrepancies are not squared unless you ask. A value that is not exact says so in its `kind`, and
gives its range in `low` and `high`.

Most criteria have a *swap update*, which lets a search try a swap without scoring the whole design
again. The others work in searches too, but far more slowly. "In other libraries" says what those
print for the same design; SciPy's functions are in `scipy.stats.qmc`."""

REGION = """\
These scores work in `dl.score`, `dl.compare` and the command line, but not in a search. They
measure the values that your simulator gets, after any rounding, with any two categories 1 apart.
The points y are uniform on the feasible region, which is the whole cube if there are no
constraints. Lower is better."""


def table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = list(head)
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def facts(named: Mapping[str, str]) -> str:
    return "\n".join(f"- **{name}:** {text}" for name, text in named.items() if text)


def option_row(option: Option, siblings: Iterable[Option]) -> list[str]:
    meaning = option.help
    if option.when is not None:
        name, value = option.when
        shown = next((o.format(value) for o in siblings if o.name == name), value)
        meaning += f" Applies when `{name}` is `{shown}`."
    default = "unset" if option.default is None else f"`{option.format(option.default)}`"
    return [f"`{option.name}`", default, option.accepts, meaning]


def option_table(options: tuple[Option, ...]) -> str:
    rows = [option_row(option, options) for option in options]
    return table(["Option", "Default", "Accepts", "Meaning"], rows) if rows else ""


def method_blocks(method: Method) -> list[str]:
    (n, p), criteria = method.example, ""
    if search := method.search:
        criteria = ", ".join(f"`{key}`" for key in search.only) or "any"
        if len(search.only) != 1:
            default = f"`{search.criterion}`" if search.criterion else "none"
            criteria += f"; {default} by default"
    shared = [option for option in method.options if option in SWAP_OPTIONS]
    own = tuple(option for option in method.options if option not in shared)
    named = {
        "Example": f"`designlab generate {method.key} -n {n} -p {p}`",
        "Latin hypercube": "yes, at the default options" if method.latin else "",
        "Constraints": "fills the region" * method.fills_region
        + "takes the first feasible points" * method.sieved,
        "Criteria": criteria,
        "[Shared options](#shared-options)": ", ".join(f"`{option.name}`" for option in shared),
        "Reference": method.reference,
        "Note": method.note,
    }
    return [facts(named), option_table(own)]


def criterion_blocks(criterion: Criterion) -> list[str]:
    sizes = [
        f"n ≥ {criterion.min_runs}" * (criterion.min_runs > 1),
        f"p ≥ {criterion.min_factors}" * (criterion.min_factors > 1),
        f"p ≤ {criterion.max_factors:,}" * (criterion.max_factors < LIBRARY.factors),
    ]
    named = {
        "Direction": criterion.direction + "; `squared=True` gives the square" * criterion.is_root,
        "Sizes": ", ".join(filter(None, sizes)),
        "In searches": "swap update" if criterion.swaps else "full evaluation",
        "Reference": criterion.reference,
        "In other libraries": criterion.elsewhere,
        "Note": criterion.note,
    }
    return [f"```math\n{criterion.formula}\n```", facts(named), option_table(criterion.options)]


def page(
    title: str,
    lead: str,
    entries: Iterable[Any],
    blocks: Callable[[Any], list[str]],
    common: str = "",
) -> str:
    entries = list(entries)
    index = [[f"[`{e.key}`](#{e.key})", e.family, e.summary] for e in entries]
    parts = [f"# {title}", NOTICE, lead, table(["Key", "Family", "Summary"], index), common]
    for family, members in groupby(entries, lambda entry: entry.family):
        parts.append(f"## {family}")
        for entry in members:
            parts += [f"### {entry.key}", f"**{entry.title}.** {entry.summary}", *blocks(entry)]
    return "\n\n".join(filter(None, parts)) + "\n"


def region_scores() -> str:
    parts = ["## Scores within the region", REGION]
    for score in REGION_SCORES.values():
        named = facts({"Reference": score.reference, "Note": score.note})
        lead = f"**{score.title}.** {score.summary}"
        parts += [f"### {score.key}", lead, f"```math\n{score.formula}\n```", named]
    return "\n" + "\n\n".join(parts) + "\n"


def pages() -> dict[str, str]:
    """Each page's text, by file name."""
    shared = "\n\n".join(["## Shared options", SHARED, option_table(SWAP_OPTIONS)])
    return {
        "methods.md": page("Methods", METHODS, dl.methods().values(), method_blocks, shared),
        "criteria.md": page("Criteria", CRITERIA, dl.criteria().values(), criterion_blocks)
        + region_scores(),
    }


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, "utf-8", newline="\n")
