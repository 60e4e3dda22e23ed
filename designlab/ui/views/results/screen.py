"""The view itself: the verdict, the next runs, and where its parts stand."""

from dataclasses import replace
from functools import partial
from typing import Any

from designlab import limits
from designlab.design import Design, without_constants
from designlab.emulation.emulator import Emulator
from designlab.emulation.fitting import emulator_of
from designlab.emulation.next_runs import next_runs
from designlab.errors import counted
from designlab.factors import borehole
from designlab.plots.emulator import predicted_against_actual
from designlab.run.extension import ADD
from designlab.run.request import SEED
from designlab.ui.server.memory import bytes_to_emulate
from designlab.ui.state import results
from designlab.ui.state.model import State, set_control
from designlab.ui.state.runs import finished
from designlab.ui.tab import Errand, Tab
from designlab.ui.views import chrome
from designlab.ui.views.importer import questions
from designlab.ui.views.matrix import Matrix
from designlab.ui.views.results.contours import Contours
from designlab.ui.views.results.findings import FindingsPart, findings_of
from designlab.ui.views.results.intake import Intake
from designlab.ui.views.view import name_of
from designlab.ui.widgets.controls import button, entry, upload
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, join, notice, soft, tag

_TO_ADD = "results:add"
_IN_THE_MATRIX = 4  # the factors that matter most
_COUNT = replace(ADD, name=ADD.title, high=limits.MAX_NEXT_RUNS)
_GUIDED = "Where they most reduce the emulator's uncertainty"
_VALIDATING = "In the design's gaps. They test the emulator, and are kept out of its fit"
_EXAMPLE = "This example has its own simulator. Press “Run the borehole simulator”."
_HOW = (
    "Export the design, run your simulator, and bring back a table: a column named run, and one "
    "for each response. It may come in parts. Leave a cell empty while its run is pending, and "
    "write failed if it failed."
)


def _check_plot(fit: Emulator) -> Any:
    own, check = fit.leave_one_out, fit.validation
    return predicted_against_actual(fit.response, [own] if check.kind == own.kind else [own, check])


class Results(Intake):
    uses_sidebar = False

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._matrix, self._findings = Matrix(self), FindingsPart(self)
        self._contours = Contours(self)
        self._fit: tuple[Design, Emulator] | None = None
        self._usual = list(range(_IN_THE_MATRIX))

    def heading(self) -> Html:
        made = self.state.final
        if made is None or not (found := made.design.table.results).names:
            return super().heading()
        checks = int(made.design.table.validation.sum())
        kept = f" {checks:,} of the runs {'are' if checks > 1 else 'is'} for validation." * bool(
            checks
        )
        return join(tag("h1", name_of(made)), soft(f"Results: {found.summary}.{kept}"))

    def _response(self, form: Form, design: Design) -> int:
        names = dict(enumerate(design.table.results.names, 1))
        return form.menu("response", "Response", names, 1, fixed=False) - 1 if len(names) > 1 else 0

    def on_next_runs(self, kind: str) -> None:
        design, guide = finished(self.state)[0].design, None
        count = _COUNT.parse(self.state.controls.get(_TO_ADD, str(ADD.default)))
        if kind == "guided":
            names = design.table.results.names
            guide = names[self._response(self.form(), design)] if names else ""
        known = self._fit[1] if self._fit and self._fit[0] is design else None
        fit = known if known and known.response == guide else guide
        seed = (SEED.parse(self.state.plan.keys["seed"]) or 0) % 10**9 + design.n

        def added(state: State, longer: Design) -> State:
            runs = counted(count, f"{kind} run")
            words = f"Added {runs}, pending until you bring results."
            notes = list(longer.warnings)
            return results.taken(state, f"adding {runs}", longer, words, notes)

        work = partial(next_runs, design, count, fit, seed, within=limits.APP)
        self.tab.errand = Errand("Choosing the runs", work, added, bytes_to_emulate(design.n, True))

    def on_export_pending(self) -> State:
        return set_control(set_control(self.state, "export:runs", "pending"), "export:open", "true")

    def render(self) -> Any:
        made = self.state.final
        elsewhere = tag(
            "div.controls",
            button("Borehole example", "load_example", once=True),
            upload("Open a study", "upload_design", "plan"),
            soft("The borehole example has its own simulator, and needs no files."),
        )
        opened = tag("div.questions", questions(self.state, "plan"))
        if made is None:
            refused = tag("div.notices", chrome.no_design(self.state))
            return refused, opened, self.without_design(), None if self.state.wanted else elsewhere
        design = made.design
        if not design.table.results.names:
            is_example = borehole.can_simulate(design.factors)
            words = _EXAMPLE if is_example else _HOW
            how = tag("div.card.how", tag("h2", "No results yet"), tag("p", words))
            if is_example:
                return self.intake(design), opened, how
            export = button("Export the design", "export")
            return self.intake(design), opened, how, tag("div.controls", export), elsewhere
        return self.intake(design), opened, self._study(design)

    def _next(self, form: Form, design: Design, can_guide: bool) -> Html:
        count = self.state.controls.get(_TO_ADD, str(ADD.default))
        unready = not can_guide and "true"
        pending = int(design.table.results.pending.sum())
        return tag(
            "div.controls",
            form.html,
            entry(ADD.title, ("set_control", _TO_ADD), count, whole=True, kind="short"),
            button(
                "Add the next runs",
                "next_runs",
                "guided",
                kind="main",
                once=True,
                title=_GUIDED,
                aria_disabled=unready,
            ),
            button("Add validation runs", "next_runs", "validation", once=True, title=_VALIDATING),
            bool(pending) and button(f"Export {counted(pending, 'pending run')}", "export_pending"),
        )

    def _study(self, design: Design) -> Any:
        k = self._response(form := self.form(), design)
        name, varying = design.table.results.names[k], without_constants(design)
        work, size = partial(emulator_of, design, name), bytes_to_emulate(design.n)
        job = self.tab.jobs.need(
            "emulator", (design, name), work, "Fitting the emulator", size, True
        )
        fit = job.value if job.done else None
        self._fit = fit and (design, fit)
        verdict = tag("p.empty", "Fitting the emulator…") if job.busy else None
        if job.error is not None:
            verdict = notice(str(job.error))
        side, below = self._emulated(fit) if fit else (None, None)
        if fit:
            is_sound = fit.has_pattern and fit.validation.grade in ("excellent", "good")
            verdict = notice(tag("b", fit.validation.verdict), "good" if is_sound else "warning")
        side = tag(
            "div.side", tag("div.judged", verdict, fit and soft(" ".join(fit.warnings))), side
        )
        matrix = self._matrix.render(varying, varying, False, None, f"response{k + 1}", self._usual)
        can_guide = fit.has_pattern if fit else job.error is None
        return self._next(form, design, can_guide), tag("div.explore.results", matrix, side), below

    def _emulated(self, fit: Emulator) -> tuple[Any, Any]:
        """What stands beside the scatter matrix, and what below."""
        against = self.figure("Predicted against actual", self.draw(_check_plot, fit))
        found = (
            fit.has_pattern
            and self.need("Finding what matters", findings_of, fit, lasting=True).result
        )
        if not found:
            return tag("div.plots", against), None
        ranked = [effect.axis for effect in found.effects]
        self._usual = [axis.index for axis in ranked[:_IN_THE_MATRIX]]
        below = self._findings.effects(fit.response, found), self._contours.render(fit, ranked)
        return tag("div.plots", against, self._findings.bars(found)), below
