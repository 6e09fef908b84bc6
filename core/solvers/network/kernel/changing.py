"""Kernels that time a batch together with the changeover before it, where that may be a cleaning or take a crew."""

from math import inf

from core.solvers.clock import EPSILON, before_working, first_fit, next_cleaning
from core.solvers.compiled import inlined, kernel
from core.solvers.network.kernel.arrays import CHANGING, MOUNTED, Layout, Plan, Scratch
from core.solvers.network.kernel.clock import crew_free_from, time_run


@kernel
def change_and_run(layout: Layout, plan: Plan, scratch: Scratch, index: int) -> None:
    """The unit is cleaned, or waits for downtime that cleans, only where it has to be."""
    batch, timing = plan.batches[index], scratch.timings[index]
    option, before = layout.options[batch["option"]], timing["before"]
    unit, clock = layout.units[option["unit"]], layout.clocks[option["unit"]]
    row, free = len(layout.options) + option["unit"], unit["available"]
    since, runs = unit["dirty_since"], unit["dirty_runs"]
    if before >= 0:
        row, free = plan.batches[before]["option"], plan.batches[before]["end"]
        since, runs = scratch.timings[before]["dirty_since"], scratch.timings[before]["dirty_runs"]
    rule, stop = layout.rules[row, option["place"]], layout.spans[next_cleaning(layout.spans, clock, free)]
    may_clean = unit["cleaning_time"] < inf and (before >= 0 or unit["has_made"] > 0)
    cleaned = cleaning = False
    while True:
        hours = max(rule["cleaned_hours"] if cleaned else rule["hours"], unit["cleaning_time"] if cleaning else 0.0)
        banned = not cleaning and (rule["cleaned_forbidden"] if cleaned else rule["forbidden"]) > 0
        cleans = cleaned or cleaning or rule["cleans"] > 0
        has_tools = _time_both(layout, plan, scratch, index, free, hours, stop.end if cleaned else -inf)
        timing["dirty_since"] = batch["start"] if cleans else min(since, batch["start"])
        timing["dirty_runs"] = 1 if cleans else runs + 1
        overdue = batch["end"] - timing["dirty_since"] > unit["clean_every"] + EPSILON
        overdue = overdue or timing["dirty_runs"] > unit["clean_after"]
        wants_cleaning = banned or (overdue and not cleans)
        if not cleaned and batch["start"] > stop.start:
            cleaned, cleaning = True, False
        elif wants_cleaning and may_clean:
            cleaning = True
        elif wants_cleaning and not cleaned and stop.end < inf:
            cleaned = True
        else:
            break
    batch["cleaning"] = cleaning
    timing["cost"] = (rule["cleaned_cost"] if cleaned else rule["cost"]) + hours * layout.terms[0]["changeover_hour"]
    timing["breach"] = layout.terms[0]["usual_hours"] if banned or overdue or not has_tools else 0.0


@inlined
def _time_both(
    layout: Layout, plan: Plan, scratch: Scratch, index: int, free: float, hours: float, opens: float
) -> bool:
    """Time the changeover from `free` on, and the run from `opens` on. False if waiting does not bring its tools."""
    batch, timing = plan.batches[index], scratch.timings[index]
    option = layout.options[batch["option"]]
    clock, begins, opens = layout.clocks[option["unit"]], free, max(opens, timing["floor"])
    if option["has_tools"]:  # they are taken from the start of the changeover, so that is as late as can be
        wanted = max(opens, timing["end_floor"] - timing["hours"])
        begins = max(begins, before_working(layout.spans, clock, wanted, hours))
    while True:
        start, end, tried = begins, begins, -inf
        while hours > 0 and tried < start < inf:
            start, end = first_fit(layout.spans, clock, start, hours, layout.terms[0]["changeovers_pause"] > 0)
            tried, start = start, crew_free_from(layout, plan, scratch, index, CHANGING, start, end)
        time_run(layout, plan, scratch, index, max(opens, start, end))
        if hours == 0:
            start = end = batch["start"]
        batch["change_start"], batch["change_end"] = start, end
        if not option["has_tools"] or batch["start"] == inf:
            return True
        relief = crew_free_from(layout, plan, scratch, index, MOUNTED, start, batch["end"])
        if relief <= start:
            return relief == start
        begins = relief
