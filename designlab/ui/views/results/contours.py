"""The emulator over two factors, with a control for each of the rest."""

from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.emulation.emulator import Emulator
from designlab.emulation.sections import section
from designlab.errors import abridged, cut
from designlab.factors.space import applying
from designlab.plots.scales import Axis
from designlab.plots.section import PREDICTION, STEPS, UNCERTAINTY, Contour, curve
from designlab.ui.views.ternary import ingredients_of
from designlab.ui.views.view import View
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, notice, soft, tag

_NOTCHES, _MOST_HELD = 40, 12


def _section(fit: Emulator, axes: tuple[Axis, ...], held: tuple[float, ...]) -> Any:
    grids = np.meshgrid(*(axis.values_at(STEPS) for axis in axes))
    varied = {axis.index: grid for axis, grid in zip(axes, grids, strict=True)}
    return fit, axes, section(fit, np.array(held), varied)


def _typical(fit: Emulator) -> Floats:
    """Each factor's middle value among the runs to which it applies."""
    space, values = fit.design.factors, fit.design.table.values
    columns = (
        x[runs] if runs.any() else x
        for x, runs in zip(values.T, applying(space, values).T, strict=True)
    )
    return np.array([np.sort(x)[len(x) // 2] for x in columns])


def _held_at(form: Form, axis: Axis, typical: float) -> float:
    factor, key = axis.factor, f"hold{axis.index + 1}"
    if factor.labels:
        levels = dict(enumerate(factor.levels))
        return form.menu(key, factor.name, levels, int(typical), fixed=False)
    count = axis.slots if 0 < axis.slots <= _NOTCHES else 0
    values = axis.values_at(
        (np.arange(count) + 0.5) / count if count else np.linspace(0, 1, _NOTCHES + 1)
    )
    if (taken := ~factor.outside(values)).any():
        values = values[taken]
    usual = int(np.abs(values - typical).argmin())

    def reading(notch: int) -> str:
        return axis.word(float(values[notch]))

    return float(values[form.slider(key, factor.title, range(len(values)), usual, reading, False)])


class Contours:
    def __init__(self, view: View) -> None:
        self._view = view
        self._plots: tuple[Any, ...] = ()
        self._is_empty = False

    def _draw(self, fit: Emulator, axes: tuple[Axis, ...], found: tuple[Floats, Floats]) -> None:
        name, design = cut(fit.response, 24), fit.design
        results = design.table.results.under([fit.response]).values[:, 0]
        used = ~np.isnan(results) & ~design.table.validation
        runs = np.column_stack([axis.positions(design)[used] for axis in axes])
        self._is_empty = bool(np.isnan(found[0]).all())
        if len(axes) == 1:
            self._plots = (curve(name, axes[0], *found, runs[:, 0], results[used]),)
            return
        if self._view.changed("contours", (axes, name)) or len(self._plots) < 2:
            self._plots = (
                Contour("prediction", f"Predicted {name}", axes[0], axes[1], PREDICTION),
                Contour("uncertainty", "Its uncertainty: one sd", axes[0], axes[1], UNCERTAINTY),
            )
        for plot, values in zip(self._plots, found, strict=True):
            plot.show(values, runs)

    def render(self, fit: Emulator, ranked: list[Axis]) -> Html:
        """`ranked` has every factor, the one that matters most first."""
        view, form, held = self._view, self._view.form(), _typical(fit)
        by_place, chosen = {axis.index + 1: axis for axis in ranked}, ranked[:1]
        if len(ranked) > 1:
            names = {k: abridged(by_place[k].factor.name, 14) for k in sorted(by_place)}
            usual = [axis.index + 1 for axis in sorted(ranked, key=lambda a: bool(a.slots))]
            across = form.menu("across", "Across", names, usual[0], fixed=False)
            del names[across]
            up = form.menu("up", "Up", names, next(k for k in usual if k != across), fixed=False)
            chosen = [by_place[across], by_place[up]]
        rest = [axis for axis in ranked if axis not in chosen]
        for axis in sorted(rest[:_MOST_HELD], key=lambda axis: axis.index):
            held[axis.index] = _held_at(form, axis, held[axis.index])
        if found := view.need("", _section, fit, tuple(chosen), tuple(held.tolist())).result:
            view.draw(self._draw, *found)
        titles = zip(("Prediction", "Uncertainty"), self._plots, strict=False)
        figures = [view.figure(title, getattr(plot, "figure", plot)) for title, plot in titles]
        words = ["Dots are the runs, whatever their other factors."] * bool(rest)
        words += ["Grey is where no run may be."] * bool(fit.design.constraints)
        if ingredients_of(fit.design.factors, fit.design.constraints):
            words.append("A mixture's other ingredients give way, to keep its total.")
        words += ["A conditional factor counts only where it applies."] * bool(
            fit.design.factors.conditions
        )
        words += ["The factors without a control are at their medians."] * bool(rest[_MOST_HELD:])
        empty = "No run may be in this plane. Move a slider, or choose other factors."
        return tag(
            "div.contours",
            tag("div.plots", figures or tag("div.plot")),
            tag("div.held", form.html, self._is_empty and notice(empty), soft(" ".join(words))),
        )
