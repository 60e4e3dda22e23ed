"""Lesson 1: swap two runs, and watch the scores move."""
