"""Turn a budget in seconds into iterations."""

from collections import deque
from dataclasses import replace
from time import perf_counter

from designlab.engine.pace import Pace
from designlab.limits import MAX_ITERATIONS
from designlab.run import dispatch
from designlab.run.request import Request


def with_iterations(request: Request, pace: Pace) -> Request:
    """The request with a number of iterations that should take its seconds, compiling aside."""
    search = request.method.search
    if request.seconds is None or search is None:
        return request
    seconds, pace = request.seconds / request.legs, Pace(threads=pace.threads)
    if search.iterations_for is not None:
        iterations = search.iterations_for(request.job(pace=pace), seconds)
    else:
        iterations = _by_trial(request, seconds, pace)
    return replace(request, iterations=min(max(iterations, 1), MAX_ITERATIONS), seconds=None)


def _by_trial(request: Request, seconds: float, pace: Pace) -> int:
    def trial(iterations: int) -> tuple[float, int]:
        began = perf_counter()
        steps = dispatch.steps(
            request.method, replace(request, iterations=iterations).job(pace=pace)
        )
        done = deque(steps, maxlen=1)[0].iteration
        return perf_counter() - began, done

    trial(1)  # compiles
    began = perf_counter()
    setup, size = trial(1)[0], 8
    while True:
        elapsed, done = trial(size)
        if done < size:  # it finishes by itself
            return size
        if elapsed - setup > max(min(0.02 * seconds, 0.2), min(setup / 2, 0.2 * seconds)):
            left = seconds - (perf_counter() - began) / request.legs - setup
            return int(size / (elapsed - setup) * max(left, 0.1 * seconds))
        size *= 3
