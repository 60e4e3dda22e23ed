"""Upload a design, and ask about whatever is ambiguous."""

from designlab.ui.making import bytes_to_read
from designlab.ui.state.model import Reading, State
from designlab.ui.state.reading import (
    CHOICES,
    attempt,
    forget_file,
    ranges_offered,
    uses_factors,
    was_read,
)
from designlab.ui.tab import Errand, Tab
from designlab.ui.widgets.controls import button
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, notice, tag


class Importer:
    def __init__(self, tab: Tab) -> None:
        self._tab = tab

    def on_upload_design(self, into: str, *offer: str) -> None:
        fresh = forget_file(self._tab.state)
        self._tab.upload(
            offer,
            lambda file: attempt(fresh, Reading(file, into)),
            lambda state, found: was_read(forget_file(state), found),
        )

    def on_read_again(self) -> None:
        state = self._tab.state
        if (reading := state.reading) is not None:
            label, need = f"Reading {reading.file.name}", bytes_to_read(len(reading.file.data))
            self._tab.errand = Errand(label, lambda: attempt(state, reading), was_read, need)


def questions(state: State, into: str) -> Html:
    """What went wrong with the last file, and the ways to read it."""
    reading = state.reading
    if reading is None or reading.into != into:
        return Html()
    form, name = Form(state.controls, CHOICES), reading.file.name
    if reading.columns:
        columns = dict(enumerate(reading.columns))
        if state.plan.rows:
            form.switch("alone", "Read it without my factors")
        form.menu("ranges", "The values are", ranges_offered(state), "", fixed=False)
        if uses_factors(state):
            options = {"": "By its name"} | {str(k): title for k, title in columns.items()}
            for k, row in enumerate(state.plan.rows):
                form.menu(f"column{k}", f"Column for {row.get('name', '')}", options, "", False)
        else:
            form.add(tag("span.soft", "Columns that are factors:"))
            form.ticks("columns", "Columns that are factors", columns, columns, folded=False)
        form.add(button("Read it", "read_again", kind="main", once=True))
    choices = tag("div.controls", form.html, button("Dismiss", "forget_file", kind="plain"))
    if reading.problem:
        return tag("div.card", notice(f"{name}: {reading.problem}", "error"), choices)
    return tag("details.card", tag("summary", f"Read {name} in another way"), choices)
