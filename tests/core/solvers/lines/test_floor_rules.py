"""Changeovers by attribute, crews by shift and by line, and changeovers that are still to be made."""

import pytest

from core.planning.timing import placed
from core.solvers import Status
from tests.core.solvers.lines.test_methods import BOTH, lines, solved, spans
from tests.plants import broken, run


@BOTH
def test_products_of_one_family_change_over_by_their_attributes(method):
    packs = lines(
        products="product,family,pack; A,Ale,can; B,Ale,keg; C,Ale,can",
        orders="order,product,quantity,due; O1,A,50,24; O2,B,50,24; O3,C,50,24",
        changeovers="attribute,from,to,time,cost; pack,can,keg,2,30; pack,keg,can,2,70",
    )
    solution = solved(packs, method)
    assert (solution.status, solution.score.objective, spans(solution)[-1]) == (Status.OPTIMAL, 30, (12, 17, "B", 50))


@BOTH
def test_a_change_of_pack_is_still_made_after_the_nightly_cleaning(method):
    packs = lines(
        products="product,pack,backlog_cost,holding_cost; A,can,5,9; B,keg,5,9; C,can,,",
        orders="order,product,quantity,due; O1,A,220,24; O2,B,220,48",
        changeovers="attribute,from,to,time,cost,mechanical; pack,*,*,2,30,yes; ,*,*,5,500,",
        downtime="start,end,repeat,cleans; 22,24,daily,yes",
    )
    # The change costs 30, and takes the time of 20, which are owed at Tuesday's end.
    solution = solved(packs, method)
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, 30 + 20 * 5)


@BOTH
def test_a_line_runs_in_each_shift_of_its_crew(method):
    by_day = lines(
        routes="product,unit,rate,setup_cost; A,L1,10,7",
        orders="order,product,quantity,due; O1,A,240,72",
        periods="period,start,end; Week,0,72",
        resources="resource,capacity,start,end,repeat; Crew,2,6,14,daily",
        needs="resource,amount; Crew,2",
    )
    assert spans(solved(by_day, method)) == [(6, 14, "A", 80), (30, 38, "A", 80), (54, 62, "A", 80)]


@BOTH
def test_a_paused_run_lets_its_crew_go_home(method):
    paused = lines(
        routes="product,unit,rate,min_quantity,may_pause,setup_cost; A,L1,10,160,yes,7",
        orders="order,product,quantity,due; O1,A,160,48",
        periods="period,start,end; Week,0,48",
        downtime="start,end,repeat; 8,24,daily",
        resources="resource,capacity,start,end,repeat; Crew,1,0,8,daily",
        needs="resource,amount; Crew,1",
    )
    assert spans(solved(paused, method)) == [(0, 32, "A", 160)]


@BOTH
def test_each_line_takes_its_own_number_of_people(method):
    manned = lines(
        units="unit; Old; New; Small",
        products="product,backlog_cost; A,1",
        routes="product,unit,rate; A,Old,12; A,New,10; A,Small,5",
        orders="order,product,quantity,due; O1,A,400,24",
        periods="period,start,end; Mon,0,24",
        resources="resource,capacity; Crew,4",
        needs="resource,unit,amount; Crew,,2; Crew,Old,4",
    )
    # Four people make 12 an hour on the old line, and 15 on the other two.
    assert solved(manned, method).score.objective == pytest.approx(400 - 24 * 15)


@BOTH
@pytest.mark.parametrize("pins", [{}, {"pins": "product,unit,start,quantity; A,L1,0,20"}])
def test_a_changeover_is_not_made_in_the_past(method, pins):
    late = lines(
        {"now": 10},
        units="unit,last_product; L1,A",
        products="product,backlog_cost; A,; B,1; C,",
        orders="order,product,quantity,due; O1,B,140,24",
        periods="period,start,end; Mon,0,24",
        changeovers="from,to,time; *,*,4",
        **pins,
    )
    solution = solved(late, method)
    assert (spans(solution)[-1], solution.score.objective) == ((14, 24, "B", 100), 40)
    assert ("Changeover", 4) in broken(late, run("B", "L1", 10, 24, 140))


@BOTH
@pytest.mark.parametrize("may_pause", ["no", "yes"])
@pytest.mark.parametrize(("pauses", "owed"), [(True, 0), (False, 20)])
def test_a_cleaning_that_may_not_pause_waits_for_the_end_of_the_break(method, may_pause, pauses, owed):
    # A fills the line until 8. Its 4 h of cleaning have 2 h before the break, or else begin at 12.
    broken_day = lines(
        {"changeovers_pause": pauses},
        products="product,backlog_cost,rank; A,,1; B,1,2",
        routes=f"product,unit,rate,min_quantity,may_pause; A,L1,10,80,no; B,L1,10,,{may_pause}",
        orders="order,product,quantity,due; O1,A,80,24; O2,B,100,24",
        periods="period,start,end; Mon,0,24",
        changeovers="from,to,time; A,B,4",
        downtime="start,end; 10,12",
    )
    assert solved(broken_day, method).score.objective == pytest.approx(owed)
    assert broken(broken_day, run("A", "L1", 0, 8, 80), run("B", "L1", 14, 24, 100)) == [("Breaks", 2)] * (not pauses)


@BOTH
@pytest.mark.parametrize("may_pause", ["no", "yes"])
@pytest.mark.parametrize(("least", "owed"), [(0.5, 0), (2, 10)])
def test_no_run_starts_just_before_the_shift_ends(method, may_pause, least, owed):
    # A leaves an hour before the break, in which B could make 10.
    broken_day = lines(
        {"min_shift_left": least},
        products="product,backlog_cost,rank; A,,1; B,1,2",
        routes=f"product,unit,rate,min_quantity,may_pause; A,L1,10,90,no; B,L1,10,,{may_pause}",
        orders="order,product,quantity,due; O1,A,90,24; O2,B,130,24",
        periods="period,start,end; Mon,0,24",
        downtime="start,end; 10,12",
    )
    assert solved(broken_day, method).score.objective == pytest.approx(owed)
    runs = run("A", "L1", 0, 9, 90), run("B", "L1", 9, 10, 10), run("B", "L1", 12, 24, 120)
    assert broken(broken_day, *runs) == [("Breaks", 1)] * bool(owed)


def test_a_slowed_run_stays_slow_when_it_is_moved():
    slowed = lines(routes="product,unit,rate,min_rate; A,L1,10,2; B,L1,10,")
    assert placed(slowed, run("A", "L1", 0, 12, 100), 5).end == 17
