"""Take a design away: as a file, as the call that rebuilds it, or as pictures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from designlab import limits
from designlab.design import Design, part_of
from designlab.errors import DesignError, listed
from designlab.io.extracts import in_levels
from designlab.io.text import for_excel
from designlab.io.writing import FORMATS, preview
from designlab.results import PENDING
from designlab.run import rebuild
from designlab.ui.making import need_design
from designlab.ui.server.memory import bytes_for
from designlab.ui.state import links
from designlab.ui.state.model import Made, State, said, set_control
from designlab.ui.state.plan import Plan
from designlab.ui.tab import Tab
from designlab.ui.views import chrome
from designlab.ui.views.view import View, name_of
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, join, notice, soft, tag

_OPEN, _OWN = "export:open", "settings"


@dataclass(frozen=True)
class Order:
    """A file to write. Without its design, it waits for that of the settings on screen."""

    made: Made | None
    suffix: str
    unit: bool
    batches: tuple[int, int] | None  # the first and the last
    pending_only: bool = False
    results: bool = False
    levels: bool = False

    @property
    def design(self) -> Design:
        assert self.made is not None
        whole = in_levels(self.made.design) if self.levels else self.made.design
        first, last = self.batches or (0, whole.batches.max())
        chosen = (whole.batches >= first) & (whole.batches <= last)
        chosen &= whole.table.results.pending if self.pending_only else True
        return FORMATS[self.suffix].part_for(part_of(whole, chosen), self.results)

    @property
    def name(self) -> str:
        assert self.made is not None
        stopped = f"-{int(100 * self.made.share)}-percent-done" * (self.made.share < 1)
        stem = "study" if self.suffix == ".json" else "pending" if self.pending_only else "design"
        return f"{stem}{'-levels' * self.levels}{stopped}{self.suffix}"

    def write(self) -> bytes:
        data = FORMATS[self.suffix].write(self.design, self.unit)
        return for_excel(data) if self.suffix in (".csv", ".tsv") else data


def _parts(design: Design) -> dict[str, str]:
    """All runs, the pending ones, each batch with those after it, and each batch alone."""
    batches = sorted(set(design.batches.tolist()))
    last, parts = batches[-1], {"all": "All runs"}
    if design.table.results.names and design.table.results.pending.any():
        parts[PENDING] = "Pending runs"
    parts |= {f"{b}-{last}": f"New runs: batches {b} to {last}" for b in batches[1:-1]}
    parts |= {f"{last}-{last}": f"New runs: batch {last}"} if batches[1:] else {}
    parts |= {f"{b}-{b}": f"Batch {b} alone" for b in batches[:-1]}
    return parts if len(parts) > 1 else {}


def _code(title: str, code: str) -> Html:
    copy = button("Copy", kind="plain", data_copy=True, aria_label=f"Copy {title}")
    return tag("section.code", tag("h3", title), copy, tag("pre", code, tabindex=0))


def _pictures(view: View) -> Html:
    def saver(title: str, kind: str) -> Html:
        name = re.sub(r"\W+", "-", title.lower()).strip("-")
        save = view.figures[title].id, kind, f"{name}.{kind}"
        return button(f"{title} {kind.upper()}", data_save=save)

    buttons = [saver(title, kind) for title in view.placed for kind in ("png", "svg")]
    return join(buttons and [tag("h3", "Pictures of this view"), tag("div.controls", buttons)])


class Export:
    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self._order: Order | None = None  # the download that was asked for
        self._asked: str | None = None  # a click that the next rendering turns into an order
        self._previewed: tuple[Order, Any] | None = None

    def on_export(self) -> State:
        return set_control(self._tab.state, _OPEN, "true")

    def on_download(self, which: str) -> None:
        self._asked = which

    def on_unsend(self) -> None:
        self._tab.transfers.cancel("save")

    def plan_changed(self) -> None:
        if self._order is not None and self._order.made is None:
            self._order = None
            words = "The download was called off, since its design was not finished."
            self._tab.state = said(self._tab.state, "warning", words)

    def render(self, view: View) -> Html:
        body = self._dialog(view) if self._tab.state.controls.get(_OPEN) else None
        self._asked = None
        self._serve()
        if body is None:
            self._previewed = None
            return Html()
        close = button("×", "clear_controls", "export:", kind="plain", aria_label="Close")
        title = tag("div.title", tag("h2", "Export"), chrome.activity(self._tab), close)
        kind, words = self._tab.state.notice or ("", "")
        told = kind in ("warning", "error") and notice(words, kind)
        return join(title, tag("div.notices", told), body, _pictures(view))

    def _serve(self) -> None:
        tab, order = self._tab, self._order
        if order is not None and order.made is None:
            waiting = tab.state.final or tab.state.wanted
            self._order = order = replace(order, made=tab.state.final) if waiting else None
        if order is None or order.made is None:
            return
        size = bytes_for(order.made.design.n, order.made.design.p, pairs=False)
        size *= 2 if order.suffix == ".xlsx" else 1  # its writer holds 200 bytes for each cell
        job = tab.jobs.need("download", order, order.write, f"Writing {order.name}", size)
        if job.done:
            tab.transfers.send("save", order.name, [memoryview(job.value)])
            if len(job.value) > limits.APP.file_bytes:
                words = (
                    f"{order.name} has {len(job.value) / 2**20:,.1f} MiB, and the app opens files "
                    f"of up to {limits.APP.file_bytes >> 20} MiB. The library can read it."
                )
                tab.state = said(tab.state, "warning", words)
        elif job.error is not None:
            tab.state = said(tab.state, "error", str(job.error))
        if not job.busy:
            self._order = None
            tab.jobs.forget("download")

    def _subject(self, view: View, form: Form) -> tuple[str, Plan]:
        """The design to export, of the settings', the view's own and the tray's."""
        state = self._tab.state
        subjects = {_OWN: ("", state.plan)}
        subjects |= {f"pin-{k}": (pin.name, pin.plan) for k, pin in enumerate(state.work.tray)}
        if own := view.design_to_export():
            subjects = {"view": own} | {k: one for k, one in subjects.items() if one != own}
        if len(subjects) == 1:
            return subjects[_OWN]
        titles = {key: name or "The design of the settings" for key, (name, _) in subjects.items()}
        return subjects[form.menu("design", "Design", titles, next(iter(subjects)), fixed=False)]

    def _dialog(self, view: View) -> Html:
        state, form = self._tab.state, Form(self._tab.state.controls, "export:")
        name, plan = self._subject(view, form)
        made, is_own = state.latest, not name
        if not is_own:
            found = need_design(self._tab.jobs, "export", state, plan, f"Making {name}").value
            made = found if isinstance(found, Made) and found.final else None
        elif made is None and state.wanted is None:
            return join(tag("div.controls", form.html), tag("div", chrome.no_design(state)))
        formats = {suffix: f"{kind.title} ({suffix})" for suffix, kind in FORMATS.items()}
        order = Order(made, form.menu("format", "Format", formats, ".csv"), False, None)
        if order.suffix != ".json":
            kinds = {"physical": "Physical"} if plan.rows else {}
            kinds |= {"unit": "Unit cube", "levels": "Whole-number levels"}
            kind = form.menu("values", "Values", kinds, next(iter(kinds)), fixed=False)
            order = replace(order, unit=kind == "unit" and bool(plan.rows), levels=kind == "levels")
        if order.suffix != ".json" and made and (parts := _parts(made.design)):
            first, _, last = form.menu("runs", "Runs", parts, "all", fixed=False).partition("-")
            order = replace(order, batches=(int(first), int(last)) if last else None)
            order = replace(order, pending_only=first == PENDING)
        if made and made.design.table.results.names and not FORMATS[order.suffix].is_record:
            order = replace(order, results=form.switch("results", "With results"))
        final = made is not None and made.final
        if self._asked and self._order is None and (made or is_own):
            self._order = order if final or self._asked == "now" else replace(order, made=None)
        words = "Download" if final else "Download when it is finished"
        unready = not (made or is_own) and "true"
        form.add(button(words, "download", "final", kind="main", once=True, aria_disabled=unready))
        if made is not None and not final and made.caveat:
            form.add(button(f"Download the {made.caveat}", "download", "now", once=True))
        heading = name_of(made) if made and final else f"{plan.title}: still being made"
        waits = self._order is not None and self._order.made is None
        return join(
            tag("p.subject", f"{name}. " if name not in ("", plan.title) else "", heading),
            tag("div.controls", form.html),
            tag("div.notices", waits and notice("It will be saved when it is finished.", "good")),
            tag("div", self._details(made, order) if made and final else None),
        )

    def _details(self, made: Made, order: Order) -> Iterator[Any]:
        if made.caveat:
            yield notice(f"The search was stopped: this is the {made.caveat}.")
        yield map(notice, made.warnings)
        if self._previewed is None or self._previewed[0] != order:
            try:
                design = order.design
                cautions = map(notice, FORMATS[order.suffix].cautions(design, order.unit))
                start = tag("pre.preview", preview(design, order.suffix, order.unit, 5), tabindex=0)
                self._previewed = order, join(*cautions, start)
            except DesignError as error:
                self._previewed = order, notice(str(error), "error")
        yield self._previewed[1]
        if (request := made.request) is None:
            yield soft("To come back to this design, download it as a study file.")
            return
        files = {option: file.name for option, file in made.plan.tables.items()}
        levels = "\nlevels = design.levels()" * order.levels
        flag = " --levels" * order.levels + " --unit" * order.unit
        yield _code("Python", rebuild.python_call(request, files) + levels)
        yield _code("Command line", rebuild.command_line(request, files) + flag)
        if missing := rebuild.needs_files(request):
            table = " Download factors.csv under Factors." * ("factors" in missing)
            yield soft(f"A link cannot carry the {listed(missing)}, but a study file does.{table}")
        else:
            state = self._tab.state
            view = links.view_keys(state) if state.place["view"] != "lessons" else {}
            query = urlencode(view | rebuild.url_keys(request), safe=",")
            yield _code("Link", f"{self._tab.url}?{query}")
