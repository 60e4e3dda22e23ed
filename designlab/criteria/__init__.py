"""Criteria: a file for each family, with its full values and, beside it, its swap update."""
