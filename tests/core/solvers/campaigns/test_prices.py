import pytest

from core.plant import InputError
from tests.core.solvers.campaigns.test_methods import solved
from tests.plants import plant


def dairy(**settings):
    """One vat, which takes 2 h for a batch and 1 h to change over."""
    return plant(
        {"plant_type": "campaigns", "sharing": "shared", "objective": "total", **settings},
        units="unit,capacity; Vat,100",
        products="product; Lean; Rich",
        routes="product,unit,time; Lean,Vat,2; Rich,Vat,2",
        changeovers="from,to,time; *,*,1",
        orders="order,product,quantity,due,priority; L,Lean,100,1,; R,Rich,100,2,High",
        priorities="priority,late_cost,late_order_cost; High,10,5",
    )


def test_the_dearer_order_goes_first_and_the_changeover_hour_is_paid():
    solution = solved(dairy(changeover_hour_cost=7))
    assert min(solution.schedule.runs, key=lambda run: run.start).product == "Rich"
    assert 0 < solution.bound <= solution.score.objective == pytest.approx(4 + 7)


@pytest.mark.parametrize("method", ["s-graph", "genetic", "milp"])
def test_a_papers_method_names_the_rules_that_it_lacks(method):
    with pytest.raises(InputError, match="has no objective total and priorities"):
        solved(dairy(), method)
