"""Real factors: their distributions, and the constraints between them."""
