from dataclasses import replace
from random import Random

import pytest
from openpyxl import load_workbook

from core.plant import build_plant
from core.reports import report_on
from core.reports.finding import find
from core.rules import check
from core.sheets.export import write_plan
from core.sheets.export.looks import RED
from tests.core.reports.kitchen import COOK_1, COOK_2, HOLD, JARS, PAILS, SCHEDULE, kitchen
from tests.plants import START


def report(schedule=SCHEDULE, settings=None, **more):
    return report_on(check(build_plant(kitchen(settings, **more)), schedule))


def rows(shown, title):
    listing = next(each for each in shown.listings() if each.title == title)
    return [dict(zip(dict(listing.columns), row, strict=True)) for row in listing.rows]


def test_an_order_reaches_back_to_its_bulk_and_vessel_but_not_to_the_other_packs():
    shown = report()
    assert shown.review.valid
    assert set(shown.runs_for(shown.plant.order["SO-1"])) == set(shown.path(JARS)) == {COOK_1, COOK_2, HOLD, JARS}
    assert set(shown.links(shown.path(JARS))) == {(COOK_1, HOLD), (COOK_2, HOLD), (HOLD, JARS)}
    assert set(shown.path(COOK_1)) == set(SCHEDULE.runs)


def test_a_vessel_rises_with_each_cook_and_falls_with_each_pack():
    shown = report()
    level = next(each for each in shown.profiles() if each.name == "Tank")
    assert [level.level_at(hour) for hour in (1, 3, 5, 7, 20, 29, 31)] == [300, 800, 1000, 750, 500, 300, 0]
    assert level.limit == [(0, 2000)]
    assert [activity for *_, activity in shown.phases(HOLD)] == [
        *("filling", "ageing", "waiting", "emptying", "waiting", "emptying")
    ]


def test_the_level_stands_while_the_packer_pauses():
    routes = (
        "product,step,unit,time,splits,holds,may_pause; Ketchup,1,Kettle,2,yes,,; Ketchup,2,Tank,1,,yes,;"
        "Jar,1,Filler,2,,,yes; Pail,1,Filler,2,,,"
    )
    overnight = replace(SCHEDULE, runs=(COOK_1, COOK_2, HOLD, replace(JARS, end=18), PAILS))
    shown = report(overnight, routes=routes, downtime="unit,start,end; Filler,7,17")
    level = next(each for each in shown.profiles() if each.name == "Tank")
    assert shown.review.valid and [level.level_at(hour) for hour in (7, 16, 18)] == [750, 750, 500]


def test_materials_crews_and_tools_have_charts():
    charts = {(each.group, each.name): each.levels for each in report().profiles()}
    assert charts["Stock by material", "Lid"] == [(0, 1000), (6, 0), (26, 500), (28, 420)]
    assert charts["Crews", "Cooks"] == [(0, 1), (2, 1), (4, 0)]
    assert charts["Tools", "Nozzles"] == [(6, 1), (8, 1), (30, 0)]


def test_surplus_is_listed_and_told():
    shown = report()
    assert rows(shown, "Surplus") == [{"Product": "Ketchup", "Made": 1000, "Surplus": 100, "Batches": "B1"}]
    assert {("Surplus", "100"), ("Supplies", "B2 (500) and B3 (400)")} <= set(shown.details(HOLD))


def test_a_late_batch_says_for_whom_and_from_what():
    shown = report()
    assert [run for run in SCHEDULE.runs if shown.is_late(run)] == [PAILS]
    assert {("Made from", "Ketchup B1 in Tank"), ("Customer", "Canteen"), ("Late by", "6 h")} <= set(
        shown.details(PAILS)
    )
    assert ("Cleaning", "3 h from Jar") in shown.details(PAILS)
    assert [row[0] for row in shown.batches().rows if shown.batches().stands_out(row)] == ["B3"]


def test_materials_are_listed_by_day_with_what_runs_short():
    late_lids = report(deliveries="product,quantity,arrives; Lid,500,40")
    assert [tuple(row.values()) for row in rows(late_lids, "Materials by day")] == [
        (0, "Paste", 300, None, 50, None),
        (0, "Lid", 1000, None, 0, None),
        (24, "Lid", 80, 500, 420, 80),
    ]
    first = rows(late_lids, "Materials")[0]
    assert (first["Material"], first["Short"], first["Opening stock runs out"]) == ("Lid", 80, 28)


def test_an_order_left_out_is_listed_with_what_it_lacks():
    orders = "order,product,quantity,due; SO-1,Jar,1000,24; SO-10,Pail,80,24; SO-3,Pail,200,48"
    shown = report(replace(SCHEDULE, unplanned=("SO-3",)), {"unplanned_cost": 500.0}, orders=orders)
    (left_out,) = rows(shown, "Left out")
    assert left_out["Order"] == "SO-3" and "Paste" in left_out["Why"]
    # 200 pails take 1,000 of ketchup and so 300 of paste, of which 50 is left.
    assert [(row["Material"], row["Short"]) for row in rows(shown, "Materials")] == [("Paste", 250), ("Lid", None)]
    figures = {label: value for label, value, _ in shown.figures()}
    assert [figures[part] for part in ("Total", "Lateness", "Cost", "Left out")] == [536, 6, 30, 500]


@pytest.mark.parametrize(
    ("text", "orders", "runs"),
    [
        ("so-1", ["SO-1"], {COOK_1, COOK_2, HOLD, JARS}),
        ("canteen", ["SO-10"], {COOK_1, COOK_2, HOLD, PAILS}),
        ("4711 glass", ["SO-1"], {COOK_1, COOK_2, HOLD, JARS}),
        ("ketch", [], {COOK_1, COOK_2, HOLD}),
        ("b3", [], {COOK_1, COOK_2, HOLD, PAILS}),
        ("mustard", [], set()),
    ],
)
def test_find(text, orders, runs):
    found = find(report(), text)
    assert ([order.name for order in found.orders], set(found.runs)) == (orders, runs)


def test_the_orders_carry_the_planners_own_columns():
    assert [row["PO number"] for row in rows(report(), "Orders")] == ["4711", None]


def test_the_export_has_the_materials_and_shows_late_orders_in_red(tmp_path):
    write_plan(report().review, tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in book["Materials by day"][2]][:3] == [START, "Paste", 300]
    assert [book["Orders"].cell(line, 1).font.color.rgb[2:] for line in (2, 3)] == ["000000", RED[1:]]


@pytest.mark.parametrize("seed", range(40))
def test_any_broken_plan_can_be_shown(seed):
    rng = Random(seed)
    changes = ({"start": 29.0}, {"quantity": 0.0}, {"batch": None}, {"batch": "B1"}, {"unit": "Gone"}, {"step": 2}, {})
    runs = tuple(replace(run, **rng.choice(changes)) for run in rng.sample(SCHEDULE.runs, rng.randint(2, 5)))
    shown = report(replace(SCHEDULE, runs=runs))
    assert all(len(row) == len(each.columns) for each in shown.listings() for row in each.rows)
    for profile in shown.profiles():
        assert [when for when, _ in profile.levels] == sorted(when for when, _ in profile.levels)
    assert all(shown.details(run) for run in runs)
    assert all(run in shown.path(run) and shown.phases(run) for run in shown.timeline.runs)
