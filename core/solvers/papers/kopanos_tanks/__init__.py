"""The mixed-integer model of Kopanos (thesis, chapter 5), over several weeks as in Wari and Zhu."""

from core.solvers.papers.kopanos_tanks.method import solve

__all__ = ["solve"]
