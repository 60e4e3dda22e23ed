"""The screens. Each turns the state into HTML and figures, and holds no state of its own."""
