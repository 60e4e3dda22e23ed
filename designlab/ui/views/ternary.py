"""Explore's ternary plot, with the choice of its three ingredients."""

from functools import lru_cache

from designlab.analysis.blends import Blends, blends_of
from designlab.arrays import Ints
from designlab.design import Design
from designlab.factors.constraints import parse_all
from designlab.factors.space import Space
from designlab.plots import style
from designlab.plots.colouring import Colouring, colouring
from designlab.plots.ternary import ternary
from designlab.ui.views.view import View
from designlab.ui.widgets.html import Html, notice, soft, tag

_CORNERS = ("Top", "Left", "Right")


@lru_cache(maxsize=16)
def ingredients_of(space: Space, texts: tuple[str, ...]) -> list[int]:
    """The largest mixture's first."""
    mixtures = sorted((c.ingredients for c in parse_all(texts, space)), key=len, reverse=True)
    return list(dict.fromkeys(k for mixture in mixtures for k in sorted(mixture)))


def _contents(design: Design, columns: tuple[int, ...], by: str) -> tuple[Blends, Ints, Colouring]:
    return blends_of(design, columns), design.runs, colouring(design, by)


def ternary_part(view: View, design: Design, by: str, is_final: bool) -> Html | None:
    """`by` colours the runs. Until the design is final, only the plot's place is kept."""
    ingredients = ingredients_of(design.factors, design.constraints)
    if len(ingredients) < 3:
        return None
    form, chosen = view.form(), ingredients[:3]
    if len(ingredients) > 3:
        names = {k + 1: design.names[k] for k in ingredients}
        pairs = zip(_CORNERS, chosen, strict=True)
        chosen = [form.menu(at.lower(), at, names, k + 1, fixed=False) - 1 for at, k in pairs]
    place, words = tag("div.plot.triangle"), "Each as a share of these three."
    if len(set(chosen)) < 3:
        place = notice("Choose three different ingredients.")
    elif is_final and (found := view.need("", _contents, design, tuple(chosen), by).result):
        plot = view.draw(ternary, *found, style.INK[view.state.theme])
        place = view.figure("Ternary plot", plot, "triangle")
        words += " Shaded: feasible blends." * bool(len(found[0].outline))
    return tag("div.ternary", place, tag("div.corners", form.html, soft(words)))
