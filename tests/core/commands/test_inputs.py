from argparse import ArgumentParser
from pathlib import Path

import pytest

from core.commands.inputs import add_input_arguments, load_plant
from core.plant import InputError
from core.project import Project
from core.sheets import ImportMapping, Merge, write_tables
from tests.plants import tables

PLANT = {
    "units": "unit; Mixer",
    "products": "product; Bread; Cake",
    "routes": "product,unit,time; Bread,Mixer,1; Cake,Mixer,2",
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The plant of a command line, with a text as today.csv. plant.xlsx has order A, and starts on 4 January 2027."""
    monkeypatch.chdir(tmp_path)
    whole = tables({}, **PLANT, orders="order,product,quantity; A,Bread,10")
    write_tables(whole, tmp_path / "plant.xlsx")
    Project.create(tmp_path / "plant.batchwright", whole).close()

    def plant(line, today="", encoding="utf-8"):
        Path("today.csv").write_text(today, encoding=encoding)
        add_input_arguments(parser := ArgumentParser())
        return load_plant(parser.parse_args(line.split()))[1]

    return plant


@pytest.mark.parametrize("name", ["plant.xlsx", "plant.batchwright"])
@pytest.mark.parametrize(
    ("flag", "expected"), [("", ["B"]), ("--merge add", ["A", "B"]), ("--merge update", ["A", "B"])]
)
def test_an_orders_file_is_laid_over_the_input(load, name, flag, expected):
    plant = load(f"{name} --with today.csv {flag}", "Order,SKU,Qty\nB,Cake,2")
    assert [order.name for order in plant.orders] == expected


def test_the_input_needs_no_orders_of_its_own(load):
    write_tables(tables({}, **PLANT), Path("bare.xlsx"))
    assert len(load("bare.xlsx --with today.csv", "Order,SKU,Qty\nB,Cake,2").orders) == 1


def test_each_problem_is_placed_in_its_own_file(load):
    write_tables(tables({}, **{**PLANT, "routes": "product,unit,time; Bread,Mixer,1; Cake,Mixr,2"}), Path("bad.xlsx"))
    with pytest.raises(InputError) as refusal:
        load("bad.xlsx --with today.csv", "Order,SKU,Qty\nB,Bred,2")
    assert [problem.place for problem in refusal.value.problems if not problem.warning] == ["Routes!C3", "today.csv!B2"]


def test_each_doubt_names_its_flag_which_settles_it(load):
    today = "Order;SKU;Qty;Due\nB;Cake;1,250;2/1/2027"
    with pytest.raises(InputError, match=r"(?s)--decimal point or --decimal comma.*--day-first or --month-first"):
        load("plant.xlsx --with today.csv", today)
    (order,) = load("plant.xlsx --with today.csv --decimal comma --month-first", today).orders
    assert (order.quantity, order.due) == (1.25, 29 * 24)  # the end of 1 February
    (order,) = load("plant.xlsx --with today.csv --decimal . --day-first", today).orders
    assert (order.quantity, order.due) == (1250, -24)


def test_orders_that_replanning_has_closed_are_pointed_out(load, capsys):
    write_tables(tables({}, **PLANT, closed="order,product,quantity,when; Z,Cake,1,0"), Path("rolled.xlsx"))
    load("rolled.xlsx --with today.csv", "Order,SKU,Qty\nZ,Cake,1")
    assert "closed all or part of Z" in capsys.readouterr().err


def test_a_code_page(load, capsys):
    today = "Order,SKU,Qty\nŁódź,Cake,1"
    load("plant.xlsx --with today.csv", today, "cp1250")
    assert "--encoding" in capsys.readouterr().err
    assert load("plant.xlsx --with today.csv --encoding cp1250", today, "cp1250").orders[0].name == "Łódź"
    with pytest.raises(SystemExit):
        load("plant.xlsx --encoding klingon")


def test_a_mapping_is_one_flag(load, capsys):
    mapping = ImportMapping(merge=Merge.ADD).with_sheet("export", table="orders")
    mapping.with_column("export", "Zahl", field="quantity").save(Path("erp.json"))
    plant = load("plant.xlsx --with today.csv --mapping erp.json", "Order,SKU,Zahl\nB,Cake,2")
    assert [order.quantity for order in plant.orders] == [10, 2]
    load("plant.xlsx --mapping erp.json")
    assert "plant.xlsx has no sheet export" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("plant.xlsx --merge add", "--with FILE"),
        ("plant.batchwright --mapping erp.json", "for a spreadsheet"),
    ],
)
def test_flags_that_make_no_sense_are_refused(load, line, reason):
    with pytest.raises(InputError, match=reason):
        load(line)
