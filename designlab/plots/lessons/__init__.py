"""The lessons' pictures. Each has `figures` by title, and a `show` that updates them in place."""
