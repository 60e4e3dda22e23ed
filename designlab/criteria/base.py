"""What a criterion is."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Context
from enum import Flag, auto
from typing import Any

from designlab.arrays import Floats
from designlab.criteria.by_evaluation import by_evaluation
from designlab.criteria.kinds import Kinds
from designlab.criteria.objective import Objective
from designlab.errors import DesignError, shown
from designlab.limits import LIBRARY
from designlab.options import Option, resolve

FAMILIES = ("Distance", "Discrepancy", "Correlation", "Model-based")


class Trait(Flag):
    """What a search may rely on in a criterion. A family is only a heading in menus."""

    NONE = 0
    DISTANCES = auto()  # it depends on the distances from runs
    SEPARATION = auto()  # it is the smallest distance between two runs
    PLANES = auto()  # its distances are measured in two factors at a time
    DISCREPANCY = auto()  # it is a distance from the uniform distribution
    PERIODIC = auto()  # it wraps round the cube, as a lattice does
    CORRELATION = auto()  # orthogonal factors make it zero
    LARGEST = auto()  # the worst pair of factors alone decides it
    REGION = auto()  # it is judged within the factors' feasible region, and no search takes it
    FUNCTION = auto()  # it is a user's function: of unknown cost, and not safe on two threads


class Score(float):
    """A criterion's value, which says when it is not exact.

    `kind` is "exact", "estimate" or "lower bound". The true value lies between `low` and `high`:
    for certain with a bound, and with about 95% confidence with an estimate.
    """

    kind: str
    low: float
    high: float

    def __new__(
        cls, value: float, kind: str = "exact", low: float | None = None, high: float | None = None
    ) -> "Score":
        score = super().__new__(cls, value)
        score.kind = kind
        score.low = float(value if low is None else low)
        score.high = float(value if high is None else high)
        return score

    def __repr__(self) -> str:
        return float.__repr__(self) + (f" ({self.caveat})" if self.caveat else "")

    def __str__(self) -> str:
        return float.__repr__(self)

    @property
    def caveat(self) -> str:
        if self.kind == "exact":
            return ""
        if self.kind == "estimate":
            return f"estimate, ± {(self.high - self.low) / 2:.1g}"
        if self.high == math.inf:
            return self.kind
        rounded_up = Context(4, ROUND_CEILING).create_decimal(repr(self.high))
        return f"{self.kind}; at most {float(rounded_up):.4g}"


@dataclass(frozen=True, eq=False, repr=False)
class Criterion:
    """A measure of a design, with the values of its options in `settings`.

    The functions take the settings as keywords. Costs are rough nanoseconds for an n × p design:
    they set default budgets and refusals, and never come from a clock, so recipes stay repeatable.
    """

    key: str
    title: str
    summary: str
    family: str
    formula: str
    reference: str
    evaluate: Callable[..., float]
    cost: Callable[..., float]
    options: tuple[Option, ...] = ()
    traits: Trait = Trait.NONE
    maximise: bool = False
    is_root: bool = False
    min_runs: int = 1
    min_factors: int = 1
    max_factors: int = LIBRARY.factors
    elsewhere: str = ""  # what SciPy and OpenTURNS print for the same design
    note: str = ""  # for the manual: limits, and how the value is computed
    swaps: Callable[..., Objective] | None = None
    swap_cost: Callable[..., float] | None = None
    # A search of (x, kinds, fixed): x has its unordered rows last, and so many fixed runs last.
    mixed_swaps: Callable[..., Objective] | None = None
    mixed_value: Callable[..., float] | None = None  # of (points, kinds), if levels change the form
    in_region: Callable[..., float] | None = None  # of (points, a sample), if the region does
    repulsion: Callable[..., float] | None = None  # the q, if it follows Σ distance^−q over pairs
    tie_break: Callable[..., tuple[float, ...]] | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "settings", resolve(self.options, self.settings, self.key))

    def __repr__(self) -> str:
        arguments = "".join(f", {name}={value!r}" for name, value in self.changed.items())
        return f"criterion({self.key!r}{arguments})"

    def with_settings(self, /, **settings: Any) -> "Criterion":
        return replace(self, settings={**self.settings, **settings}) if settings else self

    def has(self, trait: Trait) -> bool:
        return trait in self.traits

    @property
    def changed(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        values = self.settings
        return {o.name: values[o.name] for o in self.options if values[o.name] != o.default}

    @property
    def plain(self) -> str | dict[str, Any]:
        """Plain data from which `as_criterion` makes this criterion again."""
        changed = {name: "inf" if v == math.inf else v for name, v in self.changed.items()}
        return {"key": self.key, **changed} if changed else self.key

    @property
    def label(self) -> str:
        changed = [o for o in self.options if o.name in self.changed]
        details = ", ".join(f"{o.name} {o.format(self.settings[o.name])}" for o in changed)
        return f"{self.title} ({details})" if details else self.title

    @property
    def direction(self) -> str:
        return "higher is better" if self.maximise else "lower is better"

    def applies(self, n: int, p: int) -> bool:
        fits = n >= self.min_runs and self.min_factors <= p <= self.max_factors
        return fits and all(count == p for count in self._counts.values())

    @property
    def _counts(self) -> dict[str, int]:
        """For each setting that has a value for each factor, how many."""
        return {name: len(x) for name, x in self.settings.items() if isinstance(x, list)}

    def check_size(self, n: int, p: int) -> None:
        for name, word, size, least in (
            ("n", "runs", n, self.min_runs),
            ("p", "factors", p, self.min_factors),
        ):
            if size < least:
                raise DesignError(
                    f"{self.key} needs at least {least} {word}, not {size}. "
                    "centered_l2 can serve the smallest designs.",
                    name,
                    [{name: least}, {"criterion": "centered_l2"}],
                )
        for name, count in self._counts.items():
            if count != p:
                message = (
                    f"{name} has {count:,} values, and needs 1, or {p:,}: one for each factor."
                )
                raise DesignError(message, name)
        if p > self.max_factors:
            raise DesignError(
                f"{self.key} takes at most {self.max_factors:,} factors, not {p:,}. "
                f"maximin takes up to {LIBRARY.factors:,}.",
                "p",
                [{"p": self.max_factors}, {"criterion": "maximin"}],
            )

    def nanoseconds(self, n: int, p: int) -> float:
        return 5e3 + self.cost(n, p, **self.settings)

    def step_nanoseconds(self, n: int, p: int) -> float:
        """The cost of trying one swap."""
        if self.swap_cost is None:
            return 2e4 + self.nanoseconds(n, p)
        return self.swap_cost(n, p, **self.settings)

    def score(self, points: Floats, kinds: Kinds = ()) -> Score:
        """With their `kinds`, the points are those of the values as they are run."""
        self.check_size(*points.shape)
        if self.mixed_value is not None and any(kind.levels for kind in kinds):
            return Score(self.mixed_value(points, kinds, **self.settings))
        value = self.evaluate(points, **self.settings)
        return value if isinstance(value, Score) else Score(value)

    def objective(self, x: Floats) -> Objective:
        """Set up a search of the factor-major design `x`."""
        if self.swaps is not None:
            return self.swaps(x, **self.settings)
        return by_evaluation(x, self.score, -1.0 if self.maximise else 1.0)

    def prefers(self, value: float, points: Floats, rival_value: float, rival: Floats) -> bool:
        """Whether the first design is strictly better than its rival."""
        if not math.isclose(value, rival_value, rel_tol=1e-8):
            return value > rival_value if self.maximise else value < rival_value
        if self.tie_break is None:
            return False
        return self.tie_break(points, **self.settings) < self.tie_break(rival, **self.settings)


@dataclass(frozen=True)
class _Checked:
    """A user's function, held to returning one number."""

    function: Callable[[Floats], Any]

    def __call__(self, points: Floats) -> float:
        value = self.function(points)
        value = value.item() if getattr(value, "size", None) == 1 else value
        if not isinstance(value, numbers.Real) or math.isnan(value):
            message = f"The criterion function must return a number, not {shown(value)}."
            raise DesignError(message, "criterion")
        return float(value)


def _unknown_cost(n: int, p: int) -> float:
    return 2e5 + n * n * p


def from_function(function: Callable[[Floats], Any]) -> Criterion:
    """A user's function of an (n, p) array, to be minimised."""
    name = getattr(function, "__name__", type(function).__name__)
    words = f"function {name}", name, "", "", "", ""
    return Criterion(*words, _Checked(function), _unknown_cost, traits=Trait.FUNCTION)
