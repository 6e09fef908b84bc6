"""Where the tables are: sheets, headers, totals, matrices and grids."""

from datetime import date

import pytest

from core.sheets import SKIP, ImportMapping

ORDERS = [("A", "Vanilla", 5), ("B", "Mocha", 7)]
LINES = {
    "settings": "setting,value\nplant_type,lines\nstart,2027-01-04",
    "periods": "period,start,end\n1,2027-01-04,2027-01-11\n2,2027-01-11,2027-01-18",
    "routes": "product,unit,rate\nVanilla,Mixer,1\nMocha,Filler,2",
}


@pytest.mark.parametrize(
    "text",
    [
        "Open orders\nPrinted 4 Jan, by planning\n\norder,product,quantity\nA,Vanilla,5\nB,Mocha,7",
        ",,,,\n,order,,product,quantity\n,A,,Vanilla,5\n,,,,\n,B,,Mocha,7\n",
        'ORDER NO.,"Item\ncode", Qty (kg) \nA,Vanilla,5\nB,Mocha,7',
        "Order #,SKU,OrderQty*\nA,Vanilla,5\nB,Mocha,7",
        "order,product,quantity\n-----,-----,-----\nA,Vanilla,5\norder,product,quantity\nB,Mocha,7",
    ],
)
def test_a_list_is_found_without_a_word(folder, read, text):
    outcome = read(folder(orders=text))
    assert (outcome.cells("orders", "order", "product", "quantity"), outcome.warnings) == (ORDERS, [])


@pytest.mark.parametrize("ending", ["Total,,12", ",Grand total:,12", "Mocha Total,,7", ",,12", "\nSource: the ERP"])
def test_totals_and_notes_are_left_out_with_a_warning(folder, read, ending):
    outcome = read(folder(orders=f"order,product,quantity\nA,Vanilla,5\nB,Mocha,7\n{ending}"))
    assert (outcome.cells("orders", "order", "product", "quantity"), len(outcome.warnings)) == (ORDERS, 1)


@pytest.mark.parametrize("ending", [",,13,", "C,,5,Total", "Rush order from Smith"])
def test_an_unfinished_order_is_not_taken_for_a_total_or_a_note(folder, read, ending):
    outcome = read(folder(orders=f"order,product,quantity,customer\nA,Vanilla,5\nB,Mocha,7\n{ending}"))
    assert "orders.csv!B4" in outcome.error_places


def test_a_product_may_be_called_total(folder, read):
    products = "product\nVanilla\nTotal"
    assert read(folder(products=products, routes="product,unit,time\nVanilla,Mixer,1\nTotal,Mixer,1")).cells(
        "products", "product"
    ) == ["Vanilla", "Total"]
    assert read(folder(products=products, routes="product,unit,time\nVanilla,Mixer,1")).cells(
        "products", "product"
    ) == ["Vanilla"]


def test_merged_cells_and_hidden_rows(workbook, read):
    def adjust(book):
        for cells in ("A1:C1", "B3:B4"):
            book["Orders"].merge_cells(cells)
        book["Orders"].row_dimensions[4].hidden = True

    rows = [["Order"], ["Order", "Product", "Qty"], ["A", "Vanilla", 5], ["B", None, 7]]
    outcome = read(workbook(adjust, Orders=rows))
    assert (outcome.cells("orders", "product"), outcome.warning_places) == (["Vanilla"] * 2, ["Orders, row 4"])


def test_whatever_is_not_read_is_named(workbook, read):
    rows = [["Order", "Product", "Qty", "Relase", None, "Empty"], ["A", "Vanilla", 5, 3, "?"]]
    old = [["Order", "Product", "Qty"], ["Z", "Mocha", 1]]
    outcome = read(workbook(Orders=rows, Phones=[["Ann", 12]], Blank=[], **{"Orders 2019": old}))
    assert outcome.cells("orders", "order") == ["A"]
    assert sorted(outcome.warning_places) == ["Orders 2019", "Orders!D1", "Orders!E1", "Phones"]
    assert any('Did you mean "release"?' in warning for warning in outcome.warnings)


def test_records_above_the_header_are_pointed_out(folder, read):
    assert read(folder(orders="A,Vanilla,5\norder,product,qty\nP,Mocha,7")).warning_places == ["orders.csv, row 1"]


def test_two_columns_for_one_field(folder, read):
    path = folder(orders="order,product,Demand,Volume\nA,Vanilla,5,9")
    outcome = read(path)
    assert outcome.error_places == ["orders.csv!D1"]
    for answer, quantity in (("quantity", 9), (SKIP, 5)):
        answered = outcome.imported.mapping.answered(outcome.questions[0], answer)
        assert read(path, answered).cells("orders", "quantity") == [quantity]


def test_a_vague_header_gives_way_with_a_warning(folder, read):
    outcome = read(folder(orders="Sales order,Item,Material,Amount,Qty\nA,10,Vanilla,99.5,5"))
    assert outcome.cells("orders", "product", "quantity") == [("Vanilla", 5)]
    assert outcome.warning_places == ["orders.csv!D1"]


@pytest.mark.parametrize("rows", ["A,Vanilla,1,234,48", "A,Vanilla,1,5,\nB,Mocha,7,"])
def test_a_comma_that_splits_a_number_in_two_is_refused(folder, read, rows):
    assert read(folder(orders=f"order,product,qty,due\n{rows}")).error_places == ["orders.csv, row 2"]


def test_a_loosely_named_grid_does_not_add_to_a_list(folder, read):
    outcome = read(folder(old_rates=",Mixer\nVanilla,9"))
    assert (outcome.tables, outcome.warning_places) == (read(folder()).tables, ["old_rates.csv"])


def test_a_unit_called_line_d_is_not_a_line_in_days(folder, read):
    outcome = read(folder(units="unit\nLine D", routes="Product,Line D\nVanilla,2"))
    assert outcome.cells("routes", "unit", "time") == [("Line D", 2)]


def test_two_sheets_for_one_table_are_asked_about(folder, read):
    text = "order,product,qty\nA,Vanilla,5"
    outcome = read(folder(orders=None, orders_monday=text, orders_tuesday=text))
    assert outcome.error_places == ["orders_tuesday.csv"]


def test_a_missing_column_is_one_error(folder, read):
    (error,) = read(folder(orders="order,product,Gross,Net\nA,Vanilla,5,4\nB,Mocha,7,6")).errors
    assert error.startswith('orders.csv, row 1: There is no column "quantity"')


def test_a_table_without_a_header_is_refused_but_settings_need_none(folder, read):
    assert read(folder(downtime="Mixer,1,2")).error_places == ["downtime.csv"]
    assert read(folder(settings="Name,Dairy\nStart date,4 Jan 2027")).plant.settings.name == "Dairy"


def test_every_problem_comes_at_once_in_its_place(workbook, read):
    rows = [
        ["Week 1"],
        ["Order", "Qty", "Product", "Release", "Due"],
        ["A", 5, "Vanila"],
        [],
        ["A", -1, "Vanilla"],
        ["B", 1, "Vanilla", 9, 3],
        ["C", 1, "Mocha"],
    ]
    outcome = read(workbook(Orders=rows, Routes=[["Product", "Unit", "Time"], ["Vanilla", "Mixer", 1]]))
    assert outcome.errors[0] == 'Orders!C3: "Vanila" is not a product. Did you mean "Vanilla"?'
    assert outcome.error_places == ["Orders!C3", "Orders!B5", "Orders!E6", "Orders!C7"]
    assert outcome.plant is None


@pytest.mark.parametrize(
    "text",
    [
        ",Vanilla,Mocha\nVanilla,-,0.5\nMocha,2,",
        "From \\ To (min),Vanilla,Mocha\nVanilla,x,30\nMocha,120,x",
        "Changeover minutes\n,,To\n,,Vanilla,Mocha\n,Vanilla,,30\n,Mocha,2:00:00",
        "From,Vanilla,Mocha,Total\nVanilla,,0:30,0:30\nMocha,2,,2\nTotal,2,0.5",
    ],
)
def test_a_changeover_matrix(folder, read, text):
    cells = read(folder(changeovers=text)).cells("changeovers", "unit", "from", "to", "time")
    assert cells == [(None, "Vanilla", "Mocha", 0.5), (None, "Mocha", "Vanilla", 2)]


@pytest.mark.parametrize(
    "files",
    [
        {"changeovers": "unit,from,Vanilla,Mocha\nMixer,Vanilla,,1\nFiller,Vanilla,,2"},
        {"changeovers": "Mixer\n,Vanilla,Mocha\nVanilla,,1\n\nFiller\n,Mocha,Vanilla\nVanilla,2,"},
        {"changeovers": "Mixer,Vanilla,Mocha\nVanilla,,1\nFiller,Vanilla,Mocha\nVanilla,,2"},
        {"changeovers 1 mixer": ",Mocha\nVanilla,1", "changeovers 2 filler": ",Mocha\nVanilla,2"},
    ],
)
def test_a_matrix_for_each_unit(folder, read, files):
    cells = read(folder(**files)).cells("changeovers", "unit", "to", "time")
    assert cells == [("Mixer", "Mocha", 1), ("Filler", "Mocha", 2)]


def test_a_column_of_a_matrix_without_a_label_is_pointed_out(folder, read):
    assert read(folder(changeovers=",Vanilla\nMocha,1,2")).warning_places == ["changeovers.csv!C1"]


def test_matrices_of_times_and_costs_make_one_table(folder, read):
    path = folder(changeovers=",Vanilla,Mocha\nVanilla,,1\nMocha,forbidden", changeover_costs=",Mocha\nVanilla,80")
    cells = read(path).cells("changeovers", "from", "time", "cost", "forbidden")
    assert cells == [("Vanilla", 1, 80, None), ("Mocha", None, None, True)]


def test_a_matrix_that_may_be_the_other_way_round_is_asked_about(folder, read):
    path = folder(changeovers="To \\ From,Vanilla,Mocha\nVanilla,,1")
    outcome = read(path)
    assert outcome.error_places == ["changeovers.csv, row 1"]
    answered = outcome.imported.mapping.answered(outcome.questions[0], True)
    assert read(path, answered).cells("changeovers", "from", "to") == [("Mocha", "Vanilla")]


def test_problems_in_a_matrix_are_placed_at_the_label_or_the_cell(folder, read):
    outcome = read(folder(changeovers=",Vanilla,Moca\nVanilla,0,1\nMocha,soon,0"))
    assert outcome.error_places == ["changeovers.csv!C1", "changeovers.csv!B3"]


@pytest.mark.parametrize(
    "text",
    [
        "Product,Mixer,Filler\nVanilla,1,0\nMocha,-,2",
        "Product,Mixer (min),Filler (h)\nVanilla,60,\nMocha,,2",
        "Machine,Vanilla,Mocha\nMixer,1,\nFiller,,2",
    ],
)
def test_a_grid_of_processing_times(folder, read, text):
    assert read(folder(routes=text)).tables == read(folder()).tables


@pytest.mark.parametrize("text", ["Rate (kg/min),Mixer\nVanilla,2", "Product,Mixer (kg/min)\nVanilla,2"])
def test_a_grid_of_rates(folder, read, text):
    assert read(folder(routes=text)).cells("routes", "rate", "time") == [(120, None)]


def test_the_steps_of_a_grid(folder, read):
    routes = "Product,Mixer,Filler\nVanilla,1,2"
    path = folder(routes=routes)
    outcome = read(path)
    assert (outcome.cells("routes", "step"), outcome.warning_places) == ([None, None], ["routes.csv, row 1"])
    assert read(path, outcome.imported.mapping.answered(outcome.questions[0], "sequence")).cells("routes", "step") == [
        1,
        2,
    ]
    assert read(folder(routes=routes, units="unit,stage\nMixer,Mix\nFiller,Fill")).cells("routes", "step") == [1, 2]
    assert read(folder(routes="Product,Step,Mixer,Filler\nVanilla,2,1,\nVanilla,5,,2")).cells("routes", "step") == [
        2,
        5,
    ]


@pytest.mark.parametrize(
    "text",
    [
        "SKU,1,2,Total\nVanilla,5,0,5\nMocha,,7,7\nTotal,5,7,12",
        "Week,Vanilla,Mocha\n1,5,\n2,,7",
        "SKU,10 Jan 2027,17 Jan 2027\nVanilla,5,\nMocha,,7",
        "SKU,Week,Qty\nVanilla,1,5\nMocha,2,7",
    ],
)
def test_demand_by_period(folder, read, text):
    outcome = read(folder(**LINES, orders=None, demand=text))
    assert outcome.errors == []
    assert [(o.product, o.quantity, o.due) for o in outcome.plant.orders] == [("Vanilla", 5, 168), ("Mocha", 7, 336)]


def test_demand_in_an_unknown_period_is_refused(folder, read):
    assert read(folder(**LINES, orders="SKU,1,2,3\nVanilla,5,6,7")).error_places == ["orders.csv!D1"]


def test_demand_under_date_cells(workbook, read):
    outcome = read(workbook(Orders=None, Demand=[["Product", date(2027, 1, 8)], ["Vanilla", 5]]))
    assert outcome.cells("orders", "order", "due") == [("Vanilla 2027-01-08", date(2027, 1, 8))]


def test_the_planner_can_name_the_values_of_a_grid(folder, read):
    mapping = ImportMapping().with_sheet("routes", values="rate").with_column("routes", "cells", measure="/min")
    assert read(folder(routes=",Mixer\nVanilla,2"), mapping).cells("routes", "rate") == [120]


def test_a_list_under_unknown_headers_is_not_taken_for_a_grid_of_demand(folder, read):
    outcome = read(folder(orders="Beleg,Ware,Termin,Zahl\nA,Vanilla,2027-01-06,\nB,Mocha,2027-01-07,5"))
    assert outcome.imported.sheets[0].layout == "list"
    assert outcome.error_places[0] == "orders.csv!D1"  # whether it is the quantity
