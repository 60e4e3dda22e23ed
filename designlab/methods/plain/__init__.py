"""Sampling with no optimisation."""
