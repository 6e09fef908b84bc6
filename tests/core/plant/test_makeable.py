import pytest

from core.plant.makeable import Makeable, unmakeable_orders
from tests.core.planning.samples import process

ROUTES = "product,step,unit,time,rate,holds,splits,min_quantity;"
PACKS = "Jar,1,Filler,,50; Pail,1,Filler,,50"
ONE = "order,product,quantity; A,Jar,50"


def causes(**texts):
    return unmakeable_orders(process(**{"orders": ONE, **texts}).plant)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"orders": "order,product,quantity; A,Paste,500"}, "It needs 500 of Paste, but stock leaves 50."),
        ({"routes": f"{ROUTES} Sauce,1,Kettle,2; Pail,1,Filler,,50"}, '"Jar" has no route. Add one to Routes.'),
        ({"routes": f"{ROUTES} {PACKS}"}, "It needs 50 of Sauce, but stock and deliveries leave 0."),
        ({"pipes": "from,to; Kettle,Filler"}, 'No pipe leads from Kettle to step 2 of "Sauce".'),
        (
            {"pipes": "from,to; Tank 1,Kettle; Tank 2,Kettle"},
            "no pipe leads from Tank 1 and Tank 2 to Filler for Sauce",
        ),
        ({"pipes": "from,to; Kettle,Tank 1; Tank 1,Kettle"}, "no pipe leads from Tank 1 to Filler for Sauce"),
        (
            {"routes": f"{ROUTES} Sauce,1,Kettle,2,,,,150; {PACKS}"},
            "the smallest run on Kettle is larger than it holds",
        ),
        (
            {
                "units": "unit,stage,capacity; Kettle,,40; Tank 1,Tanks,100; Filler",
                "routes": f"{ROUTES} Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,,60; {PACKS}",
            },
            'A batch of "Sauce" must be at least 60 and at most 40.',
        ),
        (
            {"products": "product,opening_stock,multiple; Paste,500; Sauce,,120; Jar; Pail"},
            'A batch of "Sauce" must be at least 120 and at most 100.',
        ),
        (
            {
                "products": "product,opening_stock; Paste,30; Sauce; Jar; Pail",
                "deliveries": "product,quantity,arrives",
                "routes": f"{ROUTES} Sauce,1,Kettle,2,,,,80; {PACKS}",
            },
            "It needs 40 of Paste, but stock and deliveries leave 30.",
        ),
        (
            {"shifts": "unit,day,start,end; Kettle,Monday,6,7; Kettle,Tuesday,6,7.5"},
            "its shortest run takes 2 h, and Kettle never works for that long",
        ),
    ],
)
def test_each_cause(texts, cause):
    assert cause in causes(**texts)["A"]


def test_what_stock_or_a_vessel_covers_needs_no_way_to_make_it():
    routes = f"{ROUTES} Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes; {PACKS}"
    no_paste = {"products": "product; Paste; Sauce; Jar; Pail", "deliveries": "product,quantity,arrives"}
    assert causes(routes=routes, contents="unit,product,quantity; Tank 1,Sauce,50", **no_paste) == {}
    assert (
        causes(routes=f"{ROUTES} Pail,1,Filler,,50", products="product,opening_stock; Paste; Sauce; Jar,50; Pail") == {}
    )


def test_a_step_that_splits_does_not_limit_the_batch():
    units = "unit,stage,capacity; Kettle,,40; Tank 1,Tanks,100; Filler"
    assert causes(units=units, routes=f"{ROUTES} Sauce,1,Kettle,2,,,yes; Sauce,2,Tanks,,,yes,,60; {PACKS}") == {}


def test_material_goes_to_the_orders_that_are_due_first_and_skips_one_that_is_too_large():
    plant = process(orders="order,product,quantity,due; A,Jar,200,30; B,Pail,200,10; C,Jar,100,40").plant
    assert (list(unmakeable_orders(plant)), Makeable(plant).impossible_orders()) == (["A"], {})


def test_small_orders_share_the_smallest_batch():
    texts = {
        "products": "product,opening_stock; Paste,40; Sauce; Jar; Pail",
        "deliveries": "product,quantity,arrives",
        "routes": f"{ROUTES} Sauce,1,Kettle,2,,,,80; {PACKS}",
    }
    assert list(causes(orders="order,product,quantity; A,Jar,30; B,Pail,50; C,Jar,1", **texts)) == ["C"]


def test_a_run_that_outlasts_the_time_between_two_cleanings_cannot_be_made():
    units = "unit,stage,capacity,clean_every,cleaning_time; Kettle,,100,1.5,1; Tank 1,Tanks,100; Filler"
    found = causes(units=units, routes=f"{ROUTES} Sauce,1,Kettle,2; {PACKS}")
    assert "its shortest run takes 2 h, and Kettle never works for that long" in found["A"]
