"""Designs built on orthogonal arrays."""
