from core.plant import Schedule
from core.rules import check
from tests.plants import broken, plant, run


def paints(settings=None, **changes):
    """Red and Blue take two hours each on the one mixer."""
    texts = {
        "units": "unit,stage; Mixer,Mixing",
        "products": "product; Red; Blue",
        "routes": "product,unit,time; Red,Mixer,2; Blue,Mixer,2",
        "orders": "order,product,quantity; R,Red,1; B,Blue,1",
    }
    return plant(settings, **{**texts, **changes})


def red(start, end=None, unit="Mixer"):
    return run("Red", unit, start, start + 2 if end is None else end, order="R")


def blue(start, unit="Mixer"):
    return run("Blue", unit, start, start + 2, order="B")


def test_a_valid_plan_breaks_nothing():
    assert broken(paints(), red(0), blue(2)) == []


def test_a_run_needs_a_route():
    assert ("Route", 1) in broken(paints(), red(0, unit="Oven"), blue(2))


def test_a_run_lasts_its_setup_time_and_quantity_over_rate():
    # 0.5 + 1 + 1 / 0.25 = 5.5 hours
    slow = paints(routes="product,unit,setup_time,time,rate; Red,Mixer,0.5,1,0.25; Blue,Mixer,,2,")
    assert broken(slow, red(0, 5.5), blue(6)) == []
    assert broken(slow, red(0, 5), blue(6)) == [("Run length", 0.5)]


def test_a_run_keeps_within_its_routes_sizes():
    sized = paints(
        units="unit; Mixer; Vat", routes="product,unit,time,min_quantity; Red,Mixer,2,3; Red,Vat,2,; Blue,Mixer,2,"
    )
    assert broken(sized, red(0), blue(2)) == [("Run size", 2)]
    for limit, off in (("max_quantity; Red,Mixer,2,0.25", 0.75), ("min_time; Red,Mixer,2,2.5", 0.5)):
        limited = paints(units="unit; Mixer; Vat", routes=f"product,unit,time,{limit}; Red,Vat,2,; Blue,Mixer,2,")
        assert broken(limited, red(0), blue(2)) == [("Run size", off)]


def test_no_run_starts_before_its_unit_is_available():
    assert broken(paints(units="unit,available_from; Mixer,1.5"), red(1), blue(3)) == [("Availability", 0.5)]


def test_a_unit_does_one_run_at_a_time():
    assert broken(paints(), red(0), blue(1.25)) == [("One run at a time", 0.75)]


def test_a_daily_stop_comes_back():
    daily = paints(downtime="start,end,repeat; 22,24,daily")
    assert broken(daily, red(20), blue(45)) == [("Downtime", 1)]


def test_no_run_lies_outside_the_shifts():
    mondays = paints(shifts="day,start,end; Monday,6,14")
    assert broken(mondays, red(6), blue(168 + 12)) == []
    assert broken(mondays, red(6), blue(13)) == [("Downtime", 1)]


def test_a_run_may_pause_over_a_break_but_not_over_a_cleaning():
    routes = "product,unit,time,may_pause; Red,Mixer,2,yes; Blue,Mixer,2,"
    assert broken(paints(routes=routes, downtime="start,end; 1,4"), red(0, 5), blue(5)) == []
    assert broken(paints(routes=routes, downtime="start,end,cleans; 1,4,yes"), red(0, 5), blue(5)) == [("Downtime", 3)]


def test_a_changeover_needs_working_hours():
    # Of the two hours between the runs, the unit is down for 1.5.
    stopped = paints(changeovers="from,to,time; Red,Blue,1", downtime="start,end; 2,3.5")
    assert broken(stopped, red(0), blue(4)) == [("Changeover", 0.5)]


def test_the_first_changeover_is_from_the_last_product():
    after_blue = paints(units="unit,last_product; Mixer,Blue", changeovers="from,to,time; Blue,Red,1")
    assert broken(after_blue, red(0), blue(2)) == [("Changeover", 1)]


def test_bans_and_ranks_hold_unless_the_unit_is_cleaned():
    ranked, banned = {"products": "product,rank; Red,2; Blue,1"}, {"changeovers": "from,to,forbidden; Red,*,yes"}
    for rule in (ranked, banned):
        assert broken(paints(**rule), red(0), blue(3)) == [("Sequence", 1)]
        assert broken(paints(**rule, downtime="start,end,cleans; 2,3,yes"), red(0), blue(3)) == []


def test_a_familys_runs_make_up_a_campaign_together():
    assert broken(paints({"min_campaign": 3}), red(0), blue(2)) == [("Minimum campaign", 1)] * 2
    assert broken(paints({"min_campaign": 3}, products="product,family; Red,Gloss; Blue,Gloss"), red(0), blue(2)) == []


def test_crews_fit_the_capacity_of_the_moment():
    crewed = paints(
        units="unit; Mixer; Vat",
        routes="product,unit,time; Red,Mixer,2; Blue,Vat,2",
        resources="resource,capacity,start,end; Crew,4,,; Crew,3,5,9",
        needs="resource,product,amount; Crew,Red,2; Crew,Blue,2",
    )
    assert broken(crewed, red(0), blue(0, "Vat")) == []
    assert broken(crewed, red(4), blue(4, "Vat")) == [("Crew", 1)]


def test_only_a_hard_due_date_is_a_rule():
    orders = "order,product,quantity,due; R,Red,1,9; B,Blue,1,3"
    assert broken(paints(orders=orders), red(0), blue(2)) == []
    assert broken(paints({"due_dates": "hard"}, orders=orders), red(0), blue(2)) == [("Due date", 1)]


def test_a_pin_is_kept_and_only_a_pinned_run_starts_before_now():
    frozen = paints({"now": 3}, pins="order,start; R,0")
    assert broken(frozen, red(0), blue(3)) == []
    assert broken(frozen, red(0), blue(2)) == [("Pin", 1)]
    assert broken(frozen, red(6), blue(3)) == [("Pin", 1)]


def test_the_score_has_all_three_objectives():
    settings = {"objective": "cost", "earliness_cost": 2, "tardiness_cost": 5, "cost_per_hour": 10}
    priced = paints(
        settings,
        units="unit,final_cleaning; Mixer,0.5",
        routes="product,unit,time,setup_cost,cost_per_hour; Red,Mixer,2,7,; Blue,Mixer,2,,3",
        orders="order,product,quantity,due; R,Red,1,3; B,Blue,1,3",
        changeovers="from,to,time,cost; Red,Blue,1,20",
    )
    score = check(priced, Schedule((red(0), blue(3)))).score
    assert score.makespan == 5.5
    assert score.lateness == 1 * 2 + 2 * 5
    assert score.objective == score.cost == 20 + 7 + 2 * 3 + 5.5 * 10
    assert (score.late_orders, score.changeover_hours) == (1, 1)
