"""Whatever the floor reports and the order list says, nothing that is ordered is lost or made twice."""

from dataclasses import replace
from random import Random

import pytest

from core.planning import (
    actual_of,
    close_orders,
    record_actuals,
    record_as_planned,
    replan,
    roll_forward,
    update_orders,
)
from core.planning.actuals import corrections_too_late
from core.planning.links import is_vessel
from core.plant import build_plant
from core.rules import check
from core.solvers import solve
from tests.core.planning.samples import EVERY_TYPE, QUICK, campaigns, desk, kitchen, network, solve_small, tanks
from tests.plants import run, tables


def two_steps(settings=None, **more):
    """100 are mixed from 0 to 10 and packed from 10 to 20."""
    runs = [run("Red", "Mixer", 0, 10, 100, order="A"), run("Red", "Packer", 10, 20, 100, order="A", step=2)]
    texts = {
        "units": "unit; Mixer; Packer",
        "products": "product; Red",
        "routes": "product,step,unit,rate; Red,1,Mixer,10; Red,2,Packer,10",
        "orders": "order,product,quantity,customer; A,Red,100,Corner shop",
    }
    return desk(runs, settings, **texts | more)


def reports(rows):
    """Of order A, as "step,unit,start,end,quantity,more_to_come"."""
    rows = "; ".join(f"A,Red,{row}" for row in rows.split("; "))
    return two_steps(actuals=f"order,product,step,unit,start,end,quantity,more_to_come; {rows}").plant.actuals


def after(rows, now, sample=None, as_planned=False):
    """The roll of a sample, or of an earlier roll, with these reports."""
    sample = sample or two_steps()
    reported = record_actuals(sample.tables, reports(rows), sample.schedule)
    reported = record_as_planned(reported, sample.schedule, now) if as_planned else reported
    return roll_forward(reported, sample.schedule, now)


def book(plant):
    return [(order.name, order.quantity, order.from_step) for order in plant.orders]


def listed(rolled, rows):
    update = update_orders(rolled.tables, tables(orders=f"order,product,quantity; {rows}")["orders"])
    return book(build_plant(update.tables)), [row[2] for row in update.changes.rows]


@pytest.mark.parametrize(
    ("rows", "left", "made"),
    [
        ("1,Mixer,0,10,100; 2,Packer,10,14,40", [("A", 60, 1)], 40),
        ("1,Mixer,0,10,100; 2,Packer,10,14,40,yes", [("A", 60, 2)], 40),
        ("1,Mixer,0,10,60", [("A", 60, 2), ("A rest", 40, 1)], 0),
        ("1,Mixer,0,10,0", [("A", 100, 1)], 0),
        ("1,Mixer,0,10,100; 2,Packer,10,20,0", [("A", 100, 1)], 0),
        ("1,Mixer,0,4,40; 1,Mixer,5,11,60", [("A", 100, 2)], 0),
        ("1,Mixer,0,3,0; 1,Mixer,3,13,100", [("A", 100, 2)], 0),
        ("1,Mixer,0,9,90; 2,Packer,10,14,40,yes", [("A", 50, 2), ("A rest 2", 10, 1)], 40),
        ("1,Mixer,0,5,50; 2,Packer,5,10,50; 1,Mixer,10,15,50", [("A", 50, 2)], 50),
        ("1,Mixer,0,10,60; 2,Packer,10,20,100", [], 100),
        ("1,Mixer,0,11,110; 2,Packer,11,20,110", [], 100),
    ],
)
def test_an_order_goes_on_with_what_came_through_and_the_rest_stays_open(rows, left, made):
    rolled = after(rows, 20)
    assert (book(rolled.plant), sum(row.quantity for row in rolled.plant.closed)) == (left, made)
    assert {(order.origin, order.customer) for order in rolled.plant.orders} <= {("A", "Corner shop")}
    assert roll_forward(rolled.tables, rolled.schedule, 20).plant == rolled.plant


def test_a_part_still_under_way_ends_when_its_own_work_does():
    rolled = after("1,Mixer,0,4,40; 1,Mixer,6,,60", 7)
    assert (book(rolled.plant), rolled.schedule.runs[0].end) == ([("A", 100, 1)], 12)


@pytest.mark.parametrize(
    ("second", "rows"), [("1,Mixer,0,5,50", [50]), ("1,Mixer,5,11,60", [40, 60]), ("1,Mixer,5,15,100", [100])]
)
def test_a_later_report_corrects_an_earlier_one_or_adds_a_part(second, rows):
    first = record_actuals(two_steps().tables, reports("1,Mixer,0,4,40"))
    assert [row.quantity for row in build_plant(record_actuals(first, reports(second))).actuals] == rows


def test_a_correction_that_comes_after_counting_is_pointed_out():
    (sentence,) = corrections_too_late(after("1,Mixer,0,10,100", 10).tables, reports("1,Mixer,0,10,70"))
    assert "already counted as 100, not 70" in sentence


def test_the_floor_reports_the_rest_under_the_orders_own_number():
    monday = after("1,Mixer,0,6,60", 6)
    tuesday = after("1,Mixer,0,6,60; 1,Mixer,6,10,40", 10, monday)
    assert book(tuesday.plant) == [("A", 60, 2), ("A rest", 40, 2)]
    wednesday = after("2,Packer,10,20,100", 20, tuesday)
    assert (book(wednesday.plant), [(row.order, row.quantity) for row in wednesday.plant.closed]) == ([], [("A", 100)])


def test_a_rest_too_small_to_run_is_planned_at_the_smallest_run_but_counts_as_what_it_is():
    sample = two_steps(routes="product,step,unit,rate,min_quantity; Red,1,Mixer,10,30; Red,2,Packer,10")
    monday = after("1,Mixer,0,10,100; 2,Packer,10,20,95", 20, sample)
    assert [(order.quantity, order.padding) for order in monday.plant.orders] == [(30, 25)]
    assert listed(monday, "A,Red,5")[0] == [("A", 30, 1)]
    tuesday = after("1,Mixer,20,23,30; 2,Packer,23,26,30", 26, monday)
    assert [row.quantity for row in tuesday.plant.closed] == [95, 5]


@pytest.mark.parametrize(
    ("reading", "quantity", "left"),
    [
        (None, 100, 60),
        (None, 60, 60),
        (None, 120, 80),
        (None, 70, 70),
        (None, 30, 30),
        ("whole", 70, 30),
        ("open", 120, 120),
    ],
)
def test_the_list_may_give_the_whole_quantity_or_what_is_open(reading, quantity, left):
    rolled = after("2,Packer,10,14,40", 20, two_steps({"listed_quantity": reading} if reading else None))
    assert listed(rolled, f"A,Red,{quantity}")[0] == [("A", left, 1)]


@pytest.mark.parametrize(
    ("quantity", "left", "change"), [(100, [], "Already finished"), (130, [("A", 30, 1)], "Open again")]
)
def test_a_finished_order_whose_quantity_rises_opens_again(quantity, left, change):
    assert listed(after("2,Packer,10,20,100", 20), f"A,Red,{quantity}") == (left, [change])


@pytest.mark.parametrize(("quantity", "left"), [(130, [("A", 100, 2), ("A rest", 30, 1)]), (80, [("A", 80, 2)])])
def test_an_order_under_way_shrinks_but_what_is_added_starts_from_the_first_step(quantity, left):
    assert listed(after("1,Mixer,0,10,100", 10), f"A,Red,{quantity}")[0] == left


@pytest.mark.parametrize(("quantity", "left"), [(100, []), (60, []), (120, [("A", 20, 1)])])
def test_what_the_planner_closes_stays_closed(quantity, left):
    rolled = after("2,Packer,10,14,40", 20)
    assert listed(replace(rolled, tables=close_orders(rolled.tables, ["a"])), f"A,Red,{quantity}")[0] == left


def test_closing_an_order_lets_what_is_under_way_go_on():
    assert book(build_plant(close_orders(after("1,Mixer,0,10,60", 10).tables, ["A"]))) == [("A", 60, 2)]


@pytest.mark.parametrize(("made", "left"), [(60, [("A", 40, 1)]), (0, [("A", 100, 1)])])
def test_what_is_taken_as_planned_after_a_short_step_is_as_short(made, left):
    assert book(after(f"1,Mixer,0,10,{made}", 20, as_planned=True).plant) == left


@pytest.mark.parametrize("made", [0, 0.4])
@pytest.mark.parametrize(
    ("sample", "unit", "left"), [(tanks, "Filler", 100), (campaigns, "Vat 1", 100), (network, "Reactor", 10)]
)
def test_a_short_first_step_leaves_that_much_less_in_any_plant(sample, unit, left, made):
    sample = sample()
    first = sample.find(unit, 0)
    reported = record_actuals(sample.tables, [replace(actual_of(first), quantity=first.quantity * made)])
    plant = roll_forward(record_as_planned(reported, sample.schedule, 12), sample.schedule, 12).plant
    in_stock = plant.product[plant.orders[0].product].opening_stock
    assert sum(order.quantity for order in plant.orders) - in_stock == pytest.approx(left * (1 - made))
    assert not plant.contents and not plant.pins


def test_a_batch_too_small_for_its_vessel_goes_on_but_serves_only_what_it_is():
    routes = "Vanilla,1,Filler,100; Vanilla,2,Vessels,,2,100; Vanilla,3,Packer,50"
    sample = tanks(routes=f"product,step,unit,rate,min_wait,min_quantity; {routes}")
    reported = record_actuals(sample.tables, [replace(actual_of(sample.find("Filler", 0)), quantity=90)])
    filled = roll_forward(reported, sample.schedule, 1.5)
    assert [(row.quantity, row.padding) for row in filled.plant.contents] == [(100, 10)]
    packed = roll_forward(record_as_planned(filled.tables, filled.schedule, 5), filled.schedule, 5)
    assert [row.quantity for row in packed.closed] == [90]


def test_a_batch_packed_in_two_parts_is_packed_once():
    sample = tanks()
    pack = actual_of(sample.find("Packer", 3))
    reported = sample.tables
    for part in (replace(pack, end=4, quantity=50), replace(pack, start=4, quantity=50)):
        reported = record_actuals(reported, [part], sample.schedule)
    rolled = roll_forward(record_as_planned(reported, sample.schedule, 5), sample.schedule, 5)
    assert [(row.order, row.quantity) for row in rolled.closed] == [("A", 100)]


def test_an_order_made_in_part_is_planned_for_what_the_list_has_open():
    runs = [run("Red", "Mixer", 0, 10, 100, order="A"), run("Red", "Mixer", 10, 15, 50, order="B")]
    texts = {"routes": "product,unit,rate; Red,Mixer,10", "orders": "order,product,quantity; A,Red,100; B,Red,50"}
    sample = desk(runs, None, units="unit; Mixer; Packer", products="product; Red", **texts)
    todays = tables(orders="order,product,quantity; A,Red,60; B,Red,50")["orders"]
    reported = record_actuals(sample.tables, reports("1,Mixer,0,4,40"))
    result = replan(reported, sample.schedule, 4, solve_small, QUICK, steadiness=0, orders=todays)
    assert result.solution.score.makespan == 4 + 6 + 5
    assert [row[:8] for row in result.reconciliation.rows] == [
        ("A", "Red", "Made in part", 100, 40, 60, 0, 0),
        ("B", "Red", "Open", 50, 0, 50, 0, 0),
    ]


def test_an_order_whose_first_step_is_scrapped_begins_again():
    sample = two_steps()
    reported = record_actuals(sample.tables, reports("1,Mixer,0,3,0"))
    result = replan(reported, sample.schedule, 3, solve_small, QUICK, steadiness=1)
    assert result.solution.score.makespan == 3 + 10 + 10


def _floor(rng, plant, schedule, now):
    """Reports on the runs that have begun, some short, scrapped or in two parts. Each takes what came to it."""
    for planned in schedule.runs:
        if plant.now <= planned.start and planned.end <= now and not is_vessel(plant, planned) and rng.random() < 0.35:
            yield planned, rng.choice((0, 0.5, 0.8, 1)), rng.random() < 0.4


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "sample", [*EVERY_TYPE, lambda: kitchen(products="product,opening_stock; Tomato,unlimited; Sauce; Jar,10; Pail")]
)
def test_over_days_of_random_reports_and_order_lists_the_quantities_add_up(sample, seed):
    rng, start = Random(seed), sample()
    current, schedule, now = start.tables, start.schedule, 0.0
    if start.plant.periods:
        days = "; ".join(f"Day {n},{24 * n},{24 * n + 8}" for n in range(12))
        current = {**current, "periods": tables(periods=f"period,start,end; {days}")["periods"]}
        schedule = solve(build_plant(current), QUICK).schedule
    ordered = {order.name: [order.product, order.quantity] for order in start.plant.orders}
    opening = {product.name: product.opening_stock for product in start.plant.products}
    for day in range(6):
        now += 24 if start.plant.periods else rng.choice((1.5, 3, 4.5))
        plant, jobs = build_plant(current), set()
        for planned, share, in_parts in _floor(rng, plant, schedule, now):
            # One mishap to an order or batch, so that no step makes more than came to it.
            if (job := (planned.order, planned.batch)) in jobs or (job == (None, None) and plant.flows and jobs):
                continue
            jobs.add(job)
            report = replace(actual_of(planned), quantity=planned.quantity * share)
            middle, half = (planned.start + planned.end) / 2, report.quantity / 2
            parts = [replace(report, end=middle, quantity=half), replace(report, start=middle, quantity=half)]
            for part in parts if in_parts and share else [report]:
                current = record_actuals(current, [part], schedule)
        product, size = rng.choice(list(ordered.values()))[0], start.plant.orders[0].quantity
        ordered.setdefault(rng.choice([*ordered, f"New {day}"]), [product, 0])[1] += size / 2
        todays = [{"order": name, "product": it[0], "quantity": it[1]} for name, it in ordered.items()]
        current = record_as_planned(current, schedule, now)
        result = replan(current, schedule, now, solve, QUICK, orders=todays, steadiness=rng.choice((0, 1)))
        current, schedule, plant = result.tables, result.solution.schedule, result.plant
        assert check(plant, schedule).valid
        rows = {row[0]: row[3:8] for row in result.reconciliation.rows}
        for name, (_, quantity) in ordered.items():
            made = sum(row.quantity for row in plant.closed if row.order == name)
            still_open = sum(order.wanted for order in plant.orders if order.origin == name)
            assert made + still_open == pytest.approx(quantity)
            if still_open:
                assert rows[name][:2] == pytest.approx((quantity, made))
                assert sum(rows[name][1:]) == pytest.approx(quantity)
        for product in {it[0] for it in ordered.values()}:
            made = sum(row.quantity for row in plant.closed if row.product == product)
            assert made <= opening[product] + _output(plant, product) + 1e-3


def _output(plant, product):
    """What the floor has reported at the product's last step, by the test's own count."""
    if plant.flows:
        product = next(flow.task for flow in plant.flows if (flow.product, flow.role) == (product, "out"))
    last = plant.steps(product)[-1]
    return sum(it.quantity for it in plant.actuals if (it.product, it.step) == (product, last) and it.end is not None)
