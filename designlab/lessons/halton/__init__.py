"""Lesson 6: Halton's sequence, digit by digit."""
