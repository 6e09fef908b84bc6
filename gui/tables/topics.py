"""What a plant may or may not have, as plain questions, and the tables, columns and settings that each brings."""

from dataclasses import dataclass

from core.plant import Column, Kind, PlantType, Table
from core.plant.columns import EVERY_TYPE, GENERAL_TYPES

STAGES, TANKS, LINES, NETWORK, CAMPAIGNS, PROCESS = PlantType


@dataclass(frozen=True, slots=True)
class Topic:
    name: str
    sentence: str
    parts: str
    """Tables and `table.column`s, with spaces between; a setting counts as a column of `settings`."""
    types: frozenset[PlantType] = EVERY_TYPE
    """Where it is a question. The other types cannot do without its parts, or do not have them."""
    usual: bool = False
    kind: Kind | None = None
    """Every column of this kind belongs to it too."""

    def covers(self, table: Table, column: Column | None = None) -> bool:
        if column is None:
            return table.name in self.parts.split()
        is_of_kind = column.kind == self.kind and table.name != "priorities"  # which has nothing but costs
        return is_of_kind or f"{table.name}.{column.name}" in self.parts.split()


TOPICS = (
    Topic(
        "due dates",
        "Orders have due dates",
        "orders.due settings.due_dates settings.tardiness_cost settings.earliness_cost",
        EVERY_TYPE - {LINES},
        usual=True,
    ),
    Topic("priorities", "Some orders matter more than others", "priorities orders.priority", GENERAL_TYPES),
    Topic(
        "ingredients",
        "Products are made from bulk, or from materials that can run out",
        "ingredients deliveries products.opening_stock",
        frozenset({PROCESS}),
        usual=True,
    ),
    Topic(
        "vessels",
        "Batches stand in tanks or other vessels",
        "routes.holds units.capacity",
        frozenset({PROCESS}),
        usual=True,
    ),
    Topic(
        "transfers",
        "Steps split or overlap, or pipes limit which unit feeds which",
        "pipes routes.splits routes.next_after routes.fill_time",
        frozenset({PROCESS}),
    ),
    Topic(
        "changeovers",
        "Changing to another product takes time, or is restricted",
        "changeovers products.family products.rank units.final_cleaning units.last_product routes.setup_time "
        "settings.min_campaign",
        usual=True,
    ),
    Topic(
        "attributes",
        "Changeovers go by allergen, colour, pack size or the like",
        "changeovers.attribute changeovers.mechanical settings.changeover_rule",
    ),
    Topic(
        "cleaning",
        "Units must be cleaned after so many hours or runs",
        "units.clean_every units.clean_after units.clean_after_quantity units.cleaning_time units.dirty_since "
        "units.dirty_runs units.dirty_quantity changeovers.cleans",
        GENERAL_TYPES,
    ),
    Topic(
        "calendar",
        "Units stop for nights, weekends or maintenance",
        "shifts downtime settings.may_pause routes.may_pause units.available_from",
    ),
    Topic("crews", "People, tools or utilities are shared, and can run short", "resources needs"),
    Topic(
        "run sizes",
        "Runs have a smallest or a largest size",
        "routes.min_quantity routes.max_quantity routes.min_time routes.min_rate products.multiple",
        EVERY_TYPE - {NETWORK},
    ),
    Topic(
        "waiting",
        "Waiting is limited: cooling, shelf life, late materials or little storage",
        "orders.release routes.min_wait routes.max_wait routes.max_hold settings.storage settings.warehouse_capacity",
        frozenset({STAGES, PROCESS}),
    ),
    Topic(
        "stock limits",
        "Stock has limits, or a safety level",
        "products.closing_stock products.safety_stock products.max_stock products.hold_periods "
        "settings.warehouse_capacity settings.closing_rule",
        frozenset({LINES}),
    ),
    Topic("variations", "Costs or limits differ by period or site", "variations", frozenset({LINES})),
    Topic("bases", "Products are packed from fermented bases", "bases products.base", frozenset({LINES})),
    Topic(
        "transport", "There are several sites, or trucks", "trucks units.site orders.destination", frozenset({LINES})
    ),
    Topic("costs", "The plan should weigh costs", "settings.currency", EVERY_TYPE - {LINES}, kind=Kind.MONEY),
    Topic(
        "under way",
        "Some work is already under way, or fixed",
        "pins actuals closed contents orders.from_step orders.part_of orders.padding settings.now "
        "settings.listed_quantity",
    ),
    Topic(
        "notes",
        "I want to keep customers, notes and colours",
        "orders.customer orders.notes products.colour products.notes",
    ),
)
