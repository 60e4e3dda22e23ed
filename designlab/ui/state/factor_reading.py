"""Reading a factor table's file, with the choices that the page offers."""

from dataclasses import replace

from designlab import limits
from designlab.errors import DesignError
from designlab.io import factor_table
from designlab.tables.factor_rows import FactorRows, columns_of, filled_cells
from designlab.tables.factor_sheet import Sheet
from designlab.tables.factor_titles import meaning
from designlab.ui.state.factors import load_rows
from designlab.ui.state.model import Reading, State, clear_controls, said
from designlab.ui.state.uploads import SHOWN_ROWS, dialect_of, excerpt, in_page_words

CHOICES = "factor file:"  # the controls: encoding, decimal, and column0 … for each column


def _looked_at(reading: Reading, sheet: Sheet) -> Reading:
    try:
        columns = columns_of(sheet)
    except DesignError:  # the visitor is told, and settles it from here
        columns = [known[1] if known else "" for known in map(meaning, sheet.titles)]
    rows = [row.cells for row in sheet.below if not row.is_comment]
    width = len(sheet.titles) or min(max(map(len, rows), default=0), len(columns))
    titles = [title or f"column {k + 1}" for k, title in enumerate(sheet.titles or [""] * width)]
    padded = ([*cells, *[""] * width][:width] for cells in rows[:SHOWN_ROWS])
    return replace(reading, columns=tuple(columns[:width]), found=excerpt([titles, *padded]))


def attempt(state: State, reading: Reading) -> tuple[Reading, FactorRows | None]:
    data, dialect = reading.file.data, dialect_of(state, CHOICES)
    reading = Reading(reading.file, reading.into)
    try:
        if isinstance(sheet := factor_table.opened(data, dialect, limits.APP), Sheet):
            reading = _looked_at(reading, sheet)
        usual = list(reading.columns)
        chosen = [state.controls.get(f"{CHOICES}column{k}", own) for k, own in enumerate(usual)]
        if twice := [column for column in chosen if column and chosen.count(column) > 1]:
            raise DesignError(f"Two columns hold {twice[0]}. Leave one out.")
        table = factor_table.read_table(data, limits.APP, dialect, chosen * (chosen != usual))
    except DesignError as error:
        advice = " Or say below what each column holds." * (error.field == "header")
        problem = in_page_words(str(error)) + advice * bool(reading.columns)
        return replace(reading, problem=problem), None
    return reading, table


def was_read(state: State, outcome: tuple[Reading, FactorRows | None]) -> State:
    """A file that cannot be read changes nothing."""
    reading, table = outcome
    if table is not None:
        state = load_rows(state, filled_cells(table.rows))
        if table.notes:
            notes = in_page_words(" ".join(table.notes))
            state = said(state, "warning", f"{reading.file.name}: {notes}")
    return replace(state, factor_reading=reading if reading.columns or reading.problem else None)


def forget_factor_file(state: State) -> State:
    return replace(clear_controls(state, CHOICES), factor_reading=None)
