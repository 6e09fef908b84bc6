"""By how much the solvers' figures may be off. All are well within TOLERANCE, which is what the checker allows."""

EPSILON = 1e-7
"""What sums of floating-point numbers may be off by."""
DUST = 1e-5
"""A quantity below this is a solver's noise."""
SLACK = 4e-4
"""Pinned times have been rounded, so they may miss by this much. Twice as much is within the checker's tolerance."""
TIE = 1e-6
"""Objectives that are this close are equal."""
