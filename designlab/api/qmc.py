"""Any method as a SciPy engine. Importing SciPy's statistics is slow, so this is imported late."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.stats import qmc

from designlab import limits
from designlab.api.inputs import given_table, warn
from designlab.arrays import Floats
from designlab.engine.pace import Pace
from designlab.errors import DesignError
from designlab.maths.cells import cells_of, is_latin, place
from designlab.methods.registry import as_method
from designlab.options import Integer, Table
from designlab.run.request import checked_keywords, make_request, seed_or_drawn
from designlab.run.runner import Run

_DIMENSIONS = Integer("d", None, "The number of dimensions.", low=1, high=limits.LIBRARY.factors)
_COUNT = Integer("n", 1, "The number of points.", low=0)
_EXPONENT = Integer("m", 0, "The logarithm of the number of points.", low=0, high=62)
_NOT_UNIFORM = ("factors", "constraints", "correlation", "weight")


def _shifted(points: Floats, rng: np.random.Generator, keep_latin: bool) -> Floats:
    """Moved round the torus at random, which makes each point uniform (Cranley and Patterson)."""
    n, d = points.shape
    if keep_latin and is_latin(points):
        return place((cells_of(points, n) + rng.integers(n, size=d)) % n, n, rng)
    return (points + rng.random(d)) % 1


class Engine(qmc.QMCEngine):
    """What `designlab.engine` returns. `seed` is the integer that was given or drawn."""

    def __init__(
        self,
        d: int,
        *,
        method: str,
        options: Mapping[str, Any],
        seed: Any = None,
        unbiased: bool = False,
    ) -> None:
        chosen, self._key, self._unbiased = as_method(method), method, unbiased
        given = {name: value for name, value in options.items() if value is not None}
        for name in (name for name in _NOT_UNIFORM if name in given):
            message = f"An engine fills the unit cube evenly, so it takes no {name}. generate does."
            raise DesignError(message, name)
        for name in sorted(given.keys() & {"n", "p"}):
            raise DesignError(f"An engine takes no {name}: give d, and call random(n).", name)
        if "scramble" in (option.name for option in chosen.options):
            given.setdefault("scramble", True)  # as in SciPy, whose callers cannot take a 0
        tables = (o for o in chosen.options if isinstance(o, Table) and o.name in given)
        self._options = given | {o.name: given_table(o, given[o.name], None) for o in tables}
        self._settings, criterion, _ = checked_keywords(chosen, self._options)
        self._is_search = criterion is not None
        self.seed = seed_or_drawn(seed)
        super().__init__(_DIMENSIONS.check(0 if d is None else d), rng=self.seed)
        # qmc_quad calls the class with these and a seed, for each of its further estimates.
        again = {"method": method, "options": self._options, "unbiased": True}
        self._init_quad = {"d": self.d, **again}

    def __repr__(self) -> str:
        return f"<Engine: {self._key}, d={self.d}, seed={self.seed}>"

    def _random(self, n: int = 1, *, workers: int = 1) -> Floats:
        if not (n := _COUNT.check(n)):
            return np.empty((0, self.d))
        method, options, seed = as_method(self._key), dict(self._options), self.seed
        rng = np.random.default_rng((seed, self.num_generated, 1))
        if method.continues:
            options["skip"] = self._settings["skip"] + self.num_generated
        elif self.num_generated:
            seed = seed_or_drawn(rng)
        scrambles = self._unbiased and "scramble" in self._settings
        options |= {"scramble": True} if scrambles else {}
        if n == 1 and self._is_search:  # there is nothing to spread
            return rng.random((1, self.d))
        design = Run(make_request(method.key, n, self.d, seed, options), Pace(seconds=0.1)).finish()
        if not (self.num_generated or self._unbiased):
            warn(design.warnings)
        if self._unbiased and not scrambles:
            return _shifted(design.points, rng, "centered" in self._settings)
        return design.points.copy()

    def random_base2(self, m: int) -> Floats:
        """2^m points, as SciPy's `Sobol` gives."""
        return self.random(2 ** _EXPONENT.check(m))

    def fast_forward(self, n: int) -> "Engine":
        """Go on as if `random(n)` had been called, without making those points."""
        self.num_generated += _COUNT.check(n)
        return self
