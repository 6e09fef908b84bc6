"""Simulated annealing on a sketch of the plant: lots and their order on each line, without crews or trucks.

It tries millions of plans in the time that a model tries a few. The models then make the best one exact.
"""
