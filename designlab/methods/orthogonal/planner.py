"""Which orthogonal Latin hypercubes can be built, and by which plans.

The most columns at n runs is the larger of what a direct construction gives and, over every shell
of s runs, the smaller of the shell's columns and the most at n − s runs.
"""

from collections import Counter
from functools import cache, partial

import numpy as np

from designlab.arrays import Ints
from designlab.limits import LIBRARY
from designlab.maths.hadamard import hadamard_exists
from designlab.methods.orthogonal.direct import Ingredient, direct_plans, direct_sizes
from designlab.methods.orthogonal.layout import Chance
from designlab.methods.orthogonal.plans import Direct, Plan, Shell, Stack
from designlab.methods.orthogonal.refusals import neighbours
from designlab.methods.orthogonal.stored import FREE_ORDER

CONSTRUCTIONS = (
    "auto",
    "stored",
    "ye",
    "cioppa_lucas",
    "steinberg_lin",
    "pang_liu_lin",
    "lin_mukerjee_tang",
    "sun_liu_lin",
    "kronecker",
    "kronecker_pair",
    "stacking",
)
MAX_TABULATED = 2**16 + 1  # beyond this, only stacking goes on, by adding thin shells
_PERIOD = 2 * LIBRARY.factors  # so many runs of thin shells never cost a column
MAX_THICKNESS = 512
# When few of their columns are used, the runs of these lie along a few lines.
_ALONG_LINES = ("ye", "sun_liu_lin", "cioppa_lucas", "kronecker_pair")
_UNLIMITED = 2**30  # the columns of a design of one run or none


def _bound(n: int) -> int:
    """The size of the table that holds n: one more than a power of two."""
    return min(2 ** max(n - 2, 1).bit_length() + 1, MAX_TABULATED)


def _ingredient(n: int, second_order: bool) -> Ingredient:
    columns = most_columns(n, second_order) if n > 3 else 1
    return columns, partial(hypercube, n, columns, second_order)


@cache
def _cores(bound: int, second_order: bool) -> list[Direct]:
    smaller = partial(_ingredient, second_order=second_order)
    return [plan for n in direct_sizes(bound) for plan in direct_plans(n, second_order, smaller)]


@cache
def _shells(bound: int, second_order: bool) -> list[Shell]:
    """Every shell of up to `bound` runs, the smallest first. Only thin ones are folded."""
    orders = [2**c for c in range(bound.bit_length() - 1)]
    found = [Shell(order) for order in orders]
    for thickness in range(4, 0 if second_order else min(bound // 2, MAX_THICKNESS) + 1, 4):
        if hadamard_exists(thickness):
            filling = _ingredient(thickness, False)
            found += [Shell(o, thickness, *filling) for o in orders if 2 * o * thickness <= bound]
    return sorted(found, key=lambda shell: (shell.runs, -shell.columns))


def _add_shells(table: Ints, shell: Shell) -> None:
    """Let every size be reached from a smaller one with any number of these shells."""
    step = shell.runs
    while step < len(table):
        np.maximum(table[step:], np.minimum(table[:-step], shell.columns), out=table[step:])
        step *= 2


@cache
def _hollow(bound: int, second_order: bool) -> tuple[Ints, list[Shell]]:
    """The most columns of shells alone, by their total runs; and the shells that this needs."""
    table, needed = np.zeros(bound + 1, np.int64), []
    table[0] = _UNLIMITED
    for shell in _shells(bound, second_order):
        if table[shell.runs] < shell.columns:
            _add_shells(table, shell)
            needed.append(shell)
    return table, needed


@cache
def _table(bound: int, second_order: bool, construction: str) -> Ints:
    """The most columns at 0 … bound runs."""
    table = np.zeros(bound + 1, np.int64)
    for core in _cores(bound, second_order):
        if construction in ("auto", core.key):
            table[core.runs] = max(table[core.runs], core.columns)
    if construction == "auto":
        table[:2] = _UNLIMITED
        for shell in _hollow(bound, second_order)[1]:
            _add_shells(table, shell)
        table[:2] = 0, 1
    elif construction == "stacking":
        inside = _table(bound, second_order, "auto").copy()
        inside[:2] = _UNLIMITED
        for shell in _hollow(bound, second_order)[1]:
            around = np.minimum(inside[: -shell.runs], shell.columns)
            np.maximum(table[shell.runs :], around, out=table[shell.runs :])
    elif construction == "kronecker":
        for shell in _shells(bound, second_order):
            if shell.thickness > 1:
                multiples = table[shell.runs :: shell.runs]
                np.maximum(multiples, shell.columns, out=multiples)
    return table


def column_table(n: int) -> Ints:
    """`most_columns` for 0 … n runs, as far as it is tabulated. Not to be written to."""
    return _table(_bound(n), False, "auto")[: n + 1]


def _excess(n: int, construction: str) -> int:
    """Runs to set aside as thin shells, so that the rest is in the table."""
    if n <= MAX_TABULATED or construction not in ("auto", "stacking"):
        return 0
    return -((MAX_TABULATED - n) // _PERIOD) * _PERIOD


def most_columns(n: int, second_order: bool = False, construction: str = "auto") -> int:
    """The most orthogonal columns that can be built on n runs; 0 if the construction has none."""
    excess = _excess(n, construction)
    if n - excess > MAX_TABULATED:
        return 0
    columns = int(_table(_bound(n - excess), second_order, construction)[n - excess])
    return min(columns, _PERIOD // 2) if excess else columns


def nearest_runs(n: int, p: int, second_order: bool, construction: str) -> list[int]:
    """The numbers of runs on either side of n that have room for p columns."""
    excess = _excess(n, construction)
    for bound in (_bound(n + 4 * p), MAX_TABULATED):
        sizes = np.flatnonzero(_table(bound, second_order, construction) >= p)
        if len(sizes) and sizes[-1] + excess > n:
            break
    if _excess(bound + 1, construction):  # past the table's end, its last period repeats
        sizes = np.append(sizes, sizes[sizes > bound - _PERIOD] + _PERIOD)
    return neighbours(n, sizes + excess)


def _stacks(n: int, p: int, second_order: bool) -> list[Stack]:
    """Stacks on a few cores: none, the largest, and the smallest that needs only thin shells."""
    tabulated = n - _excess(n, "stacking")
    hollow, needed = _hollow(_bound(tabulated), second_order)
    thin = Shell(2 ** (p - 1).bit_length())

    def stack(core: Direct | None) -> Stack:
        around = n - (core.runs if core else n % 2)
        left = next(t for t in range(around % thin.runs, around + 1, thin.runs) if hollow[t] >= p)
        counts = Counter({thin: (around - left) // thin.runs})
        while left:
            fitting = (s for s in needed if s.columns >= p and s.runs <= left)
            shell = next(s for s in fitting if hollow[left - s.runs] >= p)
            counts[shell] += 1
            left -= shell.runs
        # The innermost band is the most cramped, so the one with most runs goes there.
        bands = sorted((+counts).items(), key=lambda band: -band[0].runs * band[1])
        return Stack(n, core, tuple(bands))

    cores: dict[int, Direct] = {}
    for core in _cores(_bound(tabulated), second_order):
        fits = core.runs < n and core.runs <= tabulated
        if fits and min(core.columns, hollow[tabulated - core.runs]) >= p:
            cores.setdefault(core.runs, core)
    largest = list(cores.values())[-1:]
    smallest = [core for runs, core in cores.items() if (n - runs) % thin.runs == 0][:1]
    chosen = [*smallest, *largest] if thin.free else largest
    bare = [stack(None)] if n > 1 and hollow[tabulated - n % 2] >= p else []
    around_cores = [stack(core) for core in dict.fromkeys(chosen)]
    if thin.free and (n - n % 2) % thin.runs:  # thick shells would tie the magnitudes down
        return around_cores + bare
    return bare + around_cores


def plans(n: int, p: int, second_order: bool = False, construction: str = "auto") -> list[Plan]:
    """Ways to build a size that `most_columns` allows, the most promising first."""
    if n == 1:
        return [Stack(1, None, ())]
    if construction == "kronecker":
        fitting = [s for s in _shells(_bound(n), False) if s.columns >= p and n % s.runs == 0]
        thick = [shell for shell in fitting if shell.thickness > 1]
        return [Stack(n, None, ((shell, n // shell.runs),)) for shell in thick[:3]]
    direct = [
        plan
        for plan in _cores(_bound(n), second_order)
        if plan.runs == n and plan.columns >= p and construction in ("auto", plan.key)
    ]
    stacks = _stacks(n, p, second_order) if construction in ("auto", "stacking") else []
    if direct and 4 * p > n > 2 * FREE_ORDER + 1:  # room for one thin shell, which would be Sun's
        stacks = [s for s in stacks if s.core or s.bands[0][0].thickness > 1]
    last = [plan for plan in direct if plan.key in _ALONG_LINES and 4 * p <= n]
    return [*(plan for plan in direct if plan not in last), *stacks, *last]


def hypercube(n: int, p: int, second_order: bool = False, rng: Chance = None) -> Ints:
    """An orthogonal Latin hypercube of a size that `most_columns` allows."""
    return plans(n, p, second_order)[0].layout(p, rng).levels(p)
