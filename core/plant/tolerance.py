"""The one tolerance of the rules."""

TOLERANCE = 1e-3
"""Times and quantities this close are equal."""
