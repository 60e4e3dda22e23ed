"""Ways to choose between designs."""
