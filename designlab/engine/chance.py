"""Random numbers inside kernels: Steele, Lea and Flood's SplitMix64, on a one-word state."""

import numpy as np
from numpy.typing import NDArray

from designlab import jit

State = NDArray[np.uint64]
_U = np.uint64


def new_state(rng: np.random.Generator) -> State:
    return rng.bit_generator.random_raw(1)


@jit.lean
def _bits(state: State) -> np.uint64:
    state[0] += _U(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> _U(27))) * _U(0x94D049BB133111EB)
    return z ^ (z >> _U(31))


@jit.lean
def below(state: State, bound: int) -> int:
    """A whole number in [0, bound), for a bound under 2³²."""
    return np.int64(((_bits(state) >> _U(32)) * _U(bound)) >> _U(32))  # type: ignore[return-value]


@jit.lean
def uniform(state: State) -> float:
    """A number in (0, 1)."""
    return (float(np.int64(_bits(state) >> _U(12))) + 0.5) * 2.0**-52
