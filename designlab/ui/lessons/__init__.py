"""Lessons for a course."""
