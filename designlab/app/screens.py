"""The screen for each scope of the state."""

from designlab.lessons.cut_region.screen import CutRegion
from designlab.lessons.discrepancy.screen import Discrepancy
from designlab.lessons.equal_work.screen import EqualWork
from designlab.lessons.halton.screen import Digits
from designlab.lessons.hollow.screen import HollowCube
from designlab.lessons.latin.screen import Latin
from designlab.lessons.net_building.screen import NetBuilding
from designlab.lessons.orthogonal.screen import Orthogonal
from designlab.lessons.rivals.screen import Rivals
from designlab.lessons.temperature.screen import Temperature
from designlab.lessons.uncertainty.screen import Uncertainty
from designlab.lessons.variance.screen import Variance
from designlab.ui.views import explore, factors, nets, pairs, runs
from designlab.ui.views.compare import accuracy, frontier, race, shapes, table
from designlab.ui.views.results.screen import Results
from designlab.ui.views.view import View

SCREENS: dict[str, type[View]] = {
    "explore": explore.Explore,
    "factors": factors.Factors,
    "runs": runs.Runs,
    "results": Results,
    "pairs": pairs.Pairs,
    "nets": nets.Nets,
    "table": table.Table,
    "shapes": shapes.Shapes,
    "race": race.RaceView,
    "frontier": frontier.FrontierView,
    "accuracy": accuracy.AccuracyView,
    "lesson-latin": Latin,
    "lesson-variance": Variance,
    "lesson-work": EqualWork,
    "lesson-temperature": Temperature,
    "lesson-criteria": Rivals,
    "lesson-halton": Digits,
    "lesson-nets": NetBuilding,
    "lesson-discrepancy": Discrepancy,
    "lesson-orthogonal": Orthogonal,
    "lesson-hollow": HollowCube,
    "lesson-region": CutRegion,
    "lesson-uncertainty": Uncertainty,
}
