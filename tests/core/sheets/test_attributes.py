"""The planner's own columns, changeovers by attribute, and the plant's type."""

import pytest

from core.plant import PlantType
from core.plant.guessing import likely_type
from core.plant.schema import setting_of
from core.sheets import ImportMapping, read_tables, write_tables

PRODUCTS = "product,Allergen,Pack\nVanilla,none,500 g\nMocha,Nuts,1 kg"
PROCESS = {
    "products": "product,Allergen,Oven heat,multiple,opening_stock\nVanilla,none,240 C,5,\nMocha,007,,,\nMilk,,,,90",
    "units": "unit,capacity,clean_every,cleaning_time\nMixer,100,48,1.5\nFiller,,,",
    "routes": "product,step,unit,time,holds,splits\nVanilla,1,Filler,1,,yes\nVanilla,2,Mixer,,yes,\nMocha,1,Filler,2,,",
    "orders": "order,product,quantity,priority,Sales rep\nA,Vanilla,5,High,Kim",
    "priorities": "priority,late_cost\nHigh,9",
    "ingredients": "product,ingredient,amount\nVanilla,Milk,0.5",
    "deliveries": "product,quantity,arrives\nMilk,10,2027-01-05",
    "pipes": "from,to\nFiller,Mixer",
    "changeovers": "attribute,from,to,time,cleans\nAllergen,007,*,2,yes\nOven heat,*,*,1,",
    "resources": "resource,capacity,start,end,repeat\nSetters,1,6,14,daily",
    "needs": "resource,unit,during,amount\nSetters,Filler,changeover,1",
}


def hours(plant, before, after):
    return plant.changeover("Mixer", before, after).time


def test_own_columns_are_kept_as_text(read, folder):
    outcome = read(folder(products=PRODUCTS, orders="order,product,quantity,Route,Price\nA,Vanilla,5,007,1.50"))
    assert outcome.warnings == []
    assert outcome.plant.product["Vanilla"].own == {"Allergen": "none", "Pack": "500 g"}
    assert outcome.plant.order["A"].own == {"Route": "007", "Price": "1.50"}


def test_a_row_of_nothing_but_own_cells_is_reported(read, folder):
    assert read(folder(products=PRODUCTS + "\n,Egg,")).warning_places == ["products.csv, row 4"]


@pytest.mark.parametrize(("header", "meant"), [("Deu", "due"), ("Due dat", "due"), ("Priorty", "priority")])
def test_a_slip_is_not_taken_for_an_own_column(read, folder, header, meant):
    outcome = read(folder(orders=f"order,product,quantity,{header}\nA,Vanilla,5,7"))
    assert outcome.warnings == [
        f'orders.csv!D1: "{header}" is not a column of Orders and is not read. Did you mean "{meant}"?'
    ]


@pytest.mark.parametrize("header", ["colour", "Color", "Family", "Group", "Description", "Ranks"])
def test_a_changeover_may_name_a_header_that_could_mean_something_else(read, folder, header):
    changeovers = f"attribute,from,to,time\n{header},white,*,2"
    outcome = read(folder(products=f"product,{header}\nVanilla,white\nMocha,brown", changeovers=changeovers))
    assert outcome.warnings == []
    assert (hours(outcome.plant, "Vanilla", "Mocha"), hours(outcome.plant, "Mocha", "Vanilla")) == (2, 0)


def test_matrices_of_attributes_stand_under_each_other_and_beside_a_list(read, folder):
    matrices = "Minutes,none,Nuts\nnone,,30\nNuts,240,\n\nPack (min),500 g,1 kg\n500 g,,45\n1 kg,45,"
    listed = "from,to,cost\nMocha,Vanilla,9"
    outcome = read(folder(products=PRODUCTS, changeovers=listed, **{"Line changeovers": matrices}))
    assert (hours(outcome.plant, "Vanilla", "Mocha"), hours(outcome.plant, "Mocha", "Vanilla")) == (0.75, 4)
    assert outcome.plant.changeover("Mixer", "Mocha", "Vanilla").cost == 9


def test_a_matrix_tells_of_products_without_its_attribute(read, folder):
    outcome = read(folder(products="product,Allergen\nVanilla,\nMocha,Nuts", changeovers="From,Nuts\nNuts,1"))
    assert outcome.warnings == [
        'changeovers.csv, row 1: "Allergen" is blank for Vanilla, so this matrix does not apply there.'
    ]


def test_a_process_plant_is_known_by_its_cells_and_imports_back_equal(read, folder, tmp_path):
    outcome = read(folder(**PROCESS))
    assert outcome.plant.type == PlantType.PROCESS
    write_tables(outcome.tables, tmp_path / "plant.xlsx")
    again = read_tables(tmp_path / "plant.xlsx")
    assert (again.tables, again.problems) == (outcome.tables, ())


def test_the_default_type_holds_unless_the_mapping_names_one(read, folder):
    assert setting_of(read(folder()).tables, "plant_type") is None
    mapping = ImportMapping.from_json(ImportMapping(plant_type=PlantType.PROCESS).to_json())
    assert read(folder(), mapping).plant.type == PlantType.PROCESS


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, "stages"),  # a time for the whole order, whatever its size
        ({"routes": "product,unit,rate\nVanilla,Mixer,10"}, "process"),
        ({"units": "unit,capacity\nMixer,9\nFiller,9"}, "process"),
        ({"routes": "product,unit,rate\nVanilla,Mixer,10", "settings": "setting,value\nstorage,none"}, "stages"),
        ({"periods": "period,start,end\nW1,0,168"}, "lines"),
        ({"settings": "setting,value\ncampaign,single"}, "tanks"),
        ({"settings": "setting,value\nsharing,shared"}, "campaigns"),
        ({"flows": "task,product,role,share\nMix,Vanilla,output,1"}, "network"),
    ],
)
def test_the_likely_type(folder, files, expected):
    assert likely_type(read_tables(folder(**files)).tables) == expected
