import pytest

from core.solvers import Options, Status, apart, solve
from core.solvers.apart import separate_plants
from core.solvers.lines import auto
from tests.core.solvers.lines.test_methods import lines, solved

APART = {"units": "unit; L1; L2; Spare", "routes": "product,unit,rate,setup_cost; A,L1,10,30; B,L2,10,40"}


@pytest.fixture(autouse=True)
def cut_small_plants(monkeypatch):
    monkeypatch.setattr(apart, "_MANY_ORDERS", 1)


def split(plant):
    return [(list(part.unit), list(part.product)) for part in separate_plants(plant)]


def test_lines_with_their_own_crews_and_bases_are_separate_plants():
    own = lines(
        **APART,
        products="product,base; A,Malt; B,Juice; C,",
        bases="base; Malt; Juice",
        resources="resource,capacity; Red,1; Blue,1",
        needs="resource,unit,amount; Red,L1,1; Blue,L2,1",
    )
    assert split(own) == [(["L1", "Spare"], ["A", "C"]), (["L2"], ["B"])]
    assert [part.resource_names for part in separate_plants(own)] == [("Red",), ("Blue",)]


@pytest.mark.parametrize(
    "tie",
    [
        {"products": "product,base; A,Mix; B,Mix", "bases": "base; Mix"},
        {"resources": "resource,capacity; Crew,1", "needs": "resource,amount; Crew,1"},
        {"units": "unit,last_product; L1,B; L2,"},
        {"units": "unit,site; L1,North; L2,South"},
        {"settings": {"warehouse_capacity": 10}},
        {"settings": {"cost_per_hour": 1}},
    ],
)
def test_what_two_lines_share_keeps_them_together(tie):
    assert len(split(lines(**APART | tie))) == 1


def test_many_separate_lines_are_each_solved_and_proved():
    numbers, days = range(8), (1, 2, 3)
    many = lines(
        units="unit;" + ";".join(f"L{n}" for n in numbers),
        periods="period,start,end;" + ";".join(f"{day},{24 * day - 24},{24 * day}" for day in days),
        products="product,holding_cost;" + ";".join(f"P{n},0.1" for n in numbers),
        routes="product,unit,rate,setup_cost;" + ";".join(f"P{n},L{n},10,25" for n in numbers),
        orders="order,product,quantity,due;" + ";".join(f"{n}-{d},P{n},10,{24 * d}" for n in numbers for d in days),
    )
    # One lot on each line, with 20 and then 10 in stock.
    solution = solve(many, Options(time_limit=600, workers=2))
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, pytest.approx(8 * (25 + 30 * 0.1)))


def test_each_part_that_falls_short_is_named():
    solution = solve(
        lines(**APART, orders="order,product,quantity,due; O1,A,300,24; O2,B,250,24"), Options(time_limit=600)
    )
    assert solution.status == Status.INFEASIBLE
    assert [reason[:13] for reason in solution.reasons[1:-1]] == ["A is 60 short", "B is 10 short"]


@pytest.mark.parametrize("options", [Options(time_limit=600), Options(time_limit=600, iterations=3)])
def test_a_line_of_last_resort_is_left_out_only_while_there_is_a_plan_without_it(monkeypatch, options):
    monkeypatch.setattr(auto, "_LARGE", 0)
    listed = lines(
        units="unit,stage; L1,Lines; L2,Lines",
        products="product; A; B; C; D",
        routes="product,unit,rate; A,Lines,10; B,Lines,10; C,Lines,10; D,Lines,10",
        changeovers="unit,from,to,forbidden; ,*,*,yes; L1,A,B,; L2,C,D,",
        downtime="start,end,cleans; 24,25,yes",
        orders="order,product,quantity,due; O1,A,300,24; O2,C,10,48",
    )
    assert split(auto._shortlisted(listed)) == [(["L1"], ["A", "B"]), (["L2"], ["C", "D"])]
    assert {run.unit for run in solve(listed, options).schedule.runs if run.product == "A"} == {"L1", "L2"}


def test_the_plan_on_screen_is_shared_out_among_the_parts():
    plant = lines(**APART)
    assert solved(plant, start_from=(first := solved(plant)).schedule).schedule == first.schedule


@pytest.mark.parametrize("iterations", [3, None])
def test_the_makespan_of_separate_lines_is_that_of_the_longer(iterations):
    plant = lines({"objective": "makespan"}, **APART, orders="order,product,quantity; O1,A,100; O2,B,150")
    solution = solve(plant, Options(time_limit=600, iterations=iterations))
    assert (len(split(plant)), solution.status, solution.score.objective) == (2, Status.OPTIMAL, 15)
