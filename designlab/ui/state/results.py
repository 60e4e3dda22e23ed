"""Results in the page: those that are uploaded, pasted or simulated."""

import numpy as np

from designlab.design import Design, with_columns
from designlab.factors import borehole
from designlab.results import Results, merged
from designlab.ui.state.model import State, changed, said
from designlab.ui.state.runs import finished, holding
from designlab.ui.state.uploads import in_page_words


def taken(state: State, what: str, design: Design, words: str, notes: list[str]) -> State:
    """A design with more results or runs takes the place of that on screen."""
    plan = holding(state.plan, design, finished(state)[1])
    message = " ".join([words, *map(in_page_words, notes)])
    return said(changed(state, what, plan=plan), "warning" if notes else "good", message)


def news_of(before: Design, after: Design) -> int:
    """How many runs have a result that they did not have."""
    new = after.table.results
    old = before.table.results.under(new.names)
    is_same = (old.values == new.values) | (old.failed & new.failed)
    return int((new.known & ~is_same).any(axis=1).sum())


def awaiting_simulation(design: Design) -> np.ndarray:
    return ~design.table.results.under([borehole.RESPONSE]).known[:, 0]


def simulated(design: Design) -> Design:
    """With the borehole's flow in the runs that lack it."""
    flows, due = borehole.simulate(design.factors, design.table.values), awaiting_simulation(design)
    works = np.isfinite(flows)
    values = np.where(due & works, flows, np.nan)
    new = Results((borehole.RESPONSE,), values[:, None], (due & ~works)[:, None])
    return with_columns(design, results=merged(design.table.results, new, design.runs, False)[0])
