"""How a plan's design arrives, and how its search is stopped, replayed and continued."""

from dataclasses import replace

from designlab.run.runner import Step
from designlab.ui.state.model import Made, Refusal, State, amended, changed, said
from designlab.ui.state.plan import Plan
from designlab.ui.state.runs import holding


def at_step(plan: Plan, step: Step, steps: tuple[Step, ...], final: bool) -> Made:
    share = 1.0 if step._finished or not step.total else step.iteration / step.total
    request = step._rebuild if plan.held is None else None
    return Made(plan, step.design, request, final, share, steps, step.design.warnings)


def _settled(state: State, made: Made) -> State:
    """Make the plan say exactly what came of it, so that it gives that again after a reload."""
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
    state = amended(state, replace(state.work, plan=plan))
    return replace(state, made=replace(made, plan=plan, final=True))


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
    return _settled(state, made) if made.final else replace(state, made=made)


def refused(state: State, refusal: Refusal) -> State:
    for pin in state.work.tray:
        if pin.design is None and pin.plan == refusal.plan:
            tray = tuple(other for other in state.work.tray if other is not pin)
            state = amended(state, replace(state.work, tray=tray))
            state = said(state, "error", f"{pin.name} was not pinned. {refusal.message}")
    return replace(state, refusal=refusal) if refusal.plan == state.wanted else state


def stop(state: State) -> State:
    """Keep the best design so far, or make do with none."""
    if state.wanted is None:
        return state
    return _settled(state, state.latest) if state.latest else replace(state, halted=True)


def replay(state: State, index: str) -> State:
    """Take the design at one of the search's steps."""
    made = state.final
    if made is None or made.request is None or not made.steps:
        return state
    step = made.steps[min(int(index), len(made.steps) - 1)]
    return _settled(state, at_step(state.plan.whole, step, made.steps, True))


def another_round(plan: Plan) -> Plan:
    return plan.with_keys(rounds=int(float(plan.keys.get("rounds", 1))) + 1)


def resume(state: State) -> State:
    """Go on with a stopped search, or give a finished one another round."""
    made = state.final
    if made is None:
        return replace(state, halted=False)
    if made.share < 1:
        return amended(state, replace(state.work, plan=state.plan.whole))
    if made.request is None or made.request.criterion is None:
        return state
    return changed(state, "another round", plan=another_round(state.plan.whole))
