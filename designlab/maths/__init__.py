"""Number theory and combinatorics that constructions are built from."""
