"""A lesson's experiment is a generator of stages, so that it can be watched and cancelled."""

from collections import deque
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from designlab.design import Design
from designlab.engine.pace import Pace
from designlab.run.request import make_request
from designlab.run.runner import Run

T = TypeVar("T")


@dataclass(frozen=True)
class Stage(Generic[T]):
    share: float  # of the work that is done
    result: T | None = None  # so far; the last stage has all of it


Experiment = Generator[Stage[T], None, None]


def finish(experiment: Experiment[T]) -> T:
    """Run an experiment to its end."""
    result = deque(experiment, maxlen=1)[0].result
    assert result is not None
    return result


def making(
    method: str, n: int, p: int, seed: int, span: tuple[float, float] = (0, 1), **options: Any
) -> Generator[Stage[Any], None, Design]:
    """`generate` for use with ``yield from``. Its stages run over the shares in `span`."""
    for step in Run(make_request(method, n, p, seed, options), Pace(threads=1)).steps():
        yield Stage(span[0] + (span[1] - span[0]) * step.iteration / max(step.total, 1))
    return step.design
