"""Orders for a product that the plant cannot make yet: it is made like another, or left out for now."""

from collections.abc import Iterator, Mapping

from core.planning.leaving_out import plan_the_rest
from core.planning.naming import known_name
from core.plant import InputError, PlantType, Row, Tables
from core.plant.cells import is_blank
from core.plant.schema import fold, plant_type_of, spell

_HOW_IT_IS_MADE = ("routes", "ingredients", "needs")
_NOT_COPIED = ("product", "opening_stock", "closing_stock", "safety_stock", "colour")


def made_products(tables: Tables) -> list[str]:
    """Those that another can be made like. The routes of a network are those of its tasks."""
    routed = {fold(row.get("product")) for row in tables.get("routes", ())}
    names = (spell(row.get("product")) for row in tables.get("products", ()))
    return [] if plant_type_of(tables) == PlantType.NETWORK else [name for name in names if fold(name) in routed - {""}]


def new_products(tables: Tables) -> list[str]:
    """Those that are ordered, but have no route and no other source."""
    stocked = (row for row in tables.get("products", ()) if not is_blank(row.get("opening_stock")))
    known = {fold(row.get("product")) for row in (*stocked, *tables.get("routes", ()), *tables.get("deliveries", ()))}
    ordered = {fold(row.get("product")): spell(row.get("product")) for row in tables.get("orders", ())}
    return [name for folded, name in ordered.items() if folded and folded not in known]


def with_new_products(tables: Tables, models: Mapping[str, str | None]) -> Tables:
    """Each product with the routes, recipe, crews and changeovers of its model. One without a model is only named,
    and its orders are left out."""
    for product, model in models.items():
        if fold(product) in map(fold, made_products(tables)):
            raise InputError.because(f'"{product}" has a route already.')
        model = model and known_name(model, made_products(tables), "route for")
        for table, row in list(_rows_for(tables, product, model)):
            tables = {**tables, table: [*tables.get(table, ()), row]}
    return tables if all(models.values()) else plan_the_rest(tables)


def _rows_for(tables: Tables, product: str, model: str | None) -> Iterator[tuple[str, Row]]:
    def about(name: str | None, table: str) -> list[Row]:
        return [row for row in tables.get(table, ()) if name and fold(row.get("product")) == fold(name)]

    if not about(product, "products"):
        cells = {key: cell for row in about(model, "products") for key, cell in row.items() if key not in _NOT_COPIED}
        yield "products", {"product": product, **cells}
    for table in _HOW_IT_IS_MADE:
        if not about(product, table):
            yield from ((table, {**row, "product": product}) for row in about(model, table))
    yield from (("changeovers", row) for row in _changeovers(tables, product, model))


def _changeovers(tables: Tables, product: str, model: str | None) -> Iterator[Row]:
    """Those by family or attribute apply as they are. Any that name the product itself are the planner's own."""
    by_name = [row for row in tables.get("changeovers", ()) if is_blank(row.get("attribute"))]
    if model is None or any(fold(product) in (fold(row.get("from")), fold(row.get("to"))) for row in by_name):
        return
    for row in by_name:
        if sides := [side for side in ("from", "to") if fold(row.get(side)) == fold(model)]:
            yield {**row, **dict.fromkeys(sides, product)}
