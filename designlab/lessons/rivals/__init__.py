"""Lesson 5: maximin, minimax, discrepancy and φ_p."""
