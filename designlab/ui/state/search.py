"""How a plan's design arrives, and how its search is stopped, replayed and continued."""

from dataclasses import replace

from designlab.run.runner import Step
from designlab.ui.state.model import Made, Pin, Refusal, State, amended, changed, said, undo
from designlab.ui.state.plan import Plan
from designlab.ui.state.runs import holding

_REPLAY = "the replay"


def at_step(plan: Plan, step: Step, steps: tuple[Step, ...], final: bool) -> Made:
    """`step` is measured against the last of `steps`, which knows of any further rounds."""
    last = steps[-1]
    whole = not last.total or (step._finished and step.iteration == last.iteration)
    request = last.request if whole else replace(last.request, stop_after=step.iteration)
    share, design = 1.0 if whole else step.iteration / last.total, step.design
    return Made(plan, design, None if plan.add else request, final, share, steps, design.warnings)


def _settled(made: Made) -> Made:
    """With a plan that says exactly what came of it, so that a reload gives that again."""
    plan = made.plan
    if plan.add:
        stopped = f" (last batch: {made.caveat})" if made.caveat else ""
        plan = replace(holding(plan, made.design, plan.origin + stopped), rows=plan.rows)
        made = replace(made, share=1.0)
    elif made.request is not None:
        keys = {name: value for name, value in plan.keys.items() if name != "seconds"}
        if "seconds" in plan.keys:
            keys["iterations"] = str(made.request.iterations)
        if made.share < 1:
            keys["stop_after"] = str(made.request.stop_after)
        plan = replace(plan, keys=keys)
    return replace(made, plan=plan, final=True)


def arrived(state: State, made: Made) -> State:
    """A design goes to whatever waits for its plan, and nowhere else."""
    if made.final:
        tray = tuple(
            replace(pin, design=made.design)
            if pin.design is None and pin.plan == made.plan
            else pin
            for pin in state.work.tray
        )
        state = state if tray == state.work.tray else amended(state, replace(state.work, tray=tray))
    if made.plan != state.wanted:
        return state
    made = _settled(made) if made.final else made
    return replace(amended(state, replace(state.work, plan=made.plan)), made=made)


def refused(state: State, refusal: Refusal) -> State:
    for pin in state.work.tray:
        if pin.design is None and pin.plan == refusal.plan:
            tray = tuple(other for other in state.work.tray if other is not pin)
            state = amended(state, replace(state.work, tray=tray))
            state = said(state, "error", f"{pin.name} was not pinned. {refusal.message}")
    return replace(state, refusal=refusal) if refusal.plan == state.wanted else state


def stop(state: State) -> State:
    """Keep the best design so far, or make do with none. So does a pin that waits for it."""
    if state.wanted is None:
        return state
    made, tray = state.latest and _settled(state.latest), []
    for pin in state.work.tray:
        if pin.design is not None or pin.plan != state.plan:
            tray.append(pin)
        elif made is not None:
            name = f"{pin.name} ({made.caveat or 'stopped'})"
            taken = any(other.name == name for other in state.work.tray)
            tray.append(Pin(f"{name} again" if taken else name, made.plan, made.design))
    if made is None:
        return replace(changed(state, "Stop", tray=tuple(tray)), halted=True)
    return replace(changed(state, "Stop", plan=made.plan, tray=tuple(tray)), made=made)


def replay(state: State, index: str) -> State:
    """Take the design at one of the search's steps. Moves in a row are one change."""
    made = state.final
    if made is None or made.request is None or not made.steps:
        return state
    step = made.steps[min(int(index), len(made.steps) - 1)]
    made = _settled(at_step(state.plan.whole, step, made.steps, True))
    if state.past and state.past[-1][0] == _REPLAY:
        state = undo(state)
    return replace(changed(state, _REPLAY, plan=made.plan), made=made, future=())


def another_round(plan: Plan) -> Plan:
    return plan.with_keys(rounds=int(float(plan.keys.get("rounds", 1))) + 1)


def resume(state: State) -> State:
    """Go on with a stopped search, or give a finished one another round."""
    made = state.final
    if made is None:
        return replace(state, halted=False)
    if made.share < 1:
        return changed(state, "Continue", plan=state.plan.whole)
    if made.request is None or made.request.criterion is None:
        return state
    return changed(state, "another round", plan=another_round(state.plan.whole))
