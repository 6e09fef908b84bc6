"""What it takes to go from one product to the next: the one reading of the changeovers table."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

from core.plant.records import Changeover, Product, Unit
from core.plant.schema import TABLES, fold

NO_CHANGEOVER = Changeover(before="*", after="*")
_MOST_REMEMBERED = 100_000

_Rows = dict[str | None, dict[tuple[str | None, str | None], Changeover]]
"""By unit, stage or blank, then by what is before and after."""


def attribute_of(product: Product, attribute: str) -> str | None:
    """The product's cell in the column that a changeover names, in the form in which values are compared."""
    header = fold(attribute)
    if column := TABLES["products"].columns.get(header.replace(" ", "_")):
        return fold(getattr(product, column.attribute)) or None
    return next((fold(cell) for name, cell in product.own.items() if fold(name) == header), None)


class Changeovers:
    def __init__(self, rows: Iterable[Changeover], products: Mapping[str, Product], rule: str) -> None:
        rows = list(rows)
        self._products = products
        self._adds_up = rule == "sum"
        self._plain: _Rows = {}
        self._by_attribute: dict[str, _Rows] = {}
        self._values: dict[str, tuple[str | None, ...]] = {}
        self._remembered: dict[tuple[str, str, str, bool], Changeover] = {}
        self._named = {name for row in rows if row.attribute is None for name in (row.before, row.after)}
        self.has_mechanical = any(row.mechanical for row in rows)
        for row in rows:
            if row.attribute is None:
                self._plain.setdefault(row.unit, {})[row.before, row.after] = row
            else:
                of_attribute = self._by_attribute.setdefault(fold(row.attribute), {})
                of_attribute.setdefault(row.unit, {})[fold(row.before), fold(row.after)] = row

    def between(self, unit: Unit, before: str, after: str, cleaned: bool = False) -> Changeover:
        """The rows that hold, as one. Across downtime that has `cleaned` the unit, only mechanical rows hold."""
        key = (unit.name, before, after, cleaned)
        if (found := self._remembered.get(key)) is None:
            found = self._combined([row for row in self._holding(unit, before, after) if row.mechanical or not cleaned])
            if len(self._remembered) < _MOST_REMEMBERED:
                self._remembered[key] = found
        return found

    def places(self, unit: Unit) -> tuple[str | None, ...]:
        """Those of the unit, its stage and blank that have rows. Units that agree in this change over alike."""
        tables = (self._plain, *self._by_attribute.values())
        return tuple(place for place in (unit.name, unit.stage, None) if any(place in rows for rows in tables))

    def likeness(self, product: str) -> Hashable:
        """The same for products that no row and no rank tells apart."""
        family, known = self._family(product), self._products.get(product)
        is_family_named = family in self._named or "*" in self._named
        return (
            product * (product in self._named),
            family * is_family_named,
            self.values_of(product),
            known and known.rank,
        )

    def _holding(self, unit: Unit, before: str, after: str) -> list[Changeover]:
        rows = [_most_specific(self._plain, unit, (before, self._family(before)), (after, self._family(after)))]
        if self._by_attribute:
            pairs = zip(self._by_attribute.values(), self.values_of(before), self.values_of(after), strict=True)
            rows += (_most_specific(of_attribute, unit, (old,), (new,)) for of_attribute, old, new in pairs)
        return [row for row in rows if row]

    def _combined(self, rows: Sequence[Changeover]) -> Changeover:
        if len(rows) < 2:
            return rows[0] if rows else NO_CHANGEOVER
        times = [row.time for row in rows]
        return Changeover(
            before="*",
            after="*",
            time=sum(times) if self._adds_up else max(times),
            cost=sum(row.cost for row in rows),
            forbidden=any(row.forbidden for row in rows),
            cleans=any(row.cleans for row in rows),
        )

    def _family(self, product: str) -> str:
        known = self._products.get(product)
        return known.family if known and known.family else product

    def values_of(self, product: str) -> tuple[str | None, ...]:
        """The product's value of each attribute that a row names."""
        if product not in self._values:
            known = self._products.get(product)
            self._values[product] = tuple(attribute_of(known, name) if known else None for name in self._by_attribute)
        return self._values[product]


def _most_specific(
    rows: _Rows, unit: Unit, before: Sequence[str | None], after: Sequence[str | None]
) -> Changeover | None:
    """Unit before stage before blank; then the names in the order given, before `*` where the widest differ."""
    star = ("*",) if before[-1] != after[-1] else ()
    for place in (unit.name, unit.stage, None):
        if here := rows.get(place):
            for source in (*before, *star):
                for target in (*after, *star):
                    if row := here.get((source, target)):
                        return row
    return None
