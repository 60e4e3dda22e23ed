"""In many factors, nearly all of a cube is far from its centre."""
