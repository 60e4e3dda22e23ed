"""The screen for each scope of the state."""

from designlab.ui.views import explore, factors, nets, pairs, runs
from designlab.ui.views.compare import accuracy, frontier, race, shapes, table
from designlab.ui.views.lessons import (
    discrepancy,
    equal_work,
    halton,
    latin,
    net_building,
    orthogonal,
    rivals,
    temperature,
    variance,
)
from designlab.ui.views.view import View

SCREENS: dict[str, type[View]] = {
    "explore": explore.Explore,
    "factors": factors.Factors,
    "runs": runs.Runs,
    "pairs": pairs.Pairs,
    "nets": nets.Nets,
    "table": table.Table,
    "shapes": shapes.Shapes,
    "race": race.Race,
    "frontier": frontier.Frontier,
    "accuracy": accuracy.Accuracy,
    "lesson-latin": latin.Latin,
    "lesson-variance": variance.Variance,
    "lesson-work": equal_work.EqualWork,
    "lesson-temperature": temperature.Temperature,
    "lesson-criteria": rivals.Rivals,
    "lesson-halton": halton.Digits,
    "lesson-nets": net_building.NetBuilding,
    "lesson-discrepancy": discrepancy.Discrepancy,
    "lesson-orthogonal": orthogonal.Orthogonal,
}
