"""Searches that improve a design under a criterion."""
