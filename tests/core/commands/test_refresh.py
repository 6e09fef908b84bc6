import os
from datetime import date

import pytest

from core.commands import REFUSED, VALID, run_command
from core.plant.schema import setting_of, with_setting
from core.project import SUFFIX, Project, read_project
from core.sheets import ImportMapping, read_tables
from core.sheets.dated_files import latest_like

PLANT = {
    "settings": "setting,value\nstart,2027-01-04",
    "units": "unit\nMixer",
    "products": "product\nVanilla\nMocha",
    "routes": "product,unit,rate\nVanilla,Mixer,1\nMocha,Mixer,2",
    "orders": "order,product,quantity\nA,Vanilla,5",
}


@pytest.fixture
def project(tmp_path):
    (tmp_path / "plant").mkdir()
    for name, text in PLANT.items():
        (tmp_path / "plant" / f"{name}.csv").write_text(text)
    Project.create(path := tmp_path / f"works{SUFFIX}", read_tables(tmp_path / "plant").tables).close()
    return path


def refresh(*words):
    return run_command(["refresh", *map(str, words)])


def edit(path, change):
    with Project.open(path) as project:
        project.change("Edit", tables=change(project.tables()))


def test_a_file_is_read_again_with_its_mapping(project, tmp_path, capsys):
    erp, text = tmp_path / "zpp.csv", "Beleg;Ware;Zahl;Bis;Rep\nB;Mocha;{};5/1/2027;Kim"
    erp.write_text(text.format(7))
    mapping = ImportMapping(day_first=True).with_sheet("zpp", table="orders")
    for header, field in {"Beleg": "order", "Ware": "product", "Zahl": "quantity", "Bis": "due"}.items():
        mapping = mapping.with_column("zpp", header, field=field)
    mapping.save(tmp_path / "erp.json")
    assert refresh(project, "--with", erp, "--mapping", tmp_path / "erp.json") == VALID
    erp.write_text(text.format(9))
    assert refresh(project) == refresh(project) == VALID
    assert capsys.readouterr().out.splitlines() == [
        "Read zpp.csv. Orders: 1 new, 1 gone.",
        "Read zpp.csv. Orders: 1 changed.",
        "Read zpp.csv. The plant stays as it is.",
    ]
    order = {"order": "B", "product": "Mocha", "quantity": 9, "due": date(2027, 1, 5), "Rep": "Kim"}
    assert list(read_project(project)[0]["orders"]) == [order]


def test_sheets_that_have_not_changed_undo_no_edit(project, tmp_path):
    assert refresh(project, "--with", tmp_path / "plant") == VALID
    edit(project, lambda tables: {**with_setting(tables, "now", 3.0), "units": [{"unit": "Mixer"}, {"unit": "Spare"}]})
    (tmp_path / "plant" / "routes.csv").write_text(PLANT["routes"].replace("2", "4"))
    (tmp_path / "plant" / "settings.csv").write_text(PLANT["settings"] + "\ncurrency,EUR")
    assert refresh(project) == VALID
    tables, _ = read_project(project)
    assert (len(tables["units"]), tables["routes"][1]["rate"]) == (2, 4)
    assert (setting_of(tables, "now"), setting_of(tables, "currency")) == (3, "EUR")


def test_a_table_comes_from_the_last_file_that_gave_it(project, tmp_path):
    (tmp_path / "orders.csv").write_text("order,product,quantity\nB,Mocha,1")
    assert (
        refresh(project, "--with", tmp_path / "plant") == refresh(project, "--with", tmp_path / "orders.csv") == VALID
    )
    (tmp_path / "plant" / "orders.csv").write_text("order,product,quantity\nOld,Mocha,1")
    assert refresh(project) == VALID
    assert [row["order"] for row in read_project(project)[0]["orders"]] == ["B"]


def test_what_replanning_has_closed_does_not_come_back(project, tmp_path, capsys):
    edit(
        project, lambda tables: {**tables, "closed": [{"order": "Z", "product": "Mocha", "quantity": 4.0, "when": 0.0}]}
    )
    (tmp_path / "orders.csv").write_text(PLANT["orders"] + "\nZ,Mocha,4")
    assert refresh(project, "--with", tmp_path / "orders.csv") == VALID
    assert "Orders: 1 already finished." in capsys.readouterr().out
    assert [row["order"] for row in read_project(project)[0]["orders"]] == ["A"]


@pytest.mark.parametrize(
    ("text", "said"), [("order,product,quantity\nA,Vanila,5", "orders.csv!B2"), (None, "There is no such file")]
)
def test_a_bad_or_missing_file_changes_nothing(project, tmp_path, capsys, text, said):
    (erp := tmp_path / "orders.csv").write_text(PLANT["orders"])
    assert refresh(project) == REFUSED
    assert refresh(project, "--with", erp) == VALID
    before = read_project(project)
    erp.write_text(text) if text else erp.unlink()
    assert refresh(project) == REFUSED
    assert said in capsys.readouterr().err
    assert read_project(project) == before


def test_the_latest_of_the_dated_exports_is_read_and_named(project, tmp_path, capsys):
    def export(day, quantity):
        (path := tmp_path / f"orders 2027-01-{day}.csv").write_text(f"order,product,quantity\nA,Vanilla,{quantity}")
        return path

    _, first = export("06", 8), export("04", 6)
    assert refresh(project, "--with", first) == VALID
    export("05", 7)
    first.unlink()
    assert refresh(project) == VALID
    said = capsys.readouterr().out.splitlines()
    assert said == [f"Read orders 2027-01-{day}.csv. Orders: 1 changed." for day in ("04", "06")]
    assert read_project(project)[0]["orders"][0]["quantity"] == 8


@pytest.mark.parametrize(
    ("old", "new", "is_later"),
    [
        ("ZPP_20270104_0600.xlsx", "ZPP_20270105_0601.XLSX", True),
        ("orders 31.12.2026.csv", "orders 4.1.2027.csv", True),
        ("orders 29 Jan 2027.csv", "orders 1 February 2027.csv", True),
        ("orders wk9.csv", "orders wk10.csv", True),
        ("export.csv", "export (2).csv", True),
        ("plant 1000.csv", "plant 2000.csv", False),
        ("line 1 2027-01-04.csv", "line 2 2027-01-05.csv", False),
        ("orders 2027-01-04.csv", "stock 2027-01-05.csv", False),
        ("orders 2027-01-04.xlsx", "~$orders 2027-01-05.xlsx", False),
        ("margarine 1.csv", "marmalade 2.csv", False),
    ],
)
def test_only_a_date_may_differ_between_the_names_of_one_export(tmp_path, old, new, is_later):
    for age, name in enumerate((old, new)):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (1e9 + age, 1e9 + age))
    assert latest_like(tmp_path / old).name == (new if is_later else old)
