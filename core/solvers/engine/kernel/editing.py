"""What moves are made of: changing the places of items, and the units and cleanings of their tasks."""

from random import random

from core.solvers.annealing import below
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.placing import item_end


def slots_of(instance: Instance, state: SearchState, item: int) -> tuple[int, int]:
    """The range of an item's choices."""
    if instance.terms[0].batching:
        return instance.demands[item].first_choice + 0, instance.demands[item].end_choice + 0
    return item + 0, item_end(instance, state, item) + 0


def choice_at(instance: Instance, state: SearchState, position: int) -> Array:
    """The first of a demand's."""
    return state.plan.choices[instance.demands[state.plan.items[position]].first_choice]


def unit_of(instance: Instance, state: SearchState, slot: int) -> int:
    """Of a choice's task in the kept plan; NONE if it had none."""
    used = state.plan.choices[slot].used
    return NONE if used == NONE else instance.modes[used].unit + 0


def other_mode(choice: Array) -> int:
    other = choice.first_mode + below(choice.end_mode - choice.first_mode - 1)
    return other + 1 if other >= choice.used else other


def mode_on(instance: Instance, choice: Array, unit: int, otherwise: int) -> int:
    for mode in range(choice.first_mode, choice.end_mode):
        if instance.modes[mode].unit == unit:
            return mode
    return otherwise


def toggle_cleaning(instance: Instance, choice: Array) -> bool:
    """Perhaps change whether a task's unit is cleaned first, or it waits for downtime that cleans. True if so."""
    unit = instance.units[instance.modes[choice.used].unit]
    if unit.cleaning_time < NEVER and random() < (0.5 if choice.cleans else 0.15):
        choice.cleans = not choice.cleans
    elif unit.end_cleaning - unit.first_cleaning > 2 and random() < (0.5 if choice.after_cleaning else 0.1):
        choice.after_cleaning = not choice.after_cleaning
    else:
        return False
    return True


def exchange_units(instance: Instance, state: SearchState, cursor: int, end: int, slot: int, most: int) -> int:
    """The unit of one task and another that could do it take over each other's tasks: so many of those up to `end`."""
    choices, one, touched = state.plan.choices, unit_of(instance, state, slot), cursor
    if one == NONE or choices[slot].end_mode - choices[slot].first_mode < 2:
        return NONE
    other = instance.modes[other_mode(choices[slot])].unit + 0
    for at in range(cursor, end):
        low, high = slots_of(instance, state, state.plan.items[at])
        for own in range(low, high):
            unit = unit_of(instance, state, own)
            if unit in (one, other):
                choices[own].mode = mode_on(instance, choices[own], one + other - unit, choices[own].mode)
                most, touched = most - 1, at
        if most <= 0:
            break
    return touched


def rotate(items: Array, first: int, middle: int, end: int) -> None:
    """Let the items from `first` to `middle` and those from there to `end` change places."""
    for low, high in ((first, middle - 1), (middle, end - 1), (first, end - 1)):
        while low < high:
            items[low], items[high] = items[high], items[low]
            low, high = low + 1, high - 1
