"""Lower bounds that hold for every valid plan, from the quantities that it must make and the hours that they take."""

from collections.abc import Mapping
from math import ceil, inf

import pulp

from core.plant import TOLERANCE
from core.plant.words import due_date, listing, moment, quantity
from core.rules.checker import lateness_of
from core.solvers.bounds.parts import least_objective
from core.solvers.highs import Expression, Model
from core.solvers.network.grid import exact_step
from core.solvers.network.lots import add_lot, net_output
from core.solvers.network.works import Option, Works
from core.solvers.search import Search

_NODES = 200
_MOST_LEVELS = 6
_CALENDAR_ROUNDS = 12


def raise_bounds(search: Search, works: Works) -> None:
    """Raise the bound of the plant's objective, or prove that there is no plan."""
    if reasons := _imbalances(search, works):
        search.prove_infeasible(reasons)
        return
    but_for_lateness = least_objective(
        works.plant,
        makespan=lambda: max([earliest_finish(search, works, works.ordered, cleaned=True), *_pinned_ends(works)]),
        hours_late=lambda: 0.0,
        cost=lambda: running_cost(search, works),
    )
    search.raise_bound(but_for_lateness)
    _bound_lateness(search, works, but_for_lateness)


def running_cost(search: Search, works: Works) -> float:
    """The least that the runs of any plan cost."""
    totals = _Totals(works)
    totals.keep_stocks(works.ordered, works.room)
    totals.model.minimise(pulp.lpSum(lot.cost for lot in totals.lots.values()))
    return max(0.0, totals.least(search))


def earliest_finish(search: Search, works: Works, wanted: Mapping[str, float], *, cleaned: bool = False) -> float:
    """No plan has these stocks earlier. With `cleaned`, the units' final cleaning counts.

    Only the runs whose output ends up in those stocks are counted, so each has its tail still before it.
    """
    totals, heads = _Totals(works), _heads(works)
    tails = _tails(works, wanted, cleaned)
    totals.keep_stocks(wanted, {})
    totals.require_the_unavoidable(search)
    groups = []
    for unit, options in works.of_unit.items():
        for option in options:
            if heads[option] + tails[option] == inf:
                totals.model.require(totals.lots[option].quantity == 0)
        useful = [option for option in options if heads[option] + tails[option] < inf]
        for head in sorted({heads[option] for option in useful})[:_MOST_LEVELS]:
            for tail in sorted({tails[option] for option in useful})[:_MOST_LEVELS]:
                group = [option for option in useful if heads[option] >= head and tails[option] >= tail]
                groups.append((unit, group, head, tail))
    finish, bound = totals.model.continuous(), 0.0
    totals.model.minimise(finish)
    # The stops before a bound lie in the way of every plan, and counting them raises the bound again.
    for _ in range(_CALENDAR_ROUNDS if works.plant.downtime or works.plant.shifts else 1):
        for unit, group, head, tail in groups:
            until = max(head, bound - tail)
            stopped = until - head - works.plant.calendar(unit).working_hours(head, until)
            totals.model.require(finish >= totals.span(unit, group, head + stopped + tail))
        before, bound = bound, max(bound, totals.least(search))
        if bound < before + TOLERANCE or bound == inf:
            break
    step = exact_step(works)
    return step * ceil(bound / step - 1e-5) if step and bound < inf else bound


class _Totals:
    """How many batches of each option there are and how much they make in all, with no regard for when."""

    def __init__(self, works: Works) -> None:
        self.works, self.model = works, Model()
        self.lots = {o: add_lot(self.model, o, self.model.integer(), o.low, o.high) for o in works.options}
        self.made = net_output(self.lots.values(), works.opening)
        self._used: dict[Option, Expression] = {}

    def least(self, search: Search) -> float:
        """A bound on the model's objective, for a small part of the time that is left."""
        seconds = search.seconds_left / 8 if search.options.iterations is None else inf
        return self.model.solve(search, seconds, mip_max_nodes=_NODES).bound

    def keep_stocks(self, least: Mapping[str, Expression], most: Mapping[str, float]) -> None:
        """Each closing stock lies within its limits."""
        for name, made in self.made.items():
            closing = self.model.continuous(0, most.get(name, inf))
            self.model.require(closing == self.works.opening[name] + made)
            self.model.require(closing >= least.get(name, 0.0))

    def require_the_unavoidable(self, search: Search) -> None:
        """A task with no largest batch still runs once if there is no doing without it."""
        for options in self.works.of_task.values():
            if any(option.high == inf for option in options):
                self.model.minimise(pulp.lpSum(self.lots[option].quantity for option in options))
                if self.model.solve(search, mip_max_nodes=1).bound > TOLERANCE:
                    self.model.require(pulp.lpSum(self.lots[option].count for option in options) >= 1)

    def span(self, unit: str, group: list[Option], margins: float) -> Expression:
        """The hours that a unit needs for a group of options: their runs, the changeovers between them, and the
        margins before and after if it runs any."""
        in_use = self.model.continuous()
        for option in group:
            self.model.require(in_use >= self._is_used(option))
        leaving = {option: self._least_changeover(unit, option) for option in group}
        changing = pulp.lpSum(hours * self._is_used(option) for option, hours in leaving.items())
        changing -= max(leaving.values(), default=0.0) * in_use
        return pulp.lpSum(self.lots[option].hours for option in group) + changing + margins * in_use

    def _is_used(self, option: Option) -> Expression:
        if option not in self._used:
            used = self._used[option] = self.model.binary()
            # Ten years hold no more batches than this.
            self.model.require(self.lots[option].count <= min(1e5, 87_600 / max(_least_hours(option), 1e-3)) * used)
        return self._used[option]

    def _least_changeover(self, unit: str, option: Option) -> float:
        plant = self.works.plant
        if any(row.cleans for row in plant.downtime):
            return 0.0
        others = (other for other in self.works.of_unit[unit] if other is not option)
        return min((plant.changeover(unit, option.task, other.task).time for other in others), default=0.0)


def _least_hours(option: Option) -> float:
    return option.route.duration(option.low)


def _heads(works: Works) -> dict[Option, float]:
    """The earliest start of each option: when its unit is open and each input can first be there."""
    plant = works.plant
    first = {name: 0.0 if stock > 0 else inf for name, stock in works.opening.items()}
    heads = dict.fromkeys(works.options, inf)
    pinned = {
        task: [pin.start for pin in plant.pins if pin.product == task and pin.start is not None]
        for task in works.of_task
    }
    changed = True
    while changed:
        changed = False
        for option in works.options:
            opens = min([plant.opens(option.unit), *pinned[option.task]])
            ready = max([opens, *(first[name] for name in option.inputs)])
            if ready < inf:
                ready = plant.calendar(option.unit).earliest_start(ready, _least_hours(option), option.route.may_pause)
            if ready < heads[option]:
                heads[option], changed = ready, True
                first |= {name: min(first[name], works.end_of(option, ready, option.low)) for name in option.outputs}
    return heads


def _tails(works: Works, wanted: Mapping[str, float], cleaned: bool) -> dict[Option, float]:
    """The least time from each option's end until its output has become something that is wanted."""
    remaining = {name: 0.0 if name in wanted else inf for name in works.opening}
    tails = dict.fromkeys(works.options, inf)
    changed = True
    while changed:
        changed = False
        for option in works.options:
            tail = min((remaining[name] for name in option.outputs), default=inf)
            tail = max(tail, cleaned * works.plant.unit[option.unit].final_cleaning)
            if tail < tails[option]:
                tails[option], changed = tail, True
                remaining |= {name: min(remaining[name], tail + _least_hours(option)) for name in option.inputs}
    return tails


def _pinned_ends(works: Works) -> list[float]:
    ends = []
    for pin in works.plant.pins:
        options = works.pinned_options(pin)
        if pin.start is not None and options:
            ends.append(min(works.end_of(option, pin.start, pin.quantity or option.low) for option in options))
    return [end for end in ends if end < inf]


def _bound_lateness(search: Search, works: Works, bound: float) -> None:
    """No order is complete sooner than if it and those before it of its product had the plant to themselves."""
    plant = works.plant
    for order, due, wanted in works.dated:
        if search.finished:
            return
        earliest = earliest_finish(search, works, {order.product: wanted})
        if plant.settings.due_dates == "hard" and due + TOLERANCE < earliest < inf:
            message = (
                f"{order.name} is due {due_date(plant, due)}, but cannot be complete before {moment(plant, earliest)}."
            )
            search.prove_infeasible([message, "Move its due date, or make due dates soft."])
        if plant.settings.objective.counts_lateness and due < earliest < inf:
            search.raise_bound(bound := bound + lateness_of(plant, order.name, earliest - due - 1e-6))


def _imbalances(search: Search, works: Works) -> list[str]:
    """Why no number of batches covers the orders within the storage limits; empty if some may."""
    plant, totals, heads = works.plant, _Totals(works), _heads(works)
    for option, lot in totals.lots.items():
        if heads[option] == inf:
            totals.model.require(lot.quantity == 0)
    short = {name: totals.model.continuous() for name in works.ordered}
    totals.keep_stocks({name: wanted - short[name] for name, wanted in works.ordered.items()}, works.room)
    totals.model.minimise(pulp.lpSum(short.values()))
    outcome = totals.model.solve(search, mip_max_nodes=_NODES)
    if outcome.infeasible:
        over = listing(name for name, stock in works.opening.items() if stock > works.room[name])
        return [f"The opening stock of {over} is more than can be stored, and no task can take the excess."]
    if outcome.values is None or outcome.bound <= 10 * TOLERANCE:
        return []
    missing = {name: outcome.values[amount] for name, amount in short.items() if outcome.values[amount] > TOLERANCE}
    reasons = [f"{name} falls {quantity(plant, amount)} short of its orders." for name, amount in missing.items()]
    return [*reasons, *_causes(works, heads, {name: outcome.values[made] for name, made in totals.made.items()})]


def _causes(works: Works, heads: Mapping[Option, float], made: Mapping[str, float]) -> list[str]:
    tasks = dict.fromkeys(route.product for route in works.plant.routes)
    stuck = [task for task in tasks if all(heads[option] == inf for option in works.of_task.get(task, ()))]
    bought = [name for name in works.opening if works.takers[name] and not works.givers[name]]
    piling = [name for name in works.opening if works.givers[name] and works.room[name] < inf and made[name] > 0]
    causes = {
        "{} can never run: an input is never there, or no batch size fits the route, storage and working hours.": stuck,
        "Nothing makes more {}, so check the opening stock.": bought,
        "The storage for {} fills up, so check max_stock.": piling,
    }
    return [sentence.format(listing(names)) for sentence, names in causes.items() if names]
