import pytest

from core.planning import replan
from core.planning.leaving_out import plan_the_rest
from core.planning.new_products import new_products, with_new_products
from core.plant import InputError, build_plant
from core.solvers import solve
from tests.core.planning.samples import QUICK, process, stages


def test_a_new_product_takes_its_model_s_recipe_and_changeovers_but_not_its_stock():
    sample = process(
        products="product,opening_stock,multiple; Paste,50; Sauce; Jar,10,5; Pail",
        changeovers="unit,from,to,time; Filler,Jar,Pail,1; Filler,Pail,Jar,3",
    )
    ordered = {**sample.tables, "orders": [{"order": "N", "product": "Big jar", "quantity": 5}]}
    assert new_products(ordered) == ["Big jar"]
    plant = build_plant(with_new_products(ordered, {"Big jar": "jar"}))
    assert (plant.product["Big jar"].multiple, plant.product["Big jar"].opening_stock) == (5, 0)
    assert [row.ingredient for row in plant.recipe("Big jar")] == ["Sauce"]
    assert [plant.changeover("Filler", *pair).time for pair in (("Big jar", "Pail"), ("Pail", "Big jar"))] == [1, 3]


@pytest.mark.parametrize(("models", "words"), [({"Jar": "Pail"}, "has a route"), ({"Tub": "Pale"}, 'mean "Pail"')])
def test_a_model_must_have_a_route_and_the_new_product_none(models, words):
    with pytest.raises(InputError, match=words):
        with_new_products(process().tables, models)


def test_replanning_names_an_order_without_a_route_and_can_plan_the_rest():
    sample = stages(products="product; Red; Blue; Green")
    todays = [*sample.tables["orders"], {"order": "N", "product": "Green", "quantity": 5}]
    stuck = replan(sample.tables, sample.schedule, 0, solve, QUICK, orders=todays)
    assert stuck.could_leave_out and stuck.solution.reasons[0].startswith('N cannot be made. "Green" has no route.')
    rest = replan(plan_the_rest(sample.tables), sample.schedule, 0, solve, QUICK, orders=todays)
    assert rest.solution.schedule.unplanned == ("N",)
