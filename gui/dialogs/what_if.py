"""The one-step what-ifs. Each adds its fields to a form, and gives what reads them: a name, and the new tables."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox

from core.planning import breakdown, demand_up, extra_shift, fewer_people, late_delivery, rush_order
from core.plant import Plant, Run, Tables
from core.plant.calendar import WEEK
from gui import formats
from gui.prompts.fields import EVERY_UNIT, AmountField, MomentField, choice_field, places_of, usual_order
from gui.prompts.form import Fields

Supposing = Callable[[Tables], tuple[str, Tables]]


class WhatIf(NamedTuple):
    question: str
    fields: Callable[[Fields, Plant, Sequence[Run]], Supposing]
    applies: Callable[[Plant], object] = lambda _: True
    steadiness: int = 100
    """In per cent, to begin with. More of every product needs other batches, not more of them at the end."""


def _span(fields: Fields, plant: Plant, start: float, hours: float) -> tuple[MomentField, MomentField]:
    return fields.add("&From", MomentField(plant, start)), fields.add("&Until", MomentField(plant, start + hours))


def _soon(plant: Plant, selection: Sequence[Run]) -> float:
    return selection[0].start if selection else ceil(max(plant.settings.now, 0.0))


def _breakdown(fields: Fields, plant: Plant, selection: Sequence[Run]) -> Supposing:
    unit = fields.add("U&nit", choice_field(places_of(plant), selection[0].unit if selection else None))
    start, end = _span(fields, plant, _soon(plant, selection), 8)
    return lambda tables: (f"{unit.currentText()} down", breakdown(tables, unit.currentText(), start.hours, end.hours))


def _rush_order(fields: Fields, plant: Plant, selection: Sequence[Run]) -> Supposing:
    usual, amount = usual_order(plant, selection)
    product, quantity = (
        fields.add("&Product", choice_field(plant.product, usual)),
        fields.add("&Quantity", AmountField(amount)),
    )
    soon = ceil(max(plant.settings.now, 0.0))
    due = fields.add(
        "&Due", MomentField(plant, min((it.end for it in plant.periods if it.end > soon), default=soon + 24))
    )
    return lambda tables: (
        f"Rush {product.currentText()}",
        rush_order(tables, product.currentText(), quantity.amount(), due.hours),
    )


def _extra_shift(fields: Fields, plant: Plant, _: Sequence[Run]) -> Supposing:
    unit, now = fields.add("U&nit", choice_field([EVERY_UNIT, *places_of(plant)])), max(plant.settings.now, 0.0)
    stops = (stop for name in plant.unit for stop in plant.calendar(name).stops(now, now + WEEK) if stop.start > now)
    start, end = _span(fields, plant, min((stop.start for stop in stops), default=now), 8)
    return lambda tables: (
        "Extra shift",
        extra_shift(tables, unit.currentText() if unit.currentIndex() else None, start.hours, end.hours),
    )


def _fewer_people(fields: Fields, plant: Plant, selection: Sequence[Run]) -> Supposing:
    crew, fewer = fields.add("&Crew", choice_field(plant.resource_names)), fields.add("Fewer &by", AmountField(1))
    start, end = _span(fields, plant, _soon(plant, selection), 24)
    for_good = fields.add("", QCheckBox("From then &on"))
    for_good.toggled.connect(end.setDisabled)
    return lambda tables: (
        f"{crew.currentText()} {formats.number(fewer.amount())} short",
        fewer_people(
            tables, crew.currentText(), fewer.amount(), start.hours, *([] if for_good.isChecked() else [end.hours])
        ),
    )


def _late_delivery(fields: Fields, plant: Plant, _: Sequence[Run]) -> Supposing:
    material = fields.add("&Material", choice_field(dict.fromkeys(row.product for row in plant.deliveries)))
    hours = fields.add("&Hours late", AmountField(24))
    return lambda tables: (
        f"{material.currentText()} late",
        late_delivery(tables, material.currentText(), hours.amount()),
    )


def _demand_up(fields: Fields, plant: Plant, _: Sequence[Run]) -> Supposing:
    percent = fields.add("&Up by (%)", AmountField(10))
    product = fields.add("&For", choice_field(["Every product", *dict.fromkeys(it.product for it in plant.orders)]))

    def supposing(tables: Tables) -> tuple[str, Tables]:
        by, chosen = percent.amount(signed=True), [product.currentText()] if product.currentIndex() else []
        name = f"{chosen[0] if chosen else 'Demand'} {'up' if by >= 0 else 'down'} {formats.number(abs(by))} %"
        return name, demand_up(tables, by, chosen)

    return supposing


WHAT_IFS = (
    WhatIf("a unit breaks down", _breakdown),
    WhatIf("a rush order comes in", _rush_order),
    WhatIf("we work an extra shift", _extra_shift, lambda plant: plant.shifts or plant.downtime),
    WhatIf("we have fewer people", _fewer_people, lambda plant: plant.resources),
    WhatIf("a delivery is late", _late_delivery, lambda plant: plant.deliveries),
    WhatIf("demand goes up", _demand_up, steadiness=0),
)
