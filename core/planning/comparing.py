"""Two plans side by side: their figures, their orders, and the runs that moved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.plant import TOLERANCE, Kind, Run
from core.plant.grouping import grouped
from core.plant.records import Order
from core.plant.words import listing
from core.reports import Listing, report_on
from core.reports.shapes import HOURS_LATE
from core.rules import Review, Violation

_NEWLY_LATE, _LEFT_OUT, _LATER_STILL, _IN_TIME = _TURNS = "Newly late", "Left out", "Later still", "No longer late"


@dataclass(frozen=True, slots=True)
class Comparison:
    """Moments are in hours from the start of the second plan's plant."""

    figures: Listing
    orders: Listing
    """Those that are complete at another time, or in one plan only; the newly late first, then the most delayed."""
    runs: Listing
    """Those that moved, came or went."""
    summary: str = ""
    """Which orders are newly late, left out or no longer late, with their customers."""

    @property
    def listings(self) -> tuple[Listing, ...]:
        return self.figures, self.orders, self.runs


def compare(first: Review, second: Review, names: tuple[str, str] = ("Before", "After")) -> Comparison:
    """The plans may be for different states of one plant."""
    offset = second.plant.hours_of(first.plant.settings.start)
    return Comparison(
        _figures(first, second, names),
        _orders(first, second, names, offset),
        moved_runs(first.schedule.runs, second.schedule.runs, names, offset),
        _summary(first, second),
    )


def newly_broken(before: Review, after: Review) -> Violation | None:
    """If the second plan breaks more than the first, one of the rules that only it breaks."""
    if len(after.violations) <= len(before.violations):
        return None
    old = set(map(str, before.violations))
    return min(after.violations, key=lambda violation: str(violation) in old)


def _turns(first: Review, second: Review) -> dict[str, str]:
    """The orders that change sides, each with the words for that."""
    was_late, is_late = set(first.timeline.late_orders), second.timeline.late_orders
    in_time = second.timeline.completions.keys() - set(is_late)
    left_out = (name for name in second.schedule.unplanned if name in first.timeline.completions)
    return {
        **{name: _NEWLY_LATE for name in is_late if name not in was_late},
        **{name: _LEFT_OUT for name in left_out if name in second.plant.order},
        **{name: _IN_TIME for name in first.timeline.late_orders if name in in_time},
    }


def _summary(first: Review, second: Review) -> str:
    turns, before = _turns(first, second), first.timeline.hours_late
    later = (name for name in second.timeline.late_orders if name not in turns)
    turns |= {name: _LATER_STILL for name in later if second.timeline.hours_late[name] > before[name] + TOLERANCE}
    orders = grouped((second.plant.order[name] for name in turns), lambda order: turns[order.name])
    sentences = [f"{turn}: {listing(map(_with_customer, orders[turn]))}." for turn in _TURNS if turn in orders]
    return " ".join(sentences if orders.keys() - {_IN_TIME} else ["No order is newly late.", *sentences])


def _with_customer(order: Order) -> str:
    return f"{order.name} for {order.customer}" if order.customer else order.name


def _figures(first: Review, second: Review, names: tuple[str, str]) -> Listing:
    before, after = _figures_of(first), _figures_of(second)
    rows = [
        (label, old, new, None if old is None or new is None else new - old)
        for label in after | before
        for old, new in [(before.get(label), after.get(label))]
    ]
    columns = [("Figure", Kind.TEXT), (names[0], Kind.NUMBER), (names[1], Kind.NUMBER), ("Change", Kind.NUMBER)]
    return Listing("Figures", columns, rows)


def _figures_of(review: Review) -> dict[str, float]:
    figures = report_on(review).figures()
    found = {f"{label} ({measure})" if measure else label: value for label, value, measure in figures}
    found["Hours late"] = sum(max(late, 0.0) for late in review.timeline.hours_late.values())
    return found | {"Runs": len(review.schedule.runs), "Broken rules": len(review.violations)}


def _orders(first: Review, second: Review, names: tuple[str, str], offset: float) -> Listing:
    before = {name: done + offset for name, done in first.timeline.completions.items()}
    orders, turns = {**first.plant.order, **second.plant.order}, _turns(first, second)
    has_customers = any(order.customer for order in orders.values())
    rows: list[tuple[tuple[bool, float], tuple[str | float | None, ...]]] = []
    for name, order in orders.items():
        old, new = before.get(name), second.timeline.completions.get(name)
        later = None if old is None or new is None else new - old
        if name not in turns and (old == new if later is None else abs(later) <= TOLERANCE):
            continue
        change = f"Only in {names[old is None]}" if later is None else "Later" if later > 0 else "Earlier"
        due = order.due if order.due is None or name in second.plant.order else order.due + offset
        late = max(second.timeline.hours_late.get(name, 0.0), 0.0) or None
        who = (name, order.customer) if has_customers else (name,)
        rank = turns.get(name) not in (_NEWLY_LATE, _LEFT_OUT), -(later or 0.0)
        rows.append((rank, (*who, order.product, turns.get(name, change), due, old, new, late, later)))
    columns = [("Order", Kind.NAME), *[("Customer", Kind.TEXT)] * has_customers, ("Product", Kind.NAME)]
    columns += [("Change", Kind.TEXT), ("Due", Kind.DUE), (names[0], Kind.MOMENT), (names[1], Kind.MOMENT)]
    columns += [(HOURS_LATE, Kind.NUMBER), ("Hours later", Kind.NUMBER)]
    return Listing("Orders later or earlier", columns, [row for _, row in sorted(rows, key=lambda row: row[0])])


def moved_runs(
    before: Sequence[Run], after: Sequence[Run], names: tuple[str, str] = ("Before", "After"), offset: float = 0.0
) -> Listing:
    rows = []
    for old, new in sorted(_pairs(before, after, offset), key=lambda pair: min(run.start for run in pair if run)):
        later = new.start - old.start - offset if old and new else None
        if (run := new or old) and (change := _change(old, new, later or 0.0)):
            was = (old.unit, old.start + offset) if old else (None, None)
            now = (new.unit, new.start) if new else (None, None)
            rows.append((run.name, change, *was, *now, later))
    places = [
        (f"{what} ({name})", kind) for name in names for what, kind in (("Unit", Kind.NAME), ("Start", Kind.MOMENT))
    ]
    return Listing(
        "Runs moved", [("Run", Kind.TEXT), ("Change", Kind.TEXT), *places, ("Hours later", Kind.NUMBER)], rows
    )


def _change(old: Run | None, new: Run | None, later: float) -> str:
    if old is None or new is None:
        return "New" if old is None else "Gone"
    changes = {
        "later": later > TOLERANCE,
        "earlier": later < -TOLERANCE,
        "other unit": old.unit != new.unit,
        "other quantity": abs(old.quantity - new.quantity) > TOLERANCE,
    }
    return ", ".join(word for word, holds in changes.items() if holds).capitalize()


def _pairs(before: Sequence[Run], after: Sequence[Run], offset: float) -> Iterator[tuple[Run | None, Run | None]]:
    """Batches are numbered afresh by each solve, so like runs are paired by place first, and then in order of time."""
    olds, news = (
        grouped(sorted(runs, key=lambda run: run.start), lambda run: (run.order, run.product, run.step))
        for runs in (before, after)
    )
    for kind in olds | news:
        places = grouped(news.get(kind, ()), lambda run: run.unit)
        left: list[Run] = []
        for old in olds.get(kind, ()):
            there = places.get(old.unit, [])
            if same := next((new for new in there if abs(new.start - old.start - offset) <= TOLERANCE), None):
                there.remove(same)
                yield old, same
            else:
                left.append(old)
        others = sorted((run for runs in places.values() for run in runs), key=lambda run: run.start)
        yield from zip(left, others, strict=False)
        yield from ((old, None) for old in left[len(others) :])
        yield from ((None, new) for new in others[len(left) :])
