"""Lesson 4: annealing too cold, tuned and too hot."""
