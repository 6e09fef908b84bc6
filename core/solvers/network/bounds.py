"""Lower bounds that hold for every valid plan, from the quantities that it must make and the hours that they take."""

from collections.abc import Mapping
from itertools import takewhile
from math import ceil, inf

import pulp

from core.plant import TOLERANCE
from core.plant.words import due_date, listing, moment, quantity
from core.rules.checker import lateness_of
from core.solvers.highs import Expression, Model, Outcome
from core.solvers.network.lots import add_lot, net_output
from core.solvers.network.problem import Mode, Network
from core.solvers.papers.kopanos_network.grid import exact_step
from core.solvers.search import Search

_NODES = 200
_MOST_LEVELS = 6
_CALENDAR_ROUNDS = 12


def raise_bounds(search: Search, network: Network) -> None:
    """Raise the bound of the plant's objective, or prove that there is no plan."""
    if reasons := _imbalances(search, network):
        search.prove_infeasible(reasons)
        return
    plant, weights, bound = network.plant, network.weights, 0.0
    search.raise_bound(worth_leaving_out(search, network)[1])
    # The rest bounds the plans that make every order. Any other pays the price of one.
    if per_hour := weights.makespan + weights.makespan_sum:
        pinned = (min(run.end for run in runs) for runs in map(network.pinned_runs, plant.pins) if runs)
        bound += per_hour * max([earliest_finish(search, network, network.ordered, cleaned=True), *pinned])
    bound += running_cost(search, network) if weights.cost else 0.0
    search.raise_bound(min(bound, weights.left_out))
    # No order is complete sooner than if it and those before it of its product had the plant to themselves.
    for order, due, wanted in takewhile(lambda _: not search.finished, network.dated):
        earliest = earliest_finish(search, network, {order.product: wanted})
        is_too_late = plant.settings.due_dates == "hard" and due + TOLERANCE < earliest < inf
        if is_too_late and weights.left_out == inf:
            dates = f"is due {due_date(plant, due)}, but cannot be complete before {moment(plant, earliest)}"
            search.prove_infeasible([f"{order.name} {dates}.", "Move its due date, or make due dates soft."])
        elif due < earliest < inf:
            bound += inf if is_too_late else weights.lateness * lateness_of(plant, order.name, earliest - due - 1e-6)
            search.raise_bound(min(bound, weights.left_out))


def worth_leaving_out(search: Search, network: Network, discount: float = 1.0) -> tuple[tuple[str, ...], float]:
    """The orders that cannot be made, or whose hours and costs come to more than a share of the price of leaving one
    out. At the full price, the second result is a bound."""
    plant, weights = network.plant, network.weights
    if weights.left_out == inf:
        return (), 0.0
    totals = _Totals(network)
    model, wanted = totals.model, dict(network.ordered)
    left_out, busiest = {order.name: model.binary() for order in plant.orders}, model.continuous()
    for order in plant.orders:
        wanted[order.product] = wanted[order.product] - order.quantity * left_out[order.name]
    totals.keep_stocks(wanted, network.room)
    for unit, modes in network.of_unit.items():
        useful = [mode for mode in modes if totals.heads[mode] < inf]
        model.require(busiest >= totals.span(unit, useful, min((totals.heads[mode] for mode in useful), default=0.0)))
    price = discount * weights.left_out * pulp.lpSum(left_out.values())
    model.minimise(price + weights.makespan * busiest + weights.cost * totals.cost)
    outcome = totals.solve(search)
    return tuple(name for name, out in left_out.items() if outcome.values and outcome.values.chosen(out)), outcome.bound


def running_cost(search: Search, network: Network) -> float:
    """The least that the runs of any plan cost."""
    totals = _Totals(network)
    totals.keep_stocks(network.ordered, network.room)
    totals.model.minimise(totals.cost)
    return max(0.0, totals.solve(search).bound)


def earliest_finish(search: Search, network: Network, wanted: Mapping[str, float], *, cleaned: bool = False) -> float:
    """No plan has these stocks earlier. With `cleaned`, the units' final cleaning counts.

    Only the runs whose output ends up in those stocks are counted, so each has its tail still before it.
    """
    totals, tails = _Totals(network), _tails(network, wanted, cleaned)
    heads = totals.heads
    totals.keep_stocks(wanted, {})
    totals.require_the_unavoidable(search)
    groups = []
    for unit, modes in network.of_unit.items():
        for mode in modes:
            if tails[mode] == inf:
                totals.model.require(totals.lots[mode].quantity == 0)
        useful = [mode for mode in modes if heads[mode] + tails[mode] < inf]
        for head in sorted({heads[mode] for mode in useful})[:_MOST_LEVELS]:
            for tail in sorted({tails[mode] for mode in useful})[:_MOST_LEVELS]:
                group = [mode for mode in useful if heads[mode] >= head and tails[mode] >= tail]
                groups.append((unit, group, head, tail))
    finish, bound = totals.model.continuous(), 0.0
    totals.model.minimise(finish)
    # The stops before a bound lie in the way of every plan, and counting them raises the bound again.
    for _ in range(_CALENDAR_ROUNDS if network.plant.downtime or network.plant.shifts else 1):
        for unit, group, head, tail in groups:
            until = max(head, bound - tail)
            stopped = until - head - network.plant.calendar(unit).working_hours(head, until)
            totals.model.require(finish >= totals.span(unit, group, head + stopped + tail))
        before, bound = bound, max(bound, totals.solve(search).bound)
        if bound < before + TOLERANCE or bound == inf:
            break
    step = exact_step(network)
    return step * ceil(bound / step - 1e-5) if step and bound < inf else bound


class _Totals:
    """How many batches of each mode there are and how much they make in all, with no regard for when."""

    def __init__(self, network: Network) -> None:
        self.network, self.model = network, Model()
        self.lots = {o: add_lot(self.model, o, self.model.integer(), o.low, o.high) for o in network.modes}
        self.made = net_output(self.lots.values(), network.opening)
        self.cost, self.heads = pulp.lpSum(lot.cost for lot in self.lots.values()), _heads(network)
        self._used: dict[Mode, Expression] = {}
        for mode in (mode for mode, head in self.heads.items() if head == inf):
            self.model.require(self.lots[mode].quantity == 0)

    def solve(self, search: Search) -> Outcome:
        """In a small part of the time that is left."""
        seconds = search.seconds_left / 8 if search.options.iterations is None else inf
        return self.model.solve(search, seconds, mip_max_nodes=_NODES)

    def keep_stocks(self, least: Mapping[str, Expression], most: Mapping[str, float]) -> None:
        """Each closing stock lies within its limits."""
        for name, made in self.made.items():
            closing = self.model.continuous(0, most.get(name, inf))
            self.model.require(closing == self.network.opening[name] + made)
            self.model.require(closing >= least.get(name, 0.0))

    def require_the_unavoidable(self, search: Search) -> None:
        """A task with no largest batch still runs once if there is no doing without it."""
        for modes in self.network.of_task.values():
            if any(mode.high == inf for mode in modes):
                self.model.minimise(pulp.lpSum(self.lots[mode].quantity for mode in modes))
                if self.model.solve(search, mip_max_nodes=1).bound > TOLERANCE:
                    self.model.require(pulp.lpSum(self.lots[mode].count for mode in modes) >= 1)

    def span(self, unit: str, group: list[Mode], margins: float) -> Expression:
        """The hours that a unit needs for a group of modes: their runs, the changeovers between them, and the
        margins before and after if it runs any."""
        in_use = self.model.continuous()
        for mode in group:
            self.model.require(in_use >= self._is_used(mode))
        leaving = {mode: self._least_changeover(unit, mode) for mode in group}
        changing = pulp.lpSum(hours * self._is_used(mode) for mode, hours in leaving.items())
        changing -= max(leaving.values(), default=0.0) * in_use
        return pulp.lpSum(self.lots[mode].hours for mode in group) + changing + margins * in_use

    def _is_used(self, mode: Mode) -> Expression:
        if mode not in self._used:
            used = self._used[mode] = self.model.binary()
            # Ten years hold no more batches than this.
            self.model.require(self.lots[mode].count <= min(1e5, 87_600 / max(_least_hours(mode), 1e-3)) * used)
        return self._used[mode]

    def _least_changeover(self, unit: str, mode: Mode) -> float:
        plant = self.network.plant
        if any(row.cleans for row in plant.downtime):
            return 0.0
        others = (other for other in self.network.of_unit[unit] if other is not mode)
        return min((plant.changeover(unit, mode.task, other.task).time for other in others), default=0.0)


def _least_hours(mode: Mode) -> float:
    return mode.route.duration(mode.low)


def _heads(network: Network) -> dict[Mode, float]:
    """The earliest start of each mode: when its unit is open and each input can first be there."""
    plant = network.plant
    first = {name: 0.0 if stock > 0 else inf for name, stock in network.opening.items()}
    heads = dict.fromkeys(network.modes, inf)
    pinned = {
        task: [pin.start for pin in plant.pins if pin.product == task and pin.start is not None]
        for task in network.of_task
    }
    changed = True
    while changed:
        changed = False
        for mode in network.modes:
            opens = min([plant.opens(mode.unit), *pinned[mode.task]])
            ready = max([opens, *(first[name] for name in mode.inputs)])
            if ready < inf:
                ready = plant.calendar(mode.unit).earliest_start(ready, _least_hours(mode), mode.route.may_pause)
            if ready < heads[mode]:
                heads[mode], changed = ready, True
                first |= {name: min(first[name], network.end_of(mode, ready, mode.low)) for name in mode.outputs}
    return heads


def _tails(network: Network, wanted: Mapping[str, float], cleaned: bool) -> dict[Mode, float]:
    """The least time from each mode's end until its output has become something that is wanted."""
    remaining = {name: 0.0 if name in wanted else inf for name in network.opening}
    tails = dict.fromkeys(network.modes, inf)
    changed = True
    while changed:
        changed = False
        for mode in network.modes:
            tail = min((remaining[name] for name in mode.outputs), default=inf)
            tail = max(tail, cleaned * network.plant.unit[mode.unit].final_cleaning)
            if tail < tails[mode]:
                tails[mode], changed = tail, True
                remaining |= {name: min(remaining[name], tail + _least_hours(mode)) for name in mode.inputs}
    return tails


def _imbalances(search: Search, network: Network) -> list[str]:
    """Why no number of batches covers the orders within the storage limits; empty if some may."""
    plant, totals = network.plant, _Totals(network)
    short = {name: totals.model.continuous() for name in network.ordered}
    totals.keep_stocks({name: wanted - short[name] for name, wanted in network.ordered.items()}, network.room)
    totals.model.minimise(pulp.lpSum(short.values()))
    outcome = totals.model.solve(search, mip_max_nodes=_NODES)
    if outcome.infeasible:
        over = listing(name for name, stock in network.opening.items() if stock > network.room[name])
        return [f"The opening stock of {over} is more than can be stored, and no task can take the excess."]
    if outcome.values is None or outcome.bound <= 10 * TOLERANCE or network.weights.left_out < inf:
        return []
    missing = {name: outcome.values[amount] for name, amount in short.items() if outcome.values[amount] > TOLERANCE}
    reasons = [f"{name} falls {quantity(plant, amount)} short of its orders." for name, amount in missing.items()]
    return [
        *reasons,
        *_causes(network, totals.heads, {name: outcome.values[made] for name, made in totals.made.items()}),
    ]


def _causes(network: Network, heads: Mapping[Mode, float], made: Mapping[str, float]) -> list[str]:
    tasks = dict.fromkeys(route.product for route in network.plant.routes)
    stuck = [task for task in tasks if all(heads[mode] == inf for mode in network.of_task.get(task, ()))]
    bought = [name for name in network.opening if network.takers[name] and not network.givers[name]]
    piling = [name for name in network.opening if network.givers[name] and network.room[name] < inf and made[name] > 0]
    causes = {
        "{} can never run: an input is never there, or no batch size fits the route, storage and working hours.": stuck,
        "Nothing makes more {}, so check the opening stock.": bought,
        "The storage for {} fills up, so check max_stock.": piling,
    }
    return [sentence.format(listing(names)) for sentence, names in causes.items() if names]
