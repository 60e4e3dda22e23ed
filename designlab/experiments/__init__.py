"""Experiments for lessons and comparisons. They return data, and draw nothing."""
