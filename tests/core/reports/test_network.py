from core.plant import Schedule
from core.reports import report_on
from core.rules import check
from tests.core.solvers.network.networks import resin_plant
from tests.plants import run

RUNS = (
    run("React", "Reactor", 0, 2, 10),
    run("Blend", "Blender", 2, 5, 10),
    run("React", "Reactor", 2, 4, 10),
    run("Blend", "Blender", 5, 8, 10),
)


def report(**changes):
    return report_on(check(resin_plant({"quantity_unit": "kg"}, **changes), Schedule(RUNS)))


def test_each_counted_material_has_its_stock_against_its_limit():
    profiles = {profile.name: (profile.levels, profile.limit) for profile in report().profiles()}
    assert profiles == {
        "Base": ([(0, 0), (2, 0), (4, 10), (5, 0)], [(0, 10)]),
        "Resin": ([(0, 0), (5, 10), (8, 20)], []),
    }


def test_the_balance_of_materials_and_the_batches_of_tasks():
    rows = {listing.title: listing.rows for listing in report().listings()}
    assert rows["Materials"] == [
        ["Oil", None, 0, 20, None, 0, None, None],
        ["Base", 0, 20, 20, 0, 0, 10, 10],
        ["Resin", 0, 20, 0, 20, 20, 20, None],
    ]
    assert rows["Tasks"] == [["React", "Reactor", 2, 20, 10, 10, 4], ["Blend", "Blender", 2, 20, 10, 10, 6]]


def test_a_run_says_what_it_takes_and_gives():
    assert report().details(RUNS[1])[-2:] == [("Takes", "10 kg of Base"), ("Gives", "10 kg of Resin")]


def test_only_the_run_that_completes_a_late_order_is_late():
    late = report(orders="order,product,quantity,due; O1,Resin,20,7")
    assert [late.is_late(one) for one in RUNS] == [False, False, False, True]
