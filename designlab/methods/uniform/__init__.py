"""Uniform designs: balanced levels, with the lowest discrepancy that can be found."""
