"""Changes to the designs that are set aside to compare."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from designlab import limits
from designlab.errors import DesignError, shown
from designlab.ui.state.model import ABOUT_THE_DESIGN, Pin, State, changed, go, said, set_control
from designlab.ui.state.plan import Plan

CHOSEN = f"{ABOUT_THE_DESIGN}pin"  # the control that holds the highlighted design's name


def chosen_pin(state: State) -> Pin | None:
    return next((pin for pin in state.work.tray if pin.name == state.controls.get(CHOSEN)), None)


def with_pins(state: State, what: str, pins: Iterable[Pin]) -> State:
    """Add those that are not there yet. A name that is taken gets a number."""
    tray = list(state.work.tray)
    for pin in pins:
        if any(other.plan == pin.plan for other in tray):
            continue
        values = sum(math.prod(one.plan.size) for one in (*tray, pin))
        if len(tray) >= limits.MAX_TRAY_DESIGNS or values > limits.MAX_TRAY_VALUES:
            state = said(
                state,
                "error",
                f"{pin.name} was not pinned. The tray holds {limits.MAX_TRAY_DESIGNS} designs, "
                f"with {limits.MAX_TRAY_VALUES:,} values between them. Remove one first.",
            )
            break
        name, taken = pin.name[: limits.MAX_NAME_LENGTH], {other.name for other in tray}
        numbered = (f"{name} ({k})" if k > 1 else name for k in count(1))
        tray.append(replace(pin, name=next(free for free in numbered if free not in taken)))
    return changed(state, what, tray=tuple(tray))


def pin(state: State) -> State:
    """Pin the design for the settings on screen. If it is still being made, it follows."""
    plan, made = state.plan, state.final
    if state.refusal is not None:
        raise DesignError("These settings give no design, so nothing was pinned.")
    if same := [other.name for other in state.work.tray if other.plan == plan]:
        return said(state, "good", f"This design is in the tray already, as {shown(same[0], 80)}.")
    stopped = (made and made.caveat) or ("stop_after" in plan.keys and "stopped early")
    name = f"{plan.title} ({stopped})" if stopped else plan.title
    return with_pins(state, "the pin", [Pin(name, plan, made.design if made else None)])


def rename(state: State, old: str, typed: str) -> State:
    new = typed.strip()[: limits.MAX_NAME_LENGTH]
    if not new or (new != old and any(pin.name == new for pin in state.work.tray)):
        raise DesignError(f"The name {shown(new)} is taken." if new else "Give it a name.")
    tray = tuple(replace(pin, name=new) if pin.name == old else pin for pin in state.work.tray)
    return set_control(changed(state, "the new name", tray=tray), CHOSEN, new)


def unpin(state: State, *names: str) -> State:
    tray = tuple(pin for pin in state.work.tray if pin.name not in names)
    return changed(state, "the removal from the tray", tray=tray)


def explore(state: State, plan: Plan, what: str) -> State:
    return go(changed(state, f"opening {what}", plan=plan), "view", "explore")


def unpin_chosen(state: State) -> State:
    return unpin(state, state.controls.get(CHOSEN, ""))


def open_chosen(state: State) -> State:
    chosen = chosen_pin(state)
    return state if chosen is None else explore(state, chosen.plan, chosen.name)
