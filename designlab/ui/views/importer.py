"""Upload a design or a factor table, show what was read, and ask about whatever is ambiguous."""

from collections.abc import Sequence
from typing import Any

from designlab.io import npy, workbook
from designlab.tables.factor_titles import MEANINGS
from designlab.ui.making import bytes_to_read
from designlab.ui.state import factor_reading
from designlab.ui.state.model import Reading, State
from designlab.ui.state.reading import (
    CHOICES,
    attempt,
    forget_file,
    ranges_offered,
    uses_factors,
    was_read,
)
from designlab.ui.state.uploads import DECIMALS, ENCODINGS, SHOWN_COLUMNS
from designlab.ui.tab import Errand, Tab
from designlab.ui.widgets.controls import button, menu
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, notice, table, tag


class Importer:
    def __init__(self, tab: Tab) -> None:
        self._tab = tab

    def _upload(self, offer: tuple[str, ...], into: str, forget: Any, read: Any, then: Any) -> None:
        fresh = forget(self._tab.state)
        self._tab.upload(
            offer,
            lambda file: read(fresh, Reading(file, into)),
            lambda state, found: then(forget(state), found),
        )

    def _read_again(self, reading: Reading | None, read: Any, then: Any) -> None:
        state = self._tab.state
        if reading is not None:
            label, need = f"Reading {reading.file.name}", bytes_to_read(len(reading.file.data))
            self._tab.errand = Errand(label, lambda: read(state, reading), then, need)

    def on_upload_design(self, into: str, *offer: str) -> None:
        self._upload(offer, into, forget_file, attempt, was_read)

    def on_read_again(self) -> None:
        self._read_again(self._tab.state.reading, attempt, was_read)

    def on_upload_factors(self, *offer: str) -> None:
        steps = factor_reading.attempt, factor_reading.was_read
        self._upload(offer, "factors", factor_reading.forget_factor_file, *steps)

    def on_read_factors_again(self) -> None:
        steps = factor_reading.attempt, factor_reading.was_read
        self._read_again(self._tab.state.factor_reading, *steps)


def _excerpt(title: str, rows: Sequence[Sequence[str]], head: Any = None) -> Html | None:
    if not rows:
        return None
    body = (tag("tr", (tag("td", cell) for cell in row)) for row in rows[1:])
    cells = table(head or (tag("th", cell) for cell in rows[0]), body, title)
    return tag("div.excerpt", tag("span.caption", title), cells)


def _add_dialect(form: Form, reading: Reading) -> None:
    if not reading.file.data.startswith(npy.MAGIC):
        form.menu("decimal", "Decimal mark", DECIMALS, "", fixed=False)
        if not reading.file.data.startswith(workbook.MAGIC):
            form.menu("encoding", "Encoding", ENCODINGS, "", fixed=False)


def _card(reading: Reading, excerpts: Any, form: Form, again: str, forget: str) -> Html:
    name = reading.file.name
    read, dismiss = (
        button("Read it", again, kind="main", once=True),
        button("Dismiss", forget, kind="plain"),
    )
    body = tag("div.excerpts", excerpts), tag("div.controls", form.html, read, dismiss)
    if reading.problem:
        return tag("div.card", notice(f"{name}: {reading.problem}", "error"), body)
    return tag("div.card", tag("h3", f"How {name} was read"), body)


def questions(state: State, into: str) -> Html:
    """What became of the last design file, and the other ways to read it."""
    reading = state.reading
    if reading is None or reading.into != into:
        return Html()
    form = Form(state.controls, CHOICES)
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
    _add_dialect(form, reading)
    excerpts = _excerpt("The file starts", reading.found), _excerpt("Read as", reading.result)
    return _card(reading, excerpts, form, "read_again", "forget_file")


def factor_questions(state: State) -> Html:
    """The same for the last factor table, with a menu over each of its columns."""
    if (reading := state.factor_reading) is None:
        return Html()
    form, head = Form(state.controls, factor_reading.CHOICES), []
    for k, usual in enumerate(reading.columns[:SHOWN_COLUMNS]):
        key = f"{factor_reading.CHOICES}column{k}"
        options = {"": "Left out"} | {column: column for column in (*MEANINGS, usual) if column}
        chosen = state.controls.get(key, usual)
        label = f"{reading.found[0][k]} holds"
        head.append(tag("th", menu(label, ("set_control", key), options, chosen)))
    _add_dialect(form, reading)
    excerpt = _excerpt("The file starts", reading.found, head)
    return _card(reading, excerpt, form, "read_factors_again", "forget_factor_file")
