"""An emulator of one response."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from designlab.analysis.region import constraints_of
from designlab.arrays import Floats
from designlab.design import Design
from designlab.emulation import region
from designlab.emulation.inputs import Inputs, values_in
from designlab.emulation.sensitivity import Indices, main_effect, sobol_indices
from designlab.emulation.validation import (
    GRADES,
    Validation,
    q2_words,
)
from designlab.engine.problem import Problem
from designlab.errors import DesignError, counted, listed, shown
from designlab.factors.space import applying, quantiles
from designlab.hints import DesignLike
from designlab.lazy import cached_property
from designlab.lazy_types import DataFrame, Series
from designlab.one_thread import one_thread

if TYPE_CHECKING:
    from designlab.emulation.process import Process

_SAMPLE = 8192
_INDEX_WORK = 1.5e8  # predictions × runs, for the indices


@dataclass(frozen=True, eq=False, repr=False)
class Emulator:
    """A Gaussian process for one response of a design.

    Attributes:
        response: Its name.
        validation: How well it predicts: by the validation runs if enough have results, and
            otherwise by leave-one-out.
        leave_one_out: That check, in either case.
        kernel: "Matérn 5/2" or "Gaussian".
        length_scales: A Series by factor, in ranges of the factor. A long one means little effect.
        noise: The standard deviation of what the factors do not explain.
        warnings: Sentences about anything that may surprise.

    The rest is for designlab's own use.
    """

    response: str
    validation: Validation
    leave_one_out: Validation
    warnings: tuple[str, ...]
    design: Design  # without its constants
    inputs: Inputs
    process: Process
    has_pattern: bool

    @property
    def kernel(self) -> str:
        return self.process.kernel.shape

    @property
    def length_scales(self) -> Series:
        import pandas as pd

        index = pd.Index(self.design.names, name="factor")
        return pd.Series(self.process.kernel.lengths, index, name="length_scale")

    @property
    def noise(self) -> float:
        return float(self.process.scale * self.process.kernel.noise**0.5)

    def __repr__(self) -> str:
        runs = counted(len(self.process.results), "run")
        return f"<Emulator of {self.response}, from {runs}. {self.validation.verdict}>"

    def predict(self, frame: DesignLike | Mapping[str, ArrayLike]) -> DataFrame:
        """The `mean` and `sd` of the response, for each row of physical values.

        `frame` is a DataFrame, a dict of columns or of one run's values, rows or a Design. `sd` is
        that of a new result, and so includes the noise.

        >>> import designlab as dl
        >>> design = dl.generate("lhs", n=20, p=2, seed=1)
        >>> fit = dl.emulate(design.with_results({"y": design.points @ [2, 1]}))
        >>> fit.predict({"x1": [0.5, 0.2], "x2": [0.5, 0.8]})["mean"].round(2).tolist()
        [1.5, 1.2]
        """
        import pandas as pd

        values, index, beyond = values_in(frame, self.design.factors)
        if beyond:
            words = f"Some values of {listed(beyond, 'and')} are beyond the design's ranges"
            warnings.warn(f"{words}, where the emulator has seen nothing.", stacklevel=2)
        if broken := region.broken(constraints_of(self.design), values):
            words = f"Some rows break {listed((shown(text, 70) for text in broken), 'and')}"
            warnings.warn(f"{words}, and the emulator has seen no such runs.", stacklevel=2)
        mean, sd = self.at(values) if len(values) else (np.empty(0), np.empty(0))
        return pd.DataFrame({"mean": mean, "sd": sd}, index=index)

    def sensitivity(self) -> DataFrame:
        """Sobol' indices by factor: its share of the variance alone (`first`), and with others.

        They do not apply to factors that a constraint, correlation or condition ties together.
        Those get NaN and a `UserWarning`, and if all are tied it is a `DesignError`.

        >>> import designlab as dl
        >>> design = dl.generate("lhs", n=20, p=2, seed=1)
        >>> fit = dl.emulate(design.with_results({"y": design.points @ [2, 1]}))
        >>> fit.sensitivity()["first"].round(1).to_dict()
        {'x1': 0.8, 'x2': 0.2}
        """
        import pandas as pd

        found, table = self.indices, np.full((self.design.p, 2), np.nan)
        for columns, *indices in zip(found.sets, found.first, found.total, strict=True):
            table[columns] = indices if len(columns) == 1 else np.nan
        for note in self.index_cautions:
            warnings.warn(note, stacklevel=2)
        return pd.DataFrame(table, pd.Index(self.design.names, name="factor"), ["first", "total"])

    def main_effects(self) -> DataFrame:
        """The mean response along each factor: a row for each `factor` and `value`, with `mean`.

        The effect of a dependent factor includes that of the factors which move with it.

        >>> import designlab as dl
        >>> design = dl.generate("lhs", n=20, p=2, seed=1)
        >>> fit = dl.emulate(design.with_results({"y": design.points @ [2, 1]}))
        >>> fit.main_effects().columns.tolist()
        ['factor', 'value', 'mean']
        """
        import pandas as pd

        rows = [
            (factor.name, cell, mean)
            for k, factor in enumerate(self.design.factors)
            for values, means in [self.main_effect(k)]
            for cell, mean in zip(factor.cells(values), means, strict=True)
        ]
        return pd.DataFrame(rows, columns=["factor", "value", "mean"])

    def at(self, values: Floats) -> tuple[Floats, Floats]:
        with one_thread():
            inputs = self.inputs(values)
            return self.process.mean(inputs), self.process.sd(inputs)

    def _mean_at(self, points: Floats) -> Floats:
        return self.process.mean(self.inputs(quantiles(self.design.factors, points)))

    def check_pattern(self, lacking: str) -> None:
        if not self.has_pattern:
            message = f"No pattern was found in {shown(self.response)}, so {lacking}."
            raise DesignError(message, "response")

    @cached_property
    def _region(self) -> tuple[Floats, list[list[int]]]:
        """A sample of it, and its independent sets of factors."""
        design, rng = self.design, np.random.default_rng(0)
        if (rows := region.table_sample(design, _SAMPLE, rng)) is not None:
            return rows, [list(range(design.p))]
        pairs = tuple(design.correlation.items())
        problem = Problem(design.factors, constraints_of(design), correlation=pairs)
        return region.sample_of(problem, _SAMPLE, rng), region.independent_sets(problem)

    @cached_property
    def indices(self) -> Indices:
        self.check_pattern("there is nothing to share out among the factors")
        sample, sets = self._region
        if len(sets) == 1 < self.design.p:
            raise DesignError(
                "Sobol' indices do not apply, since the factors are dependent: a constraint, "
                "correlation, condition or table of rows ties them together. Main effects still do."
            )
        affordable = _INDEX_WORK / len(self.process.results) / (len(sets) + 2)
        count = 2 ** int(np.clip(np.log2(affordable), 10, np.log2(_SAMPLE)))
        with one_thread():
            centre, scale = self.process.centre, self.process.scale
            return sobol_indices(
                lambda points: (self._mean_at(points) - centre) / scale, sample, sets, count
            )

    @property
    def index_cautions(self) -> list[str]:
        found, names = self.indices, self.design.names
        notes = [
            f"Sobol' indices do not apply to {listed((names[k] for k in columns), 'and')} one by "
            f"one, since they are dependent. Together they have {first:.2f} first-order and "
            f"{total:.2f} total."
            for columns, first, total in zip(found.sets, found.first, found.total, strict=True)
            if len(columns) > 1
        ]
        if (q2 := self.validation.q2) < GRADES["good"]:
            notes.append(
                f"The indices are only as good as the emulator, whose Q² is {q2_words(q2)}."
            )
        return notes

    def is_dependent(self, k: int) -> bool:
        return [k] not in self._region[1]

    def main_effect(self, k: int) -> tuple[Floats, Floats]:
        self.check_pattern("there are no effects to show")
        (sample, sets), space = self._region, self.design.factors
        own = next(columns for columns in sets if k in columns)
        applies = np.ones(len(sample), bool)
        if space[k].when:
            applies = applying(space, quantiles(space, sample))[:, k]
        with one_thread():
            return main_effect(self._mean_at, sample, space[k], k, own, applies)
