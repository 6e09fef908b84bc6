"""The compiled local search. A plan is a list of items; placing them one by one, each at its earliest, times it."""
