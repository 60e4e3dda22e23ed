"""Pictures of designs and experiments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from designlab.api.inputs import is_path, whole_design
from designlab.design import Design
from designlab.errors import DesignError, listed, shown, unknown
from designlab.experiments.accuracy import Accuracy
from designlab.experiments.frontier import Frontier
from designlab.experiments.race import Race
from designlab.hints import DesignLike, FilePath
from designlab.lazy_types import Dimensioned

PlotKind: TypeAlias = Literal["matrix", "convergence", "nets", "pairs", "spacing"]
PairMeasure: TypeAlias = Literal["correlation", "separation", "discrepancy", "t"]
Plottable: TypeAlias = (
    DesignLike | Sequence[DesignLike] | Mapping[str, DesignLike] | Race | Frontier | Accuracy
)

_SUFFIXES = (".png", ".svg", ".pdf", ".html")
_KEYWORDS = {
    "matrix": ("only", "unit", "color_by"),
    "nets": ("only", "base"),
    "pairs": ("only", "measure", "base"),
}
_INSTEAD = {
    "Emulator": " Plot its design to see the runs coloured by their results.",
    "Comparison": ' To see its designs side by side, use plot(designs, "spacing").',
}


def picture_format(suffix: str) -> str:
    if suffix.lower() not in _SUFFIXES:
        given = f", not {shown(suffix)}" * bool(suffix)
        raise DesignError(f"A plot's file name must end in {listed(_SUFFIXES)}{given}.", "path")
    return suffix.lower()[1:]


def _check_keywords(kind: str, given: Iterable[str]) -> None:
    for name in given:
        if name not in _KEYWORDS.get(kind, ()):
            takers = listed((key for key, own in _KEYWORDS.items() if name in own), "and")
            raise DesignError(f"{name} is for {takers}, and not for {kind}. Leave it out.", name)


def _check_subject(subject: Any) -> None:
    """designlab's other results have no plot."""
    kind = type(subject)
    if kind.__module__.startswith("designlab.") and not isinstance(subject, Design):
        takes = "plot takes a design, a table of runs, or the result of race, frontier or accuracy."
        advice = _INSTEAD.get(kind.__name__, "")
        raise DesignError(f"{takes} This {kind.__name__} has no plot.{advice}", "design")


def _is_table(given: Any) -> bool:
    try:
        return np.ndim(given) == 2
    except ValueError:
        return False


def _several(given: Any) -> dict[str, Design] | None:
    """The designs in a dict, or in a list that is not itself the rows of one."""
    if isinstance(given, Mapping):
        return {str(name): whole_design(one) for name, one in given.items()}
    if not isinstance(given, list | tuple) or (given and not _is_table(given[0])):
        return None
    designs = list(map(whole_design, given))
    return {f"{k}. {d.recipe.get('method', 'design')}": d for k, d in enumerate(designs, 1)}


def _described(subject: Any, kind: str, given: dict[str, Any]) -> Any:
    from designlab.plots.still import kinds, rendering

    rendering.load_matplotlib()
    if draw := kinds.EXPERIMENTS.get(type(subject)):
        if stray := [*given, *["kind"] * (kind != "matrix")]:
            name = type(subject).__name__
            raise DesignError(f"{name} has just one plot. Leave out {stray[0]}.", stray[0])
        return draw(subject)
    _check_subject(subject)
    _check_keywords(kind, given)
    if is_path(subject):
        raise DesignError(f"plot takes a design. Read {shown(str(subject))} with load.", "design")
    several = _several(subject)
    if kind == "spacing":
        if several is None:
            design = whole_design(subject)
            several = {design.recipe.get("method", "design"): design}
        return kinds.spacing(several)
    if several is not None:
        message = f"{kind} shows one design. Only spacing takes several."
        raise DesignError(message, "kind", [{"kind": "spacing"}])
    return kinds.OF_ONE_DESIGN[kind](whole_design(subject), **given)


def plot(
    design: Plottable,
    kind: PlotKind = "matrix",
    *,
    path: FilePath | None = None,
    only: Sequence[str] | None = None,
    unit: bool = False,
    color_by: str | None = None,
    measure: PairMeasure | None = None,
    base: int | None = None,
) -> Dimensioned:
    """Draw a Design or an (n, p) array, or the result of `race`, `frontier` or `accuracy`.

    The HoloViews object shows in a notebook. A `path` saves it as .png, .svg, .pdf or .html.

    - "matrix" has every pair of factors, or of those named in `only`. With `unit`, its axes are
      unit coordinates. `color_by` is a response, a categorical factor, "batch", "slice" or "none".
    - "convergence" has the progress of the search that made the design.
    - "nets" has the elementary intervals in `base`, of the first two factors or those in `only`.
    - "pairs" has a heat map of a `measure`, by default correlation, beside the worst pair.
    - "spacing" has the distances between runs. It also takes a list of designs, or a dict by name.

    >>> import designlab as dl
    >>> design = dl.generate("sobol", n=16, p=3)
    >>> figure = dl.plot(design, "nets", only=["x1", "x3"], path="nets.pdf")
    """
    from designlab.io import files

    if not isinstance(kind, str) or kind not in get_args(PlotKind):
        raise unknown("kind", kind, get_args(PlotKind), "kind")
    if path is not None:
        files.check_target(path, picture_format)
    keywords = {"only": only, "color_by": color_by, "measure": measure, "base": base}
    given: dict[str, Any] = {name: value for name, value in keywords.items() if value is not None}
    described = _described(design, kind, given | ({} if unit is False else {"unit": unit}))
    if path is not None:
        from designlab.plots.still.rendering import page, picture

        form = picture_format(Path(path).suffix)
        files.write_atomically(
            path, page(described) if form == "html" else picture(described, form)
        )
    return described
