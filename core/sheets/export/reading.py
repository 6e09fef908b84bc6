"""The schedule in an exported workbook, as the planner may have edited it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from core.plant import InputError, Kind, Outsourced, Plant, PlantType, Problem, Run, Schedule, Shipment, Supply
from core.plant.cells import MAX_HOURS
from core.plant.schema import fold
from core.sheets.export.entries import Allowed, Entry, entries
from core.sheets.export.schedule_sheets import (
    CHANGEOVER,
    CLEANING,
    EXACT,
    GIVES,
    LEFT_OUT,
    LOAD_COLUMNS,
    LOADS,
    OUTSOURCED,
    OUTSOURCED_COLUMNS,
    RUNS,
    SUPPLIES,
    SUPPLY_COLUMNS,
    may_leave_out,
    may_outsource,
)
from core.sheets.formats import read_sheets
from core.sheets.sheet import Sheet


def read_plan(path: Path, plant: Plant) -> Schedule:
    """The schedule, which has yet to be checked. Raises InputError with every cell that cannot be read."""
    sheets = {fold(sheet.name): sheet for sheet in read_sheets(path)[0]}
    if fold(RUNS) not in sheets:
        raise InputError.because(f'This is not an exported plan: it has no sheet "{RUNS}".', path.name)
    reader = _Reader(plant, sheets, path.name)
    schedule = Schedule(
        runs := tuple(reader.runs()),
        tuple(reader.shipments()),
        tuple(reader.outsourced()),
        tuple(reader.supplies(runs)),
        tuple(reader.left_out()),
    )
    if reader.problems:
        raise InputError(reader.problems)
    return schedule


class _Reader:
    def __init__(self, plant: Plant, sheets: Mapping[str, Sheet], file: str) -> None:
        self.problems: list[Problem] = []
        self._plant, self._sheets, self._file = plant, sheets, file
        self._orders = Allowed.of("an order", plant.order)
        self._products = Allowed.of("a product", plant.product)
        self._units = Allowed.of("a unit", plant.unit)

    def runs(self) -> Iterator[Run]:
        title, made = "Product", self._products
        if self._plant.flows:
            title, made = "Task", Allowed.of("a task", (route.product for route in self._plant.routes))
        stepped = any(route.step != 1 for route in self._plant.routes)
        for entry in self._entries(RUNS, [title, "Unit", "Start", "End", "Quantity", *(["Step"] if stepped else [])]):
            product, unit = entry.name(title, made), entry.name("Unit", self._units)
            step = int(entry.number("Step", Kind.WHOLE)) if stepped or entry.has("Step") else 1
            start, quantity = _moment(entry, "Start"), entry.number("Quantity")
            end = None if entry.has("End") else self._end(product, step, unit, start, quantity)
            yield Run(
                product=product,
                unit=unit,
                start=start,
                end=_moment(entry, "End") if end is None else end,
                quantity=quantity,
                step=step,
                order=entry.name("Order", self._orders) if entry.has("Order") else None,
                batch=entry.name("Batch") if entry.has("Batch") else None,
                outputs=dict(self._outputs(entry)),
                cleaning=entry.flag(CLEANING),
                changeover=_changeover(entry),
            )

    def shipments(self) -> Iterator[Shipment]:
        """Rows with one trip's number make up that trip."""
        plant = self._plant
        journey = {
            "Truck": Allowed.of("a truck", (truck.name for truck in plant.trucks)),
            "Destination": Allowed.of("a destination", (truck.destination for truck in plant.trucks)),
            "Period": Allowed.of("a period", (period.name for period in plant.periods)),
        }
        trips: dict[str, tuple[dict[str, str], dict[str, float]]] = {}
        for entry in self._entries(LOADS, [title for title, _ in LOAD_COLUMNS], needed=bool(plant.trucks)):
            trip, names = entry.name("Trip"), {title: entry.name(title, allowed) for title, allowed in journey.items()}
            first, loads = trips.setdefault(trip, (names, {}))
            for title, name in names.items():
                if trip and name and first[title] not in ("", name):
                    entry.complain(title, f'Trip {trip} has "{first[title]}" above. Give this row a trip of its own.')
            if entry.has("Product") or entry.has("Quantity"):
                product = entry.name("Product", self._products)
                loads[product] = loads.get(product, 0.0) + entry.number("Quantity")
        for names, loads in trips.values():
            yield Shipment(truck=names["Truck"], destination=names["Destination"], period=names["Period"], loads=loads)

    def outsourced(self) -> Iterator[Outsourced]:
        titles = [title for title, _ in OUTSOURCED_COLUMNS]
        for entry in self._entries(OUTSOURCED, titles, needed=may_outsource(self._plant)):
            yield Outsourced(entry.name("Order", self._orders), entry.number("Quantity"))

    def supplies(self, runs: Sequence[Run]) -> Iterator[Supply]:
        named = filter(None, (run.batch for run in runs))
        batches = Allowed.of("a batch in Runs", (*self._plant.under_way, *named))
        titles = [title for title, _ in SUPPLY_COLUMNS]
        for entry in self._entries(SUPPLIES, titles, needed=self._plant.type == PlantType.PROCESS):
            if entry.has("To batch") == entry.has("To order"):
                entry.complain("To order", "Fill in either To batch or To order.")
            yield Supply(
                batch=entry.name("Batch", batches),
                to_batch=entry.name("To batch", batches) if entry.has("To batch") else None,
                order=entry.name("To order", self._orders) if entry.has("To order") else None,
                quantity=entry.number("Quantity"),
            )

    def left_out(self) -> Iterator[str]:
        for entry in self._entries(LEFT_OUT, ["Order"], needed=may_leave_out(self._plant)):
            yield entry.name("Order", self._orders)

    def _entries(self, name: str, required: list[str], needed: bool = True) -> Iterator[Entry]:
        """A sheet that the plant has no use for is not read: it may be the list of a unit of that name."""
        if needed and fold(name) in self._sheets:
            return entries(self._sheets[fold(name)], required, self._plant, self.problems)
        if needed:
            self.problems.append(Problem(f'The sheet "{name}" is missing.', place=self._file))
        return iter(())

    def _outputs(self, entry: Entry) -> Iterator[tuple[str, float]]:
        for title in entry.columns:
            if title.startswith(prefix := GIVES.casefold()) and entry.has(title):
                if material := self._products.spellings.get(title.removeprefix(prefix)):
                    yield material, entry.number(title)
                else:
                    entry.complain(title, f'"{title.removeprefix(prefix)}" in the header is not a material.')

    def _end(self, product: str, step: int, unit: str, start: float, quantity: float) -> float | None:
        """When the run ends by its route; None if no route says, as of a vessel."""
        if (route := self._plant.options(product, step).get(unit)) is None or route.holds:
            return None
        if (hours := route.duration(quantity)) > MAX_HOURS:
            return None
        end = self._plant.calendar(unit).run_end(start, hours, route.may_pause)
        return end if hours and end <= MAX_HOURS else None


def _moment(entry: Entry, title: str) -> float:
    return entry.moment(title, EXACT[title])


def _changeover(entry: Entry) -> tuple[float, float] | None:
    start, end = CHANGEOVER
    return (_moment(entry, start), _moment(entry, end)) if entry.has(start) or entry.has(end) else None
