"""Trucks in the model. Trips of one kind to one place are counted together, and shared out afterwards."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping

from pulp import lpSum

from core.plant import Shipment
from core.plant.grouping import grouped
from core.plant.records import Truck
from core.rules.lines import LinesTimeline
from core.rules.lines.horizon import Site
from core.solvers.highs import Expression, Values
from core.solvers.lines.model.lots import LotModel
from core.solvers.lines.serving import shipments

Departure = tuple[Truck, int]


class Transport:
    """The loads of some products are decided; those of the others stay as in the plan so far."""

    def __init__(
        self, model: LotModel, plan: LinesTimeline, products: Collection[str], bought: Mapping[str, Expression]
    ) -> None:
        self.model, self.horizon = model, model.horizon
        self.taken: dict[tuple[Site, str, int], list[Expression]] = defaultdict(list)
        """What trucks take from each site's stock of a product in a period."""
        self._loads: dict[Departure, dict[str, Expression]] = defaultdict(lambda: defaultdict(float))
        for trip in plan.trips:
            for product, load in trip.shipment.loads.items():
                if product not in products:
                    self._loads[trip.truck, trip.period][product] += load
        self._deliver(products, bought)
        so_far = Counter((trip.truck, trip.period) for trip in plan.trips)
        self._trips = {departure: model.count(so_far[departure], departure[0].count) for departure in self._loads}
        self._load_limits()
        self._fleet()

    def shipments(self, values: Values) -> Iterator[Shipment]:
        for (truck, period), trips in self._trips.items():
            loads = {product: values[load] for product, load in self._loads[truck, period].items()}
            yield from shipments(truck, self.horizon.periods[period].name, round(values[trips]), loads)

    def _deliver(self, products: Collection[str], bought: Mapping[str, Expression]) -> None:
        """What arrives in a period is what is due in it, less what is bought in (7.5)."""
        model, horizon = self.model, self.horizon
        trucks_to = grouped(model.plant.trucks, lambda truck: truck.destination)
        for product in products:
            orders = horizon.orders_of.get(product, ())
            for (place, due), alike in grouped(orders, lambda o: (o.destination, horizon.due_period(o))).items():
                if place is None:
                    continue
                arriving = [model.shortage()]
                for truck in trucks_to[place]:
                    if (period := due - truck.transit_periods) >= 0:
                        self._loads[truck, period][product] = load = model.continuous()
                        self.taken[horizon.site_of(truck), product, period].append(load)
                        arriving.append(load)
                model.require(lpSum(arriving) == lpSum(order.quantity - bought.get(order.name, 0) for order in alike))

    def _load_limits(self) -> None:
        """Each trip carries between the truck's least and largest load, and is paid for (7.6, 7.7)."""
        for (truck, period), trips in self._trips.items():
            load = lpSum(self._loads[truck, period].values())
            self.model.require(load >= truck.min_load * trips)
            self.model.require(load <= truck.max_load * trips)
            self.model.costs += (truck.trip_cost * trips, truck.cost_per_quantity * load)

    def _fleet(self) -> None:
        """A kind of truck makes at most its count of trips in a period (7.8)."""
        for alike in grouped(self._trips, lambda departure: (departure[0].name, departure[1])).values():
            self.model.require(lpSum(self._trips[departure] for departure in alike) <= alike[0][0].count)
