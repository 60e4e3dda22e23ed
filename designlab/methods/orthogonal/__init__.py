"""Designs whose factors are uncorrelated, exactly or nearly (Lin & Tang, 19.2.4 and 19.3.1).

Matrices here hold doubled centred levels, 1 − s, 3 − s, … s − 1, so that all sums are integers.
"""
