"""Lesson 9: orthogonal is not space-filling."""
