"""The methods for `process` plants."""

from core.solvers.methods import Method

METHODS: dict[str, Method] = {}
