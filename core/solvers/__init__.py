"""Solving: one interface, one package per plant type, and the child process that runs them."""

from core.solvers.child import SolverCrashError, solve_apart
from core.solvers.methods import Method, methods_for, solve
from core.solvers.solution import Options, Solution, Status

__all__ = ["Method", "Options", "Solution", "SolverCrashError", "Status", "methods_for", "solve", "solve_apart"]
