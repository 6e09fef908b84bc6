"""Asking how the products are made that a file orders for the first time."""

from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches

from PySide6.QtWidgets import QWidget

from core.planning.new_products import made_products
from core.plant import Tables
from core.plant.columns import SUPPLYING_TYPES
from core.plant.schema import plant_type_of
from gui import formats
from gui.prompts.fields import choice_field
from gui.prompts.form import Form

_LEAVE_OUT = "None: leave its orders out for now"
_MOST_ASKED = 12
"""The others come in the next turn."""


def ask_models(
    parent: QWidget, tables: Tables, products: Sequence[str], then: Callable[[Mapping[str, str | None]], object]
) -> None:
    advice = "Each gets that product's routes, recipe, changeovers and attributes. Check its allergens in Products."
    form, made = Form(parent, "Which products are these made like?", advice, "Add"), made_products(tables)
    choices = [*made, *[_LEAVE_OUT] * (plant_type_of(tables) in SUPPLYING_TYPES)]
    fields = {
        name: form.fields.add(formats.menu_text(name), choice_field(choices, *get_close_matches(name, made, 1, 0.0)))
        for name in products[:_MOST_ASKED]
    }
    models = dict(enumerate(made))
    form.ask(lambda: then({name: models.get(field.currentIndex()) for name, field in fields.items()}))
