"""Lesson 8: boxes, the worst box, and the error that it bounds."""
