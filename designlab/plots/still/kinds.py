"""From a kind of plot and its settings to its description, or to the reason why there is none."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from designlab.analysis.nets import BASE, judge, net_exponent
from designlab.analysis.projections import MEASURES, pair_map
from designlab.analysis.radii import radii_of
from designlab.analysis.spacing import measuring
from designlab.design import Design, as_run, without_constants
from designlab.errors import DesignError, abridged, counted, shown, size_words, unknown
from designlab.experiments.accuracy import Accuracy
from designlab.experiments.frontier import Frontier
from designlab.experiments.race import Race
from designlab.io.reading import checked_names
from designlab.maths.primes import digits_needed, exact_log
from designlab.options import Choice, Flag
from designlab.plots.colouring import colour_choices, colouring
from designlab.plots.still.accuracy import accuracy_boxes
from designlab.plots.still.convergence import convergence
from designlab.plots.still.frames import PANEL, panels
from designlab.plots.still.frontier import frontier_points
from designlab.plots.still.matrix import scatter_matrix
from designlab.plots.still.nets import MOST_BOXES, interval_grids
from designlab.plots.still.pairs import heat_map, pair_plot, verdict
from designlab.plots.still.race import race_curves
from designlab.plots.still.spacing import MOST_DESIGNS, PITCH, projections, spacing_curves
from designlab.plots.tiling import USUAL_FACTORS

EXPERIMENTS: dict[type, Callable[[Any], Any]] = {
    Race: race_curves,
    Frontier: frontier_points,
    Accuracy: accuracy_boxes,
}
_UNIT = Flag("unit", False, "Draw unit coordinates.")
_MEASURE = Choice("measure", "correlation", "What colours a pair.", choices=tuple(MEASURES))
_MOST_FACTORS = 20  # in a scatter matrix
_FINEST = 32  # boxes in a net's grid, unless its base is larger
_GRID_PIXELS, _LEAST_PROJECTION = 180, 95


def _columns(whole: Design, only: Sequence[str] | str) -> list[int]:
    """The places of named factors, among those that vary."""
    varying = without_constants(whole).names
    names = [only] if isinstance(only, str) and only in whole.names else checked_names(only, "only")
    for name in names or ():
        if name not in varying:
            if name in whole.names:
                raise DesignError(f"{shown(name)} is a constant. Leave it out of only.", "only")
            raise unknown("factor", name, varying, "only")
    return [varying.index(name) for name in dict.fromkeys(names or ())]


def _colour_key(design: Design, name: str | None) -> str:
    choices = colour_choices(design)
    if name is None:
        return next(iter(choices))
    keys = {key: key for key in choices if key in ("batch", "slice", "none")}
    keys |= {title: key for key, title in choices.items() if key not in keys}
    if not isinstance(name, str) or name not in keys:
        refusal = unknown("color_by", name, keys, "color_by")
        raise DesignError(f"{refusal} It takes responses and categorical factors.", "color_by")
    return keys[name]


def _base(design: Design, base: int | None) -> int:
    return int(BASE.check(design.structure.get("base", 2) if base is None else base))


def _exponent(n: int, base: int) -> int:
    try:
        return net_exponent(n, base)
    except DesignError as error:
        other = next((b for b in range(2, min(n, MOST_BOXES + 1)) if exact_log(n, b)), None)
        if other is None:
            raise
        fixes = [*error.fixes, {"base": other}]
        raise DesignError(f"{error} For {n:,} runs, use base {other}.", "base", fixes) from None


def _check_pairs(kind: str, n: int, p: int) -> None:
    if n < 2 or p < 2:
        needs = f"{kind} needs at least 2 runs and 2 factors that vary, not {size_words(n, p)}."
        raise DesignError(f"{needs} Plot the matrix instead.", "kind", [{"kind": "matrix"}])


def matrix(
    whole: Design,
    only: Sequence[str] | None = None,
    unit: bool = False,
    color_by: str | None = None,
) -> Any:
    design, caption = without_constants(whole), ""
    columns = list(range(design.p)) if only is None else _columns(whole, only)
    if len(columns) > _MOST_FACTORS:
        if only is not None:
            most = f"A matrix shows at most {_MOST_FACTORS} factors, not {len(columns)}."
            raise DesignError(f"{most} Name fewer, or plot the pairs.", "only")
        columns = columns[:USUAL_FACTORS]
        caption = f"The first {USUAL_FACTORS} of {design.p:,} factors."
    physical = not (_UNIT.check(unit) or design.factors.is_default)
    coloured = colouring(design, _colour_key(design, color_by))
    return scatter_matrix(design, columns, physical, coloured, caption)


def progress(whole: Design) -> Any:
    if len(whole.history) < 2:
        raise DesignError(
            "This design has no history of a search. A design from a search such as anneal has "
            "one, and a study file (.json) keeps it.",
            "kind",
            [{"kind": "matrix"}],
        )
    return convergence(without_constants(whole))


def nets(whole: Design, only: Sequence[str] | None = None, base: int | None = None) -> Any:
    design = without_constants(whole)
    _check_pairs("nets", design.n, design.p)
    pair, base = [0, 1] if only is None else _columns(whole, only), _base(design, base)
    if len(pair) != 2:
        raise DesignError(f"nets shows two factors, and only names {len(pair)}.", "only")
    if base > MOST_BOXES:
        raise DesignError(f"The grids take a base up to {MOST_BOXES}, not {base:,}.", "base")
    depth = min(_exponent(design.n, base), max(digits_needed(_FINEST + 1, base) - 1, 1))
    points, names = design.points[:, pair], [abridged(design.names[k], 24) for k in pair]
    caption = f"{' and '.join(names)}: {judge(points, base).describe(names)}."
    columns = 2 if depth in (1, 3) else 3
    size = columns, _GRID_PIXELS
    return interval_grids(points, design.runs, base, depth, names, *size, caption=caption)


def pairs(
    whole: Design,
    only: Sequence[str] | None = None,
    measure: str = _MEASURE.default,
    base: int | None = None,
) -> Any:
    design, measure = without_constants(whole), _MEASURE.check(measure)
    columns = list(range(design.p)) if only is None else _columns(whole, only)
    _check_pairs("pairs", design.n, len(columns))
    if base is not None and measure != "t":
        raise DesignError("base matters only to the measure t.", "base", [{"measure": "t"}])
    points = (design.points if measure == "t" else as_run(design))[:, columns]
    (found,) = deque(pair_map(points, measure, _base(design, base)), maxlen=1)
    assert found is not None
    names = [design.names[k] for k in columns]
    caption = verdict(found, names)
    if (count := len(found.values)) < len(columns):
        title = f"{found.measure.title}, of the first {count:,} factors"
        found = replace(found, measure=replace(found.measure, title=title))
    worst = pair_plot(design, *(columns[k] for k in found.worst))
    return panels([heat_map(found, names, caption=caption), worst], 2)


def spacing(designs: Mapping[str, Design]) -> Any:
    if not 0 < len(designs) <= MOST_DESIGNS:
        most = f"spacing takes 1 to {MOST_DESIGNS} designs, not {len(designs):,}."
        raise DesignError(most, "design")
    planes, measured = {}, {}
    for name, whole in designs.items():
        design = without_constants(whole)
        if design.n < 2:
            few = (
                f"spacing needs at least 2 runs, and {shown(name)} has {counted(design.n, 'run')}."
            )
            raise DesignError(few, "design")
        (found,) = deque(measuring(as_run(design)), maxlen=1)
        assert found is not None
        planes[name] = as_run(design)[:, :2]
        measured[name] = found, radii_of(design)
    columns = math.ceil(math.sqrt(len(designs)))
    side = max(int(min(PANEL[0] / columns / PITCH, 0.8 * PANEL[1])), _LEAST_PROJECTION)
    side = min(side, 140) if len(designs) > 2 else side
    widths = {plane.shape[1] for plane in planes.values()}
    caption = f"The {'first two factors' if 2 in widths else 'one factor'}, in unit coordinates."
    caption += " A design of one factor lies on a line." * (len(widths) > 1)
    if any(found.sampled for found, _ in measured.values()):
        caption += " The curves are of a sample of runs or projections."
    return panels([projections(planes, columns, side, caption), *spacing_curves(measured)], 2)


OF_ONE_DESIGN: dict[str, Callable[..., Any]] = {
    "matrix": matrix,
    "convergence": progress,
    "nets": nets,
    "pairs": pairs,
}
