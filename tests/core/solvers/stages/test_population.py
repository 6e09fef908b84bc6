from core.solvers.stages.drafts import new_desk
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.population import Population
from core.solvers.stages.tasks import tasks_of
from tests.core.solvers.stages.random_plants import random_plant


def test_plans_take_turns_and_the_best_replaces_the_worst():
    shop = random_plant(3, features=0)
    desk = new_desk(Encoding(shop, tasks_of(shop)))[0]
    population = Population(desk, size=3, rounds=6)
    for mark, value in (7, 20.0), (8, 30.0), (9, 10.0):
        with population.turn():
            assert desk.plan.items[0] == 0
            desk.plan.items[0], desk.dial["value_sum"] = mark, value
    survivors = []
    for _ in range(3):
        with population.turn():
            assert desk.dial["value_sum"] == 0
            survivors.append(desk.plan.items[0])
    assert sorted(survivors) == [7, 9, 9]
