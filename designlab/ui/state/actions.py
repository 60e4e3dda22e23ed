"""The changes that the page may ask for by name. Each takes the state and some texts."""

from collections.abc import Callable

from designlab.ui.state import factor_reading, factors, model, reading, runs, search, settings, tray

_CHANGES: tuple[Callable[..., model.State], ...] = (
    *(model.undo, model.redo, model.go, model.set_control, model.clear_controls, model.tick),
    *(model.dismiss, search.stop, search.replay, search.resume),
    *(settings.set_keys, settings.set_purpose, settings.remove_table),
    *(factors.set_cell, factors.add_factor, factors.remove_factor, factors.paste),
    *(
        factors.set_constraints,
        factors.set_correlation,
        factors.load_example,
        factors.plain_factors,
    ),
    *(runs.tick_run, runs.drop_runs, runs.add_runs, reading.forget_file),
    factor_reading.forget_factor_file,
    *(tray.pin, tray.rename, tray.unpin, tray.unpin_chosen, tray.open_chosen),
)
ACTIONS = {change.__name__: change for change in _CHANGES}
