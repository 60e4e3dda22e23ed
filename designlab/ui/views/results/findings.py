"""What an emulator says matters: its Sobol' indices and main effects."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.emulation.emulator import Emulator
from designlab.errors import DesignError
from designlab.plots.emulator import Effect, main_effects, sensitivity_bars
from designlab.plots.scales import Axis
from designlab.ui.views.view import View
from designlab.ui.widgets.html import Html, soft, tag

_MOST_BARS, _MOST_EFFECTS = 12, 16
_PANEL_PIXELS, _WIDEST_PANEL = 115, 300


@dataclass(frozen=True, eq=False)
class Findings:
    effects: list[Effect]  # of every factor, the one that matters most first
    bars: tuple[list[str], np.ndarray, np.ndarray] | None
    notes: list[str]


def _title(names: list[str]) -> str:
    return " and ".join(names) if len(names) < 3 else f"{len(names)} tied factors"


def findings_of(fit: Emulator) -> Findings:
    design, bars = fit.design, None
    effects = [
        Effect(Axis.of(design, k, physical=True), *fit.main_effect(k), fit.is_dependent(k))
        for k in range(design.p)
    ]
    weights = np.array([np.ptp(effect.means) for effect in effects])
    try:
        found, notes = fit.indices, fit.index_cautions
        order = np.argsort(-found.total, kind="stable")[:_MOST_BARS]
        names = [_title([design.names[k] for k in found.sets[place]]) for place in order]
        bars = names, found.first[order], found.total[order]
        notes += [f"The bars are of the {_MOST_BARS} that matter most."] * (
            len(found.sets) > len(order)
        )
        for columns, total in zip(found.sets, found.total, strict=True):
            weights[columns] = total * weights[columns] / (weights[columns].max() or 1)
    except DesignError as error:
        notes = [str(error)]
    return Findings([effects[k] for k in np.argsort(-weights, kind="stable")], bars, notes)


class FindingsPart:
    def __init__(self, view: View) -> None:
        self._view = view
        self._rows: list[Any] = []

    def bars(self, found: Findings) -> Html:
        if found.bars is None:
            return tag("p.card", found.notes)
        return self._view.figure("Sensitivity", self._view.draw(sensitivity_bars, *found.bars))

    def effects(self, response: str, found: Findings) -> Html:
        view, effects = self._view, found.effects[:_MOST_EFFECTS]
        rows = -(-len(effects) // max((view.tab.window.width - 60) // _PANEL_PIXELS, 2))
        panels = -(-len(effects) // rows)
        pixels = min((view.tab.window.width - 60) // panels // 10 * 10, _WIDEST_PANEL)
        if view.changed("effects", (found, panels, pixels)):
            means = np.concatenate([effect.means for effect in effects])
            ends = float(means.min()), float(means.max())
            self._rows = [
                main_effects(
                    response,
                    effects[k : k + panels],
                    panels,
                    pixels,
                    ends,
                    "Main effects" * (not k),
                )
                for k in range(0, len(effects), panels)
            ]
            for title in [title for title in view.figures if title.startswith("Main effects")]:
                del view.figures[title]
        words = [" ".join(found.notes)] * bool(found.bars)
        if any(effect.is_dependent for effect in effects):
            words.append("A dependent factor's effect, in pink, includes what moves with it.")
        if len(found.effects) > len(effects):
            words.append(f"The main effects are of the {len(effects)} factors that matter most.")
        widest = f"max-width:{100 + _WIDEST_PANEL * panels}px"
        figures = (
            view.figure(
                f"Main effects {k + 1}" if k else "Main effects", row, "effects", style=widest
            )
            for k, row in enumerate(self._rows)
        )
        return tag("div", figures, soft(" ".join(words).strip()))
