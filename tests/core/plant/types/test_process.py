"""Bad input for a process plant, as a planner would make it. Each is named with its cell and how to mend it."""

import pytest

from core.plant import inspect_tables
from tests.core.planning.samples import process
from tests.plants import tables

ROUTES = "product,step,unit,time,rate,holds,splits,fill_time,max_hold,may_pause,setup_time,next_after;"
PACKS = "Jar,1,Filler,,50; Pail,1,Filler,,50"
SAUCE = "Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes"
RECIPES = "product,ingredient,amount,step; Sauce,Paste,0.5; Jar,Sauce,1; Pail,Sauce,1"


def found(settings=None, **texts):
    """(where, is it a warning, message) of each problem of the sample with these tables in place of its own."""
    problems = inspect_tables(
        {**process().tables, **tables({"plant_type": "process", **(settings or {})}, **texts)}
    ).problems
    return [(problem.where, problem.warning, problem.message) for problem in problems]


def test_the_sample_has_no_problem():
    assert found() == []


@pytest.mark.parametrize(
    ("texts", "where", "message"),
    [
        (
            {"ingredients": f"{RECIPES}; Sauce,Sauce,0.1"},
            "Ingredients, row 4, ingredient",
            '"Sauce" contains itself: Sauce takes Sauce. Remove one of these rows.',
        ),
        (
            {"ingredients": f"{RECIPES}; Sauce,Jar,0.1"},
            "Ingredients, row 4, ingredient",
            '"Sauce" contains itself: Sauce takes Jar takes Sauce. Remove one of these rows.',
        ),
        (
            {"routes": f"{ROUTES} Sauce,1,Kettle,2; Sauce,2,Tank 1,,,yes; Sauce,3,Tank 2,,,yes; {PACKS}"},
            "Routes, row 3, holds",
            'Steps 2 and 3 of "Sauce" are both vessels. Add a step between them, such as the transfer.',
        ),
        (
            {"routes": f"{ROUTES} Sauce,1,Kettle,2; Sauce,2,Tank 1,,,yes; Sauce,2,Tank 2,1; {PACKS}"},
            "Routes, row 3, holds",
            'Another row makes step 2 of "Sauce" a vessel. Say "holds" in all or none.',
        ),
        (
            {"routes": f"{ROUTES} Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,yes; {PACKS}"},
            "Routes, row 2, splits",
            "A vessel holds a whole batch, so it cannot split. Clear one.",
        ),
        (
            {"ingredients": f"{RECIPES}; Jar,Paste,1,3"},
            "Ingredients, row 4, step",
            '"Jar" has no step 3. Routes gives it 1.',
        ),
        (
            {"contents": "unit,product,quantity; Tank 1,Jar,10"},
            "Contents, row 1, unit",
            '"Jar" has no route on Tank 1. Add one.',
        ),
        (
            {"contents": "unit,product,quantity; Tank 1,Sauce,101"},
            "Contents, row 1, quantity",
            "Tank 1 holds only 100.",
        ),
        (
            {"contents": "unit,product,quantity,batch; Tank 1,Sauce,10,X; Tank 1,Sauce,10,Y"},
            "Contents, row 2, unit",
            "An earlier row also fills Tank 1. Remove one.",
        ),
        (
            {"contents": "unit,product,quantity; Tank 1,Sauce,10; Tank 1,Sauce,20"},
            "Contents, row 2, unit",
            'An earlier row also has unit "Tank 1". Remove or rename one of them.',
        ),
        (
            {"contents": "unit,product,quantity,batch; Tank 1,Sauce,10,X; Tank 2,Sauce,10,X"},
            "Contents, row 2, batch",
            'An earlier row also has the batch "X". Rename one.',
        ),
        (
            {"pins": "product,batch,start; Jar,X,3; Pail,X,5"},
            "Pins, row 2, batch",
            'Batch X is "Jar". Rename one.',
        ),
    ],
)
def test_what_is_refused(texts, where, message):
    assert found(**texts) == [(where, False, message)]


def test_every_recipe_that_contains_itself_is_named_at_once():
    problems = found(ingredients=f"{RECIPES}; Sauce,Sauce,0.1; Jar,Jar,1")
    assert [where for where, _, _ in problems] == ["Ingredients, row 4, ingredient", "Ingredients, row 5, ingredient"]


def test_a_made_ingredient_is_taken_at_one_step():
    routes = f"{ROUTES} {SAUCE}; {PACKS}; Jar,2,Filler,1"
    ((where, warning, _),) = found(routes=routes, ingredients=f"{RECIPES}; Jar,Sauce,1,2")
    assert (where, warning) == ("Ingredients, row 4, step", False)


@pytest.mark.parametrize(
    ("rows", "where"),
    [
        ("Sauce,1,Kettle,2,,,,1; Sauce,2,Tanks,,,yes", "Routes, row 1, fill_time"),
        ("Sauce,1,Kettle,2,,,,,5; Sauce,2,Tanks,,,yes", "Routes, row 1, max_hold"),
        ("Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,,,,,1", "Routes, row 2, setup_time"),
        ("Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,,,,,,1", "Routes, row 2, next_after"),
    ],
)
def test_a_cell_that_means_nothing_there_gets_a_warning(rows, where):
    ((place, warning, message),) = found(routes=f"{ROUTES} {rows}; {PACKS}")
    assert (place, warning, message.endswith("so this is not used.")) == (where, True, True)


def test_a_wait_before_a_vessel_could_never_be_kept():
    routes = f"product,step,unit,time,rate,holds,min_wait; Sauce,1,Kettle,2,,,1; Sauce,2,Tanks,,,yes; {PACKS}"
    ((where, warning, message),) = found(routes=routes)
    assert (where, warning, "Put this wait in that step's row" in message) == ("Routes, row 1, min_wait", False, True)


def test_a_vessel_that_must_be_empty_before_it_has_rested():
    routes = f"product,step,unit,time,rate,holds,min_wait,max_hold; Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,5,4; {PACKS}"
    assert [problem[:2] for problem in found(routes=routes)] == [("Routes, row 2, max_hold", False)]


def test_the_recipe_of_what_is_bought_gets_a_warning():
    assert [
        problem[:2]
        for problem in found(
            products="product,opening_stock; Paste,50; Sauce; Jar; Pail; Salt,9", ingredients=f"{RECIPES}; Paste,Salt,1"
        )
    ] == [("Ingredients, row 4, product", True)]


def test_an_order_that_cannot_be_made_is_a_warning_at_its_row():
    ((where, warning, message),) = found(orders="order,product,quantity; A,Jar,50; B,Pail,500")
    assert (where, warning) == ("Orders, row 2, product", True)
    assert message.startswith("B cannot be made. It needs 250 of Paste")
