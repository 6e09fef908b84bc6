"""The rules of a `lines` plant about stock, buying in and trucks."""

from collections.abc import Iterator
from math import inf

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.plant.words import counted, listing, quantity
from core.rules.lines.horizon import Site
from core.rules.lines.ledger import SUM_TOLERANCE, Ledger
from core.rules.violation import Violation, rule


@rule("Shortage")
def shortage(ledger: Ledger) -> Iterator[Violation]:
    """At each period's end, stock covers the orders and the safety or closing stock, unless backlog has a cost."""
    for site, name in ledger.stock:
        product = ledger.plant.product[name]
        if product.backlog_cost is None or site != ledger.horizon.home:
            for period in ledger.horizon.numbers:
                if (short := ledger.shortfall(site, product, period)) > SUM_TOLERANCE:
                    amount = quantity(ledger.plant, short)
                    yield Violation((), short, f"{name} is {amount} short {_counted_at(ledger, site, period)}")


@rule("Storage")
def storage(ledger: Ledger) -> Iterator[Violation]:
    """At each period's end, a product's stock at each site is at most its maximum. If closing stocks are exact,
    the last period ends with no more than those."""
    plant = ledger.plant
    for (site, name), levels in ledger.stock.items():
        for period, level in enumerate(levels):
            if level > 0 and level > (most := ledger.horizon.most(plant.product[name], site, period)) + SUM_TOLERANCE:
                released = period - plant.product[name].hold_periods
                runs = (run for run in ledger.runs if run.product == name and ledger.horizon.period_of(run) == released)
                message = f"{quantity(plant, level - most)} too much {name} is in stock"
                yield Violation(tuple(runs), level - most, f"{message} {_counted_at(ledger, site, period)}")


@rule("Warehouse")
def warehouse(ledger: Ledger) -> Iterator[Violation]:
    """At each period's end, all of a site's stock together fits the warehouse."""
    for site in ledger.horizon.sites:
        for period in ledger.horizon.numbers:
            room = ledger.horizon.room(site, period)
            if room < inf and (excess := ledger.stored(site, period, ledger.plant.product) - room) > SUM_TOLERANCE:
                message = f"The warehouse holds {quantity(ledger.plant, excess)} too much"
                yield Violation((), excess, f"{message} {_counted_at(ledger, site, period)}")


def _counted_at(ledger: Ledger, site: Site, period: int) -> str:
    return f"{f'at {site} ' if site else ''}at the end of period {ledger.horizon.periods[period].name}"


@rule("Buying in")
def buying_in(ledger: Ledger) -> Iterator[Violation]:
    """Only a product with an outsource cost is bought in, and no more than is ordered."""
    plant = ledger.plant
    for part in ledger.schedule.outsourced:
        if part.order not in plant.order:
            yield Violation((), 1, f"{part.order} is bought in, but is not an order")
    for name, amount in ledger.bought.items():
        order = plant.order[name]
        if amount > TOLERANCE and plant.product[order.product].outsource_cost is None:
            yield Violation((), amount, f"{order.product} is bought in for {name}, but has no outsource cost")
        elif (excess := max(amount - order.quantity, -amount)) > TOLERANCE:
            message = (
                f"{quantity(plant, amount)} is bought in for {name}, an order of {quantity(plant, order.quantity)}"
            )
            yield Violation((), excess, message)


@rule("Trip")
def trip_known(ledger: Ledger) -> Iterator[Violation]:
    """A trip follows a row of Trucks, leaves in one of the periods, and carries the plant's products."""
    for shipment in ledger.schedule.shipments:
        trip = f"{shipment.truck} to {shipment.destination}"
        if (shipment.truck, shipment.destination) not in ledger.horizon.truck:
            yield Violation((), 1, f"No row of Trucks sends {trip}")
        elif shipment.period not in ledger.horizon.number:
            yield Violation((), 1, f"{trip} leaves in {shipment.period}, which is not a period")
        elif unknown := [name for name in shipment.loads if name not in ledger.plant.product]:
            yield Violation((), 1, f"{trip} carries {listing(unknown)}, which the plant does not have")
        elif negative := [name for name, load in shipment.loads.items() if load < -TOLERANCE]:
            yield Violation((), 1, f"{trip} carries less than nothing of {listing(negative)}")


@rule("Truck load")
def truck_load(ledger: Ledger) -> Iterator[Violation]:
    """Each trip carries between its truck's least and largest load."""
    for shipment, truck, _, load in ledger.trips:
        if (off := max(truck.min_load - load, load - truck.max_load)) > SUM_TOLERANCE:
            wrong = f"{quantity(ledger.plant, off)} too {'little' if load < truck.min_load else 'much'}"
            yield Violation((), off, f"{truck.name} to {truck.destination} in period {shipment.period} carries {wrong}")


@rule("Fleet")
def fleet(ledger: Ledger) -> Iterator[Violation]:
    """A kind of truck makes at most its count of trips in a period."""
    for (name, period), trips in grouped(ledger.trips, lambda trip: (trip.truck.name, trip.shipment.period)).items():
        if (excess := len(trips) - trips[0].truck.count) > 0:
            yield Violation((), excess, f"{name} makes {counted(excess, 'trip')} too many in period {period}")


@rule("Delivery")
def delivery(ledger: Ledger) -> Iterator[Violation]:
    """What arrives at a destination in a period is what is due there, less what is bought in."""
    periods = ledger.horizon.periods
    for (destination, product, period), short in ledger.undelivered.items():
        when = f"in period {periods[period].name}" if period < len(periods) else "after the last period"
        wrong = f"{quantity(ledger.plant, abs(short))} too {'little' if short > 0 else 'much'}"
        yield Violation((), abs(short), f"{wrong} {product} reaches {destination} {when}")


RULES = (shortage, storage, warehouse, buying_in, trip_known, truck_load, fleet, delivery)
