"""The genetic algorithm: rank selection, crossover, mutation, and an elite that survives.

The paper's genes say which product has each unit. These are the engine's drafts, which also hold batch sizes and the
sequence, and a gene's fitness is its plan, so that all of the plant's rules count.
"""

from dataclasses import replace
from random import Random

from core.solvers.engine.drafts import Draft, Found
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.styles import group_style
from core.solvers.engine.team_drafts import drafts_of_teams, teams_in, with_teams
from core.solvers.papers.adonyi.planner import Planner
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.problem.teams import is_dedicated
from core.solvers.search import Search

POPULATION = 40
CROSSOVER = 0.75


def solve(search: Search) -> None:
    """One round is one child."""
    refuse_other_rules("genetic", search.plant)
    if not (planner := Planner.open(search)):
        return
    encoding, rng = planner.encoding, Random(search.options.seed)
    interpreter, style = Interpreter(encoding), group_style(encoding, 1.0)
    drafts = (draft for draft in drafts_of_teams(encoding) if not search.finished)
    parents, children = sorted(map(interpreter.time, drafts)), []
    for _ in planner.rounds():
        mother, father = (parents[int(len(parents) * rng.random() ** 2)] for _ in range(2))
        draft = _crossed(encoding, mother, father, rng) if rng.random() < CROSSOVER else mother.draft
        children.append(child := interpreter.mutate(draft, style, rng))
        if not child.fault and child.objective < search.objective:
            search.offer(child.schedule)
        if len(children) == POPULATION:
            parents, children = _survivors([*parents, *children], rng), []


def _crossed(encoding: Encoding, mother: Found, father: Found, rng: Random) -> Draft:
    """The mother's sequence, with each product's choices from either parent; or each unit's use, so that it has one."""
    if is_dedicated(encoding.plant):
        giver = {unit: rng.choice((mother, father)) for unit in encoding.plant.unit}
        runs = (run for parent in (mother, father) for run in parent.schedule.runs if giver[run.unit] is parent)
        lineups = teams_in(encoding.problem, replace(mother.schedule, runs=tuple(runs)))
        return with_teams(encoding, mother.draft, lineups) if lineups else mother.draft
    choices, is_his = mother.draft.choices.copy(), [rng.random() < 0.5 for _ in encoding.problem.teams]
    for product, first, end in encoding.batching.demands[["product", "first_choice", "end_choice"]].tolist():
        if is_his[product]:
            choices[first:end] = father.draft.choices[first:end]
    return replace(mother.draft, choices=choices)


def _survivors(plans: list[Found], rng: Random) -> list[Found]:
    """The better half of a population by rank, and the rest by lot. Of equals the youngest go first."""
    by_genes = {(plan.draft.choices["pool"].tobytes(), plan.fault, plan.objective): plan for plan in plans}
    youngest_first = reversed(by_genes.values())
    distinct = sorted(youngest_first, key=lambda plan: (plan.fault, round(plan.objective, 6)))
    elite, rest = distinct[: POPULATION // 2], distinct[POPULATION // 2 :]
    return elite + rng.sample(rest, min(len(rest), POPULATION // 2))
