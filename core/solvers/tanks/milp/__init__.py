"""The mixed-integer model of Kopanos (thesis, chapter 5), over several weeks as in Wari and Zhu."""

from core.solvers.tanks.milp.method import solve

__all__ = ["solve"]
