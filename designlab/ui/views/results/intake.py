"""The ways in which results come into the page."""

from typing import Any

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError, counted
from designlab.factors import borehole
from designlab.io.results import attached
from designlab.tables.names import some
from designlab.ui.making import bytes_to_read
from designlab.ui.state import results
from designlab.ui.state.model import ABOUT_THE_DESIGN, State, said, set_control
from designlab.ui.state.plan import File
from designlab.ui.state.runs import finished
from designlab.ui.state.uploads import DECIMALS, ENCODINGS, dialect_of, in_page_words
from designlab.ui.tab import Errand
from designlab.ui.views.view import View
from designlab.ui.widgets.controls import button, text_area, upload
from designlab.ui.widgets.html import Html, join, notice, tag

_OPTIONS, _TYPED = "results:", f"{ABOUT_THE_DESIGN}typed"
_PASTED = "What was pasted"
_HINT = "A column named run, or the factors' columns, and one for each response"

Outcome = tuple[File, Design, tuple[Design, list[str]] | DesignError]


class Intake(View):
    """The part of the view that takes results. A refused file is kept, to be read another way."""

    _refused: tuple[File, Design, DesignError] | None = None

    def _reader(self, replace: bool = False) -> Any:
        design, dialect = finished(self.state)[0].design, dialect_of(self.state, _OPTIONS)

        def read(file: File) -> Outcome:
            try:
                return file, design, attached(design, file.data, None, replace, limits.APP, dialect)
            except DesignError as error:
                return file, design, DesignError(str(error), error.field)

        self._refused = None
        return read

    def _was_read(self, state: State, outcome: Outcome) -> State:
        file, before, found = outcome
        if isinstance(found, DesignError):
            self._refused = file, before, found
            return state
        (design, notes), state = found, set_control(state, _TYPED, "")
        if not (count := results.news_of(before, design)):
            words = [f"{file.name} has no new results.", *map(in_page_words, notes)]
            return said(state, "warning", " ".join(words))
        new = design.table.results.names[len(before.table.results.names) :]
        gave = f"{file.name} gave results for {counted(count, 'run')}."
        gave += f" New: {some(new)}." * bool(new)
        return results.taken(state, "the results", design, gave, notes)

    def _read(self, file: File, replace: bool = False) -> None:
        read, need = self._reader(replace), bytes_to_read(len(file.data))
        self.tab.errand = Errand("Reading the results", lambda: read(file), self._was_read, need)

    def on_upload_results(self, *offer: str) -> None:
        self.tab.upload(offer, self._reader(), self._was_read)

    def on_paste_results(self, text: str | None = None) -> State | None:
        text = self.state.controls.get(_TYPED, "") if text is None else text
        if not text.strip():
            raise DesignError("Paste or type the results first, under a row of names.")
        if self.state.wanted:  # a reload sends a paste again before its design is back
            words = "Your last paste is not attached yet. Press Attach."
            return said(set_control(self.state, _TYPED, text), "warning", words)
        self._read(File(_PASTED, text.encode(errors="replace")))
        return None

    def on_read_results_again(self, replace: str = "") -> None:
        if self._refused is not None:
            self._read(self._refused[0], bool(replace))

    def on_forget_results(self) -> None:
        self._refused = None

    def on_simulate(self) -> State | None:
        design = finished(self.state)[0].design
        count = int(results.awaiting_simulation(design).sum())
        if not count or not borehole.can_simulate(design.factors):
            return None
        words = f"The simulator gave the flow, in m³ a year, for {counted(count, 'run')}."
        return results.taken(self.state, "the simulation", results.simulated(design), words, [])

    def _question(self, design: Design) -> Html | None:
        if self._refused is None or self._refused[1] is not design:
            return None
        file, _, error = self._refused
        form = self.form(_OPTIONS)
        if error.field == "replace":
            form.add(button("Replace them", "read_results_again", "replace", once=True))
        elif error.field in ("decimal", "encoding"):
            form.add(button("Read it again", "read_results_again", once=True))
        form.add(button("Dismiss", "forget_results", kind="plain"))
        return notice(f"{file.name}: {in_page_words(str(error))}", "error", form.html)

    def intake(self, design: Design) -> Html:
        simulate = None
        if borehole.can_simulate(design.factors):
            idle = not results.awaiting_simulation(design).any() and "true"
            words = "Run the borehole simulator"
            simulate = button(words, "simulate", kind="main", once=True, aria_disabled=idle)
        typed, form = self.state.controls.get(_TYPED, ""), self.form(_OPTIONS)
        error = self._refused[2].field if self._refused else None
        if form.switch("options", "File options") or error in ("decimal", "encoding"):
            form.menu("decimal", "Decimal mark", DECIMALS, "", fixed=False)
            form.menu("encoding", "Encoding", ENCODINGS, "", fixed=False)
        box: dict[str, Any] = {"placeholder": "run, lift", "data_paste": ("paste_results",)}
        controls = tag(
            "div.controls.intake",
            simulate,
            upload("Upload results", "upload_results", hint=_HINT),
            tag(
                "div.row.grow",
                text_area("Or paste them here", ("set_control", _TYPED), typed, fewest=1, **box),
                button("Attach", "paste_results", once=True),
            ),
            form.html,
        )
        return join(controls, tag("div.notices", self._question(design)))
