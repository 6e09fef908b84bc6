"""PuLP models on HiGHS, with what PuLP's own link lacks: warm starts, Stop, live plans, and HiGHS's own verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import highspy
import numpy as np
import pulp

from core.solvers.search import Search

Variable = Any
"""A pulp.LpVariable; PuLP has no type annotations."""
Expression = Any
"""A number, a variable or a pulp.LpAffineExpression."""


def is_fixed(term: Expression) -> bool:
    return isinstance(term, int | float)


@dataclass(frozen=True, slots=True)
class Values:
    """One solution: `values[x]` is the value of a variable or an expression."""

    columns: Mapping[str, int]
    numbers: list[float]

    def __getitem__(self, term: Expression) -> float:
        if isinstance(term, pulp.LpVariable):
            return self.numbers[self.columns[term.name]]
        if isinstance(term, pulp.LpAffineExpression):
            return term.constant + sum(factor * self[variable] for variable, factor in term.items())
        return term

    def chosen(self, binary: Expression) -> bool:
        return self[binary] > 0.5


@dataclass(frozen=True, slots=True)
class Outcome:
    values: Values | None
    objective: float
    """Infinity without a solution."""
    bound: float
    """A bound of this model, which is one of the plant only if the model restricts nothing."""
    optimal: bool
    infeasible: bool


class Model:
    """A minimisation. Its variables are numbered, since PuLP mangles names and users' names could collide."""

    def __init__(self) -> None:
        self.problem = pulp.LpProblem("plan", pulp.LpMinimize)
        self.variables: list[Variable] = []
        self._contradicted = False

    def continuous(self, low: float = 0.0, high: float = inf) -> Variable:
        return self._variable(low, high, pulp.LpContinuous)

    def integer(self, low: float = 0, high: float = inf) -> Variable:
        return self._variable(low, high, pulp.LpInteger)

    def binary(self) -> Variable:
        return self.integer(0, 1)

    def require(self, constraint: Any) -> None:
        """Add a constraint. One between plain numbers arrives as a bool."""
        if isinstance(constraint, bool):
            self._contradicted |= not constraint
        else:
            self.problem.addConstraint(constraint)

    def minimise(self, objective: Expression) -> None:
        self.problem.setObjective(pulp.lpSum([objective]))

    def solve(
        self,
        search: Search,
        seconds: float = inf,
        *,
        start: Mapping[Variable, float] | None = None,
        nodes_a_round: int | None = None,
        on_solution: Callable[[Values], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
        **highs_options: Any,
    ) -> Outcome:
        """Solve on one core, until `seconds` pass or the search is finished. `start` may give only some variables.

        `on_solution` hears of each better solution, and of the last. `nodes_a_round` holds where rounds are limited.
        Bounds of variables may be changed between solves. `highs_options` are HiGHS's own, such as `mip_rel_gap`.
        """
        if self._contradicted or search.finished:
            return Outcome(None, inf, -inf, optimal=False, infeasible=self._contradicted)
        columns = {variable.name: index for index, variable in enumerate(self.variables)}
        highs = self._load(columns)
        settings = {"threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-4, "random_seed": search.options.seed % 2**31}
        if nodes_a_round and search.options.iterations is not None:
            settings["mip_max_nodes"] = min(nodes_a_round * search.options.iterations, highspy.kHighsIInf)
        for name, value in {**settings, "time_limit": min(seconds, search.seconds_left), **highs_options}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses {name}={value!r}")
        if start:
            given = np.array([columns[variable.name] for variable in start], np.int32)
            _start_from(highs, given, np.array(list(start.values()), float), minds_bound=on_bound is not None)

        def poll(event: Any) -> None:
            if on_bound:
                on_bound(event.data_out.mip_dual_bound)
            if search.finished:
                event.interrupt()

        highs.cbMipInterrupt += poll
        if on_solution:
            highs.cbMipImprovingSolution += lambda event: on_solution(
                Values(columns, event.data_out.mip_solution.tolist())
            )
        highs.run()
        outcome = self._outcome(highs, columns)
        if on_solution and outcome.values:  # HiGHS does not report every solution as it finds it
            on_solution(outcome.values)
        return outcome

    def _variable(self, low: float, high: float, kind: str) -> Variable:
        name = f"x{len(self.variables)}"
        variable = self.problem.add_variable(name, None if low == -inf else low, None if high == inf else high, kind)
        self.variables.append(variable)
        return variable

    def _load(self, columns: Mapping[str, int]) -> Any:
        """Hand the model to HiGHS as whole arrays, which is many times faster than row by row."""
        lp = highspy.HighsLp()
        objective = self.problem.objective or pulp.LpAffineExpression()
        lp.num_col_, lp.offset_ = len(self.variables), objective.constant
        lp.col_cost_ = [objective.get(variable, 0.0) for variable in self.variables]
        lp.col_lower_ = [-inf if variable.lowBound is None else variable.lowBound for variable in self.variables]
        lp.col_upper_ = [inf if variable.upBound is None else variable.upBound for variable in self.variables]
        kinds = {pulp.LpInteger: highspy.HighsVarType.kInteger, pulp.LpContinuous: highspy.HighsVarType.kContinuous}
        lp.integrality_ = [kinds[variable.cat] for variable in self.variables]
        rows = self.problem.constraints()
        lp.num_row_ = len(rows)
        lp.row_lower_ = [-inf if row.sense == pulp.LpConstraintLE else -row.constant for row in rows]
        lp.row_upper_ = [inf if row.sense == pulp.LpConstraintGE else -row.constant for row in rows]
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_ = np.cumsum([0, *map(len, rows)])
        lp.a_matrix_.index_ = [columns[variable.name] for row in rows for variable, _ in row.items()]
        lp.a_matrix_.value_ = [factor for row in rows for _, factor in row.items()]
        highs = highspy.Highs()
        highs.silent()
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refuses the model")
        return highs

    def _outcome(self, highs: Any, columns: Mapping[str, int]) -> Outcome:
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == highspy.HighsModelStatus.kModelEmpty:
            constant = highs.getObjectiveOffset()[1]
            return Outcome(Values(columns, []), constant, constant, optimal=True, infeasible=False)
        optimal = status == highspy.HighsModelStatus.kOptimal
        infeasible = status == highspy.HighsModelStatus.kInfeasible
        solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        objective = info.objective_function_value if solved else inf
        if any(variable.cat == pulp.LpInteger for variable in self.variables):
            bound = info.mip_dual_bound if info.valid and info.mip_node_count >= 0 else -inf
        else:
            bound = objective if optimal else -inf
        values = Values(columns, highs.getSolution().col_value) if solved else None
        return Outcome(values, objective, bound, optimal, infeasible)


def _start_from(highs: Any, given: Any, numbers: Any, minds_bound: bool) -> None:
    """Left to complete a partial start, HiGHS reports that small search's bound as the model's. So it is done apart."""
    if minds_bound and len(given) < highs.getNumCol():
        apart = highspy.Highs()
        apart.passOptions(highs.getOptions())
        apart.passModel(highs.getLp())
        apart.changeColsBounds(len(given), given, numbers, numbers)
        apart.setOptionValue("mip_max_nodes", 500)
        apart.setOptionValue("time_limit", highs.getOptions().time_limit / 4)
        apart.run()
        highs.setOptionValue("time_limit", max(0.0, highs.getOptions().time_limit - apart.getRunTime()))
        if apart.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return
        given, numbers = np.arange(highs.getNumCol(), dtype=np.int32), np.array(apart.getSolution().col_value, float)
    highs.setSolution(len(given), given, numbers)
