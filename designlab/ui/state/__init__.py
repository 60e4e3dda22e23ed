"""A tab's one immutable state, and the pure functions that change it."""
