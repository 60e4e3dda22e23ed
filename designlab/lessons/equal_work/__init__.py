"""Lesson 3: best-of-N against annealing."""
