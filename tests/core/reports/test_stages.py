from core.plant import Schedule
from core.reports import Activity, Phase, report_on
from core.rules import check
from tests.plants import plant, run

MIX = run("Loaf", "Mixer", 0, 1.5, 4, order="A")
BAKE = run("Loaf", "Oven", 2, 4, 4, order="A", step=2)


def report(due):
    bakery = plant(
        {"storage": "none", "warehouse_capacity": 10},
        units="unit; Mixer; Oven",
        products="product; Loaf",
        routes="product,step,unit,time,setup_time; Loaf,1,Mixer,1,0.5; Loaf,2,Oven,2,",
        orders=f"order,product,quantity,due; A,Loaf,4,{due}",
    )
    return report_on(check(bakery, Schedule((MIX, BAKE))))


def test_a_bar_shows_its_setup_and_its_wait_inside_the_unit():
    assert report(9).phases(MIX)[1:] == [Phase(0, 0.5, Activity.SETUP), Phase(1.5, 2, Activity.WAITING)]


def test_the_warehouse_holds_an_order_from_its_end_until_it_is_due():
    (warehouse,) = report(9).profiles()
    assert (warehouse.levels, warehouse.limit) == ([(4, 4), (9, 0)], [(0, 10)])


def test_a_late_order_shows_on_all_its_runs_and_in_the_figures():
    late = report(3)
    assert late.path(MIX) == [MIX, BAKE]
    assert ("Late by", "1 h") in late.details(MIX)
    assert [tuple(figure) for figure in late.figures(bound=3)][:3] == [
        ("Makespan", 4, "h"),
        ("Gap to bound", 25, "%"),
        ("Late orders", 1, ""),
    ]


def test_a_gap_that_says_little_gives_way_to_the_time_without_a_better_plan():
    assert tuple(report(3).figures(bound=0, unbeaten=7.6)[1]) == ("No better plan for", 7, "s")
    assert report(3).figures(bound=0) == report(3).figures()
