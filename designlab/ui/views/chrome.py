"""What stands around every view: the header, the work under way, and messages."""

from collections.abc import Iterator
from time import monotonic

from designlab import jit
from designlab.errors import counted
from designlab.ui.server.jobs import Job
from designlab.ui.state.model import VIEWS, State
from designlab.ui.state.settings import IN_THE_EDITOR, fix_label
from designlab.ui.tab import Tab
from designlab.ui.widgets.controls import button, links
from designlab.ui.widgets.html import Html, join, notice, tag

COMPILING = "Compiling for this computer, the first time only"
_SILENT_SECONDS = 0.4  # after which work with nothing to show says why
_LONG_SECONDS = 3.0
_ICONS = {
    "undo": "M9 14 4 9l5-5M4 9h10.5a5.5 5.5 0 0 1 0 11H11",
    "redo": "m15 14 5-5-5-5M20 9H9.5a5.5 5.5 0 0 0 0 11H13",
    "export": "M12 4v11m-5-5 5 5 5-5M5 20h14",
    "theme": "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 0v18M15 4v16M18 6v12",
}


def _icon(name: str) -> Html:
    return tag("svg.icon", tag("path", d=_ICONS[name]), viewBox="0 0 24 24", aria_hidden="true")


def header(state: State) -> Html:
    steps = (
        button(
            [_icon(name), tag("span.word", name.capitalize())],
            name,
            aria_label=name.capitalize(),
            title=f"{name.capitalize()} {stack[-1][0]}" if stack else None,
            aria_disabled=not stack and "true",
        )
        for name, stack in (("undo", state.past), ("redo", state.future))
    )
    theme = "set_control", "theme", "light" if state.theme == "dark" else "dark"
    return join(
        tag("a.brand", "designlab", href="?view=explore", data_do=("go", "view", "explore")),
        links("view", VIEWS, state.place["view"]),
        tag(
            "div.actions",
            steps,
            button([_icon("export"), "Export"], "export", kind="outlined"),
            button(_icon("theme"), *theme, aria_label="Toggle theme", title="Toggle theme"),
        ),
    )


def progress_words(tab: Tab, job: Job) -> str:
    seconds = monotonic() - job.began
    ahead = tab.jobs.worker.memory.ahead_of(job.task)
    if ahead is not None and seconds > _SILENT_SECONDS:
        behind = f"behind {counted(ahead, 'large job')}" if ahead else "for memory"
        return f"{job.label}: queued {behind} on this server"
    if not job.share and seconds > _SILENT_SECONDS and jit.is_compiling():
        return COMPILING
    if job.share >= 0.01 or seconds < _LONG_SECONDS:
        return f"{job.label}: {int(100 * job.share)}%" if job.share else f"{job.label}…"
    return f"{job.label}: {seconds:.0f} s so far"


def activity(tab: Tab) -> Html:
    """The first piece of work that is under way, with Stop."""
    jobs = {slot: job for slot, job in tab.jobs.needed.items() if job.label}
    busy = [(slot, job) for slot, job in jobs.items() if job.busy and not job.task.paused]
    if busy:
        slot, job = busy[0]
        waiting = [pin.name for pin in tab.state.work.tray if pin.design is None]
        stops = {"design": ("stop",), "pins": ("unpin", *waiting)}
        return tag(
            "div.activity",
            tag("span", progress_words(tab, job)),
            tag("progress", value=f"{job.share:.2f}" if job.share else None, aria_label=job.label),
            tab.restored and button("Stop", *stops.get(slot, ("stop_job", slot))),
        )
    if tab.transfers.bytes_for("save"):
        meter = tag("progress", value=f"{tab.transfers.sent:.2f}", aria_label="Sending")
        return tag("div.activity", tag("span", "Sending the file"), meter, button("Stop", "unsend"))
    for slot, job in jobs.items():
        if job.stopped:
            words = f"{job.label}: stopped at {int(100 * job.share)}%"
            return tag("div.stopped", tag("span", words), button("Run again", "run_job", slot))
    return Html()


def no_design(state: State) -> Iterator[Html]:
    """Why the settings on screen have no design, if they will get none as they are."""
    undo = state.past and button("Undo", "undo", kind="plain")
    if (refusal := state.refusal) is not None:
        fixes = [
            button(fix_label(state.plan, fix), "fix", k) for k, fix in enumerate(refusal.fixes)
        ]
        if refusal.field == "held":
            fixes = [button("Replace them with a new design", "set_keys")]
        elif refusal.field in IN_THE_EDITOR and state.scope != "factors":
            fixes.append(button("Open Factors", "go", "view", "factors"))
        yield notice(refusal.message, "error", fixes, undo)
    elif state.halted and state.final is None:
        yield notice("Stopped before there was a design.", "warning", button("Continue", "resume"))


def status(tab: Tab, heading: Html, about_the_design: bool = False) -> Html:
    state = tab.state
    notices = list(no_design(state)) if about_the_design else []
    if state.notice is not None:
        kind, words = state.notice
        offer = button("Bring it back", "undo") if kind == "undo" else None
        close = button("×", "dismiss", kind="plain", aria_label="Dismiss")
        notices.append(notice(words, "good" if offer else kind, offer, close))
    title = tag("div.title", tag("div.heading", heading), activity(tab))
    return join(title, tag("div.notices", notices))
