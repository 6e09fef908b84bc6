"""Simulated annealing on a simpler problem: lots and their order on each line, with no trucks and no clock times.

It tries millions of plans in the time that a model tries a few. The models then make the best one exact.
"""
