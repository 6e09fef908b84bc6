from core.solvers.engine.encoding import Encoding
from core.solvers.engine.population import Population
from core.solvers.problem.stages import problem_of
from tests.core.solvers.stages.random_plants import random_plant


def test_plans_take_turns_and_the_best_replaces_the_worst():
    shop = random_plant(3, features=0)
    state = Encoding(problem_of(shop)).new_state()
    population = Population(state, size=3, rounds=6)
    for mark, value in (7, 20.0), (8, 30.0), (9, 10.0):
        with population.turn():
            assert state.plan.items[0] == 0
            state.plan.items[0], state.params["value_sum"] = mark, value
    survivors = []
    for _ in range(3):
        with population.turn():
            assert state.params["value_sum"] == 0
            survivors.append(state.plan.items[0])
    assert sorted(survivors) == [7, 9, 9]
