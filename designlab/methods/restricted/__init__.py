"""Designs under a `Setting`: with levels, categories, constraints or runs already made."""
