"""A checked request for a design."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from designlab import limits
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.registry import as_criterion
from designlab.design import Design, with_change, without_constants
from designlab.engine.job import Job
from designlab.engine.options import LATIN, SLICES, START, WEIGHT
from designlab.engine.pace import Pace
from designlab.engine.problem import Problem
from designlab.errors import DesignError, listed, shown, unknown
from designlab.factors import correlation as correlations
from designlab.factors.constraints import parse_all
from designlab.factors.space import Space, as_space, unit_space
from designlab.methods.base import Method
from designlab.methods.registry import as_method
from designlab.options import Integer, Real, resolve
from designlab.run.dispatch import check_problem
from designlab.run.slices import with_slices
from designlab.run.weighting import with_weight
from designlab.version import __version__

N = Integer("n", 50, "The number of runs.", label="Runs (n)", low=1)
P = Integer("p", 2, "The number of factors.", label="Factors (p)", low=1)
SEED = Integer("seed", None, "Makes the design repeatable.", high=limits.MAX_SEED)
ITERATIONS = Integer(
    "iterations", None, "How many candidate designs to try.", low=1, high=limits.MAX_ITERATIONS
)
SECONDS = Real(
    "seconds",
    None,
    "A time budget, which is turned into iterations.",
    low=0.001,
    high=limits.MAX_SECONDS,
)
RESTARTS = Integer(
    "restarts",
    1,
    "Independent searches, of which the best is kept.",
    low=1,
    high=limits.MAX_RESTARTS,
    advanced=True,
)
ROUNDS = Integer(
    "rounds",
    1,
    "Further rounds spend the budget again, from the best design so far.",
    low=1,
    high=limits.MAX_RESTARTS,
)
STOP_AFTER = Integer(
    "stop_after", None, "Stop at this iteration, to rebuild a search that was stopped."
)
BUDGET_OPTIONS = (ITERATIONS, SECONDS, RESTARTS, ROUNDS, STOP_AFTER)

MAX_EVALUATION_SECONDS = 20.0  # a search must be able to score its start in about this time
MIN_AFFORDABLE_STEPS = 100
_DRAWN_SEEDS = 10**9  # short enough to read out and type


@dataclass(frozen=True)
class Request:
    method: Method
    n: int
    p: int
    seed: int
    options: Mapping[str, Any]
    criterion: Criterion | None = None
    iterations: int = 0  # of each restart and round; 0 until `seconds` has been converted
    seconds: float | None = None
    restarts: int = 1
    rounds: int = 1
    stop_after: int | None = None
    problem: Problem | None = None
    warnings: tuple[str, ...] = ()  # of what was asked for in vain

    @property
    def legs(self) -> int:
        return self.restarts + self.rounds - 1

    @property
    def total_iterations(self) -> int:
        return self.iterations * self.legs

    @property
    def uses_seed(self) -> bool:
        return self.method.random(self.options)

    def job(self, leg: int = 0, pace: Pace | None = None) -> Job:
        seed = (self.seed, leg) if leg else (self.seed,)
        budget = self.criterion, self.iterations, pace or Pace()
        return Job(self.n, self.p, self.options, seed, *budget, self.problem)

    def keywords(self) -> dict[str, Any]:
        """As plain data, a search's criterion and budget, and whatever else is not a default."""
        keywords: dict[str, Any] = {}
        if self.criterion is not None:
            keywords = {"criterion": self.criterion.plain, "iterations": self.iterations}
            for count in (RESTARTS, ROUNDS, STOP_AFTER):
                if getattr(self, count.name) != count.default:
                    keywords[count.name] = getattr(self, count.name)
        for option in self.method.options:
            if self.options[option.name] != option.default:
                keywords[option.name] = self.options[option.name]
        return keywords

    def recipe(self, done: int) -> dict[str, Any]:
        recipe = {
            "method": self.method.key,
            "n": self.n,
            "p": self.p,
            "seed": self.seed,
            "options": {**self.keywords(), **self.options},
            "iterations": done,
            "version": __version__,
        }
        if self.problem is None:
            return recipe
        recipe["constraints"] = self.problem.constraint_texts
        recipe["p"] = len(whole := self.problem.space.whole)
        if self.problem.correlation:
            recipe["correlation"] = correlations.plain(dict(self.problem.correlation))
        if self.problem.base is None:
            return recipe | {"factors": [factor.row() for factor in whole]}
        return with_change(self.problem.base.recipe, {"add": self.n - self.problem.kept, **recipe})


def seed_or_drawn(seed: Any) -> int:
    """A NumPy Generator gives an integer, which a recipe can record."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(_DRAWN_SEEDS))
    return secrets.randbelow(_DRAWN_SEEDS) if seed is None else int(SEED.check(seed))


def problem_in(
    space: Space, constraints: Any, correlation: Any, base: Design | None = None
) -> Problem:
    parsed, pairs = (
        parse_all(constraints, space.varying),
        correlations.as_correlation(correlation, space),
    )
    named = {name for pair in pairs for name in pair}
    for constraint in parsed:
        if both := [
            name for k in sorted(constraint.columns) if (name := space.varying[k].name) in named
        ]:
            raise DesignError(
                f"{both[0]} cannot be both correlated and under {shown(constraint.text, 70)}: a "
                "constraint cuts its distribution and sets its correlations. Keep one of the two.",
                correlations.FIELD,
            )
    old = base and without_constants(base)
    return Problem(space.varying, parsed, old, correlation=tuple(pairs.items()))


def plain_space(p: Any) -> Space | None:
    if p is None:
        return None
    limits.LIBRARY.check_size(1, P.check(p))
    return unit_space(P.check(p))


def problem_of(factors: Any, constraints: Any, p: Any, correlation: Any = None) -> Problem | None:
    """What these ask for. Without factors, they are about x1 … xp."""
    if factors is None and constraints is None and correlation is None:
        return None
    if (space := plain_space(p) if factors is None else as_space(factors)) is None:
        return None
    problem = problem_in(space, constraints, correlation)
    return problem if problem.ties_values or factors is not None else None


def make_request(
    method: Any,
    n: Any,
    p: Any,
    seed: Any,
    keywords: Mapping[str, Any],
    within: limits.Limits = limits.LIBRARY,
    problem: Problem | None = None,
) -> Request:
    """Check everything that can be checked before work starts."""
    chosen = as_method(method)
    if problem is not None:
        count = len(problem.space.known)
        if p is not None and P.check(p) != count:
            raise DesignError(f"p is {p}, but there are {count} factors.", "p", [{"p": count}])
        p = len(problem.space)
        check_problem(chosen, problem)
    for name, size, word in (("n", n, "runs"), ("p", p, "factors")):
        if size is None:
            raise DesignError(f"Give {name}, the number of {word}.", name)
    n, p, seed = N.check(n), P.check(p), seed_or_drawn(seed)
    within.check_size(n, p)
    options, criterion, budget = checked_keywords(chosen, keywords)
    if problem is not None or options.get("slices") is not None or options.get(WEIGHT.name):
        problem = problem or Problem(unit_space(p))
        problem = replace(problem, n=n, latin=options.get("latin", False), seed=seed)
        if problem.space.aside and len((options.get(START.name) or [[]])[0]) == count:
            constants = [place for place, _ in problem.space.aside]
            options[START.name] = np.delete(options[START.name], constants, axis=1).tolist()
        problem = with_weight(with_slices(problem, options.get("slices")), options.get(WEIGHT.name))
    if problem is not None and problem.restricts_search and chosen.check_problem is not None:
        chosen.check_problem(problem, options)
    else:
        chosen.check(n, p, options)
    request = Request(chosen, n, p, seed, options, problem=problem)
    return request if criterion is None else _with_search(request, criterion, budget)


def checked_keywords(
    method: Method, keywords: Mapping[str, Any]
) -> tuple[dict[str, Any], Criterion | None, dict[str, Any]]:
    """The options, criterion and budget, checked as far as they can be without a size."""
    given = {name: value for name, value in keywords.items() if value is not None}
    criterion = given.pop("criterion", None)
    budget = {o.name: given.pop(o.name) for o in BUDGET_OPTIONS if o.name in given}
    _refuse_strays(method, given, criterion)
    options = resolve(method.options, given, method.key)
    if criterion is None and method.search is not None:
        criterion = method.search.criterion
    if method.search is not None and criterion is not None:
        return options, as_criterion(criterion), resolve(BUDGET_OPTIONS, budget, method.key)
    if criterion is not None or budget:
        name = "criterion" if criterion is not None else next(iter(budget))
        if method.search is not None:
            raise DesignError(f"{method.key} takes {name} only together with a criterion.", name)
        raise DesignError(
            f"{method.key} is not a search, so it takes no {name}. anneal does.", name
        )
    return options, None, {}


def _refuse_strays(method: Method, given: Mapping[str, Any], criterion: Any) -> None:
    own = [option.name for option in method.options]
    for name in given:
        if name in own:
            continue
        if name in (SLICES.name, LATIN.name, WEIGHT.name):
            message = f"{method.key} takes no option {name}. auto, lhs and the swap searches do."
            raise DesignError(message, name, [{"method": "auto"}])
        if name in ("rng", "random_state"):
            raise DesignError(f"designlab calls {name} seed. It takes a Generator too.", name)
        if name == START.name:
            raise DesignError(f"{method.key} takes no start design. auto and anneal do.", name)
        if method.search is None:
            raise unknown(f"{method.key} option", name, own, name)
        goal = as_criterion(
            (method.search.criterion or "phi_p") if criterion is None else criterion
        )
        if name in goal.settings:
            advice = f"write criterion=designlab.criterion({goal.key!r}, {name}=…)"
            raise DesignError(f"{name} is an option of the criterion: {advice}.", name)
        raise unknown(
            f"{method.key} option",
            name,
            [*own, "criterion", *(o.name for o in BUDGET_OPTIONS)],
            name,
        )


def _with_search(request: Request, criterion: Criterion, budget: dict[str, Any]) -> Request:
    method, n, p = request.method, request.n, request.p
    assert method.search is not None
    if method.search.only and criterion.key not in method.search.only:
        raise DesignError(
            f"{method.key} works on {listed(method.search.only)}, not {criterion.key}. "
            "anneal takes any criterion.",
            "criterion",
            [{"criterion": method.search.only[0]}, {"method": "anneal"}],
        )
    criterion.check_size(n, p)
    _check_affordable(criterion, n, p, MIN_AFFORDABLE_STEPS * method.swaps_only)
    if budget["iterations"] and budget["seconds"]:
        raise DesignError("Give iterations or seconds, not both.", "seconds")
    if not budget["iterations"]:
        usual = method.search.default_iterations(n, p, criterion)
        if request.problem is not None and request.problem.restricts_search:
            usual = min(usual, method.search.restricted_iterations(request.problem, criterion))
        budget["iterations"] = 0 if budget["seconds"] else usual
    return replace(request, criterion=criterion, **budget)


def _check_affordable(criterion: Criterion, n: int, p: int, swaps: int) -> None:
    def affordable(candidate: Criterion) -> bool:
        cost = max(candidate.nanoseconds(n, p), swaps * candidate.step_nanoseconds(n, p))
        return candidate.applies(n, p) and cost <= MAX_EVALUATION_SECONDS * 1e9

    if not criterion.has(Trait.FUNCTION) and not affordable(criterion):
        cheaper = [k for k in ("centered_l2", "max_correlation") if affordable(as_criterion(k))]
        advice = f"Search on {cheaper[0]}, or use" if cheaper else "Use"
        raise DesignError(
            f"{criterion.key} is too costly to search on at {n:,} × {p:,}. {advice} sobol or lhs.",
            "criterion",
            [*({"criterion": key} for key in cheaper[:1]), {"method": "sobol"}],
        )
