"""Lesson 7: build a net, and break it."""
