"""The types of the public functions' arguments, for editors and type checkers.

The keys are spelt out so that an editor can complete them. A test holds them to the registries.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.design import Design
from designlab.factors.factor import Factor
from designlab.lazy_types import DataFrame

MethodKey: TypeAlias = Literal[
    "auto",
    "lhs",
    "random",
    "anneal",
    "best_of_n",
    "branch_and_bound",
    "columnwise_pairwise",
    "ese",
    "evop",
    "free_points",
    "genetic",
    "iterated_local_search",
    "particle_swarm",
    "smart_swap",
    "threshold_accepting",
    "factorial_lhs",
    "local_enumeration",
    "periodic",
    "translational_propagation",
    "van_dam",
    "multi_layer",
    "oa_lhs",
    "randomized_oa",
    "strong_oa_lhs",
    "gram_schmidt",
    "nearly_orthogonal_lhs",
    "orthogonal_design",
    "orthogonal_lhs",
    "faure",
    "good_point",
    "halton",
    "niederreiter",
    "niederreiter_xing",
    "sobol",
    "good_lattice",
    "uniform_design",
    "uniform_fractional",
]
CriterionKey: TypeAlias = Literal[
    "maximin",
    "phi_p",
    "audze_eglais",
    "minimax",
    "maximin_2d",
    "maxpro",
    "centered_l2",
    "symmetric_l2",
    "modified_l2",
    "wraparound_l2",
    "mixture_l2",
    "star_l2",
    "star_lp",
    "star",
    "max_correlation",
    "mean_squared_correlation",
    "entropy",
    "imse",
]
RegionScoreKey: TypeAlias = Literal["largest_hole", "energy_distance"]

# Each takes any `str` too, so that a key can come from a variable.
MethodLike: TypeAlias = MethodKey | str
CriterionLike: TypeAlias = (
    CriterionKey | str | Criterion | Callable[[Floats], SupportsFloat] | Mapping[str, object]
)
ScoreLike: TypeAlias = CriterionLike | RegionScoreKey

FilePath: TypeAlias = str | os.PathLike[str]
Seed: TypeAlias = int | np.integer | np.random.Generator
DesignLike: TypeAlias = Design | DataFrame | ArrayLike
TableLike: TypeAlias = FilePath | DesignLike | Mapping[str, ArrayLike]
FactorsLike: TypeAlias = (
    FilePath | DataFrame | Mapping[str, object] | Iterable[Factor | Mapping[str, object]]
)
Constraints: TypeAlias = str | Iterable[str]
CorrelationLike: TypeAlias = (
    FilePath | DataFrame | ArrayLike | Mapping[tuple[str, str], float] | Sequence[str]
)
