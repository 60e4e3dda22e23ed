"""The titles that people give a factor table's columns."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from designlab.errors import DesignError, shown
from designlab.factors.rows import COLUMNS
from designlab.tables.names import name_key, split_unit

_END = "(val|value|bound|bounds|bnd|lim|limit|level|range|end|setting)?"
# For each column: the titles that surely mean it, and those that do if no other column has it.
_TITLES = {
    "name": (
        "names|(factor|parameter|variable)(name)?|input",
        "(factor|param(eter)?|par|var(iable)?|input|feature)s?(names?|id|label)?|symbol|descriptor"
        "|faktor|bezeichnung",
    ),
    "type": ("kind|distribution|dists?", "(d|data|value|var|variable|factor|dist\\w*)type|typ"),
    "low": (
        "min|minimum|lower(bound|limit)?|lowlevel|lb|lo|from",
        f"(range|value|x)?(min|minimum|low|lower|lowest){_END}|von|untergrenze|m[ií]nimo|мин(имум)?",
    ),
    "high": (
        "max|maximum|upper(bound|limit)?|highlevel|ub|hi|to",
        f"(range|value|x)?(max|maximum|high|higher|upper|highest){_END}|bis|obergrenze|m[aá]ximo|макс(имум)?",
    ),
    "mean": ("mean", "mean(value)?|average|avg|mittelwert"),
    "sd": (
        "std|stdev|stddev|standarddeviation",
        "sd|std(ev|dev)?|standard(dev|deviation|abweichung)",
    ),
    "mode": ("mostlikely", "(most)?likely(value)?|peak"),
    "levels": ("labels|categories", "choices?|options|values|allowedvalues"),
    "step": ("stepsize|increment", "schritt(weite)?"),
    "weights": ("", "weight|probabilities|probs?"),
    "data": ("measurements", "observations"),
    "when": ("onlyif|onlywhen|appliesif|applieswhen", "onlyif"),
    "unit": ("units", "units?|uom|einheit"),
    "group": ("groups?|groupname", "groups?"),
    "log": ("log|logscale|islog|logarithmic", "scale|scaling|transform"),
    "bounds": ("", "range|interval|limits"),
}
MEANINGS = (*COLUMNS, "log", "bounds")
_SETS = ({"low", "high"}, {"mean", "sd"}, {"mu", "sigma"}, {"levels"}, {"params"}, {"bounds"})
# Other tables have these titles too, for nominal values and remarks, so they prove nothing.
COMMON = ("step", "value", "weights", "data", "when")
VALUES = frozenset().union(*_SETS)
OWN, SURE, LOOSE = range(3)


def meaning(title: str) -> tuple[int, str] | None:
    """How surely a title names one of our columns, and which."""
    if not (key := name_key(title[:80])):
        return None
    if key in COLUMNS:
        return OWN, key
    for rank, text in (SURE, key), (LOOSE, name_key(split_unit(title[:80])[0])):
        for column, (sure, loose) in _TITLES.items():
            if re.fullmatch(sure if rank == SURE else f"{column}|{sure}|{loose}", text or key):
                return rank, column
    return None


def found_in(titles: Sequence[str], least: int = LOOSE) -> set[str]:
    found = {known[1] for known in map(meaning, titles[:200]) if known and known[0] <= least}
    return found - set(COMMON)


def is_complete(columns: set[str]) -> bool:
    """Whether these columns are enough for some type of factor."""
    return any(needed <= columns for needed in _SETS)


def columns_for(titles: Sequence[str]) -> list[str]:
    """Our column for each title, or ''. Of several titles for one, the surest has it."""
    meanings = list(map(meaning, titles))
    columns = [""] * len(titles)
    for (rank, column), k in sorted((known, k) for k, known in enumerate(meanings) if known):
        if column not in columns:
            columns[k] = column
        elif meanings[first := columns.index(column)] == (rank, column) and (
            column not in COMMON and (rank != LOOSE or column in VALUES)
        ):
            raise DesignError(
                f"The factor table has two columns for {column}: {shown(titles[first])} and "
                f"{shown(titles[k])}. Remove one.",
                "header",
            )
    free = [column for column in COLUMNS if column not in (*columns, *COMMON)]
    for title, known in zip(titles, meanings, strict=True):
        for close in [] if known else get_close_matches(name_key(title)[:40], free, 1, 0.85):
            raise DesignError(f"Unknown column {shown(title)}. Did you mean '{close}'?", "header")
    return columns
