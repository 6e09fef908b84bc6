"""Planners' and ERP systems' ways of writing, each with the value that they mean."""

from datetime import date, datetime, timedelta
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.plant.records import WEEKDAYS
from core.sheets import SKIP, ImportMapping, Merge, Source, read_tables, write_tables

WEEK = list(WEEKDAYS[:5])


def spans(outcome):
    assert outcome.errors == []
    return [(stop.start, stop.end) for stop in outcome.plant.downtime]


@pytest.mark.parametrize(
    "header",
    [
        "Order,Material Number,Order quantity (GMEIN),Basic start date,Basic finish date",
        "AUFNR,MATNR,GAMNG,GSTRP,GLTRP",
        "SALESORDERNUMBER,ITEMNUMBER,ORDEREDSALESQUANTITY,CREATED,REQUESTEDSHIPPINGDATE",
        "Reference,Product,Quantity To Produce,Start Date,End Date",
        "name,item,quantity,lastmodified,due",
        "Auftrag,Materialnummer,Auftragsmenge,Eckstarttermin,Eckendtermin",
        "N° commande,Code article,Quantité,Date de commande,Date de livraison",
        "Pedido,Artículo,Cantidad,Fecha de pedido,Fecha entrega",
        "order_no,Ware,Planned quantity,Order date,Wanted by",
    ],
)
def test_the_orders_of_other_systems_and_languages(read, folder, header):
    outcome = read(folder(orders=f"{header}\n1001,Mocha,5,2027-01-04,2027-01-08"))
    assert outcome.cells("orders", "order", "product", "quantity", "due") == [("1001", "Mocha", 5, date(2027, 1, 8))]


def test_a_plant_in_german(read, folder):
    files = {
        "Maschinen": "Arbeitsplatz\nMixer",
        "Artikel": "Artikelnummer;Bezeichnung\nVanilla;Eis\nMocha;Eis",
        "Arbeitsplaene": "Material;Vorgang;Arbeitsplatz;Rüstzeit (min);Stückzeit (s)\nVanilla;0010;Mixer;30;36",
        "Rüstzeiten": "Von Artikel;Nach Artikel;Dauer (min)\nVanilla;Mocha;45",
        "Schichten": "Tage;Von;Bis\nMo-Do;06.00;14.30",
        "Feiertage": "Datum;Bezeichnung\n06.01.2027;Dreikönig",
    }
    outcome = read(folder(units=None, products=None, routes=None, **files))
    assert outcome.cells("routes", "step", "setup_time", "rate") == [(10, 0.5, 100)]
    assert outcome.cells("changeovers", "from", "to", "time") == [("Vanilla", "Mocha", 0.75)]
    assert outcome.cells("shifts", "day", "end") == [(day, 14.5) for day in WEEK[:4]]
    assert spans(outcome) == [(48, 72)]


@pytest.mark.parametrize("header", ["from_sku,to_sku,changeover_min", "ProductFrom,ProductTo,SetupMinutes", "a,b,min"])
def test_a_list_of_changeovers_by_its_words_or_its_products(read, folder, header):
    outcome = read(folder(changeover_matrix=f"{header}\nVanilla,Mocha,30"))
    assert outcome.cells("changeovers", "from", "to", "time") == [("Vanilla", "Mocha", 0.5)]


def test_a_list_of_changeovers_between_allergens(read, folder):
    products = "product,Allergen\nVanilla,none\nMocha,Nuts"
    outcome = read(folder(products=products, changeovers="From allergen,To allergen,Hours\nNuts,none,4"))
    assert outcome.plant.changeover("Mixer", "Mocha", "Vanilla").time == 4


def test_a_code_as_odoo_and_sap_write_it(read, folder):
    orders = "order,product,quantity\nA,[Vanilla] Best ice,1\nB,000000000000010010,1"
    outcome = read(
        folder(
            products="product\nVanilla\n10010",
            routes="product,unit,time\nVanilla,Mixer,1\n10010,Mixer,1",
            orders=orders,
        )
    )
    assert outcome.cells("orders", "product") == ["Vanilla", "10010"]


def test_known_products_go_before_a_likely_header(read, folder):
    outcome = read(folder(orders="Order,Product,SKU,Qty\nA,Best vanilla ice,Vanilla,5"))
    assert outcome.cells("orders", "product") == ["Vanilla"]


def test_of_two_columns_of_dates_neither_is_taken_for_the_due_date_unasked(read, folder):
    path = folder(orders="order,product,quantity,Early,Late\nA,Vanilla,5,2027-01-05,2027-01-06")
    outcome = read(path)
    assert (outcome.cells("orders", "due"), [each.column for each in outcome.questions]) == ([None], ["Early", "Late"])
    answered = read(path, ImportMapping().answered(outcome.questions[1], "due"))
    assert (answered.cells("orders", "due"), answered.questions) == ([date(2027, 1, 6)], ())


@pytest.mark.parametrize(
    ("text", "time", "rate"),
    [
        ("product,unit,Cycle time (s)\nVanilla,Mixer,30", None, 120),
        ("product,unit,Cycle time (h)\nVanilla,Mixer,3", 3, None),
        ("product,unit,Time per piece (min)\nVanilla,Mixer,0.5", None, 120),
        ("product,unit,Time per batch (min)\nVanilla,Mixer,30", 0.5, None),
        ("product,unit,sec_per_unit\nVanilla,Mixer,30", None, 120),
        ("product,unit,Time (min/kg)\nVanilla,Mixer,2", None, 30),
        ("product,unit,Rate (s/pc)\nVanilla,Mixer,30", None, 120),
        ("product,unit,duration,duration_per\nVanilla,Mixer,1:00:00,0:00:30", 1, 120),
        ("product,unit,Machine time (min),Base quantity\nVanilla,Mixer,30,1000", None, 2000),
        ("product,unit,Run time per 1000 (min)\nVanilla,Mixer,30", None, 2000),
        ("product,unit,Time (h/100 kg)\nVanilla,Mixer,2", None, 50),
        ("product,unit,Seconds each\nVanilla,Mixer,30", None, 120),
        ("product,unit,Time (s)\nVanilla,Mixer,30", None, 120),
        ("product,unit,Time (s)\nVanilla,Mixer,1800", 0.5, None),
        ("product,unit,Cycle time (s),Cavities\nVanilla,Mixer,30,4", None, 480),
        ("product,unit,pcs per hour\nVanilla,Mixer,30", None, 30),
        ("Seconds per piece,Mixer\nVanilla,30", None, 120),
    ],
)
def test_a_time_per_piece_is_a_rate(read, folder, text, time, rate):
    assert read(folder(routes=text)).cells("routes", "time", "rate") == [(time, rate)]


def test_a_cycle_time_of_some_minutes_is_a_question(read, folder):
    path = folder(routes="product,unit,Cycle time (min)\nVanilla,Mixer,12")
    outcome = read(path)
    assert outcome.error_places == ["routes.csv!C1"]
    (question,) = outcome.questions
    answers = [read(path, ImportMapping().answered(question, value)) for value, _ in question.options]
    assert [answer.cells("routes", "time", "rate") for answer in answers] == [[(None, 5)], [(0.2, None)]]


@pytest.mark.parametrize(("steps", "expected"), [((0, 1), [1, 2]), ((0, 10), [1, 10])])
def test_steps_from_zero_move_in_every_table(read, folder, steps, expected):
    routes = "product,step,unit,time\nVanilla,{},Mixer,1\nVanilla,{},Filler,2".format(*steps)
    outcome = read(folder(routes=routes, pins=f"order,step,unit\nA,{steps[1]},Filler"))
    assert (outcome.cells("routes", "step"), outcome.cells("pins", "step")) == (expected, expected[1:])


def test_a_step_of_no_length_is_left_out_but_its_wait_is_kept(read, folder):
    routes = "product,step,unit,time,min_wait\nVanilla,1,Mixer,2,1\nVanilla,2,Filler,{},24\nVanilla,3,Mixer,2,"
    outcome = read(folder(routes=routes.format(0)))
    assert outcome.cells("routes", "step", "min_wait") == [(1, 25), (3, None)]
    assert outcome.warning_places == ["routes.csv!D3"]
    assert read(folder(routes=routes.format(""))).error_places == ["routes.csv!D3"]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("06.00", "14.30", (6, 14.5)),
        ("6.45", "14.15", (6.75, 14.25)),
        ("6", "14.3", (6, 14.5)),
        ("6.5", "14.75", (6.5, 14.75)),
        ("6", "14.5", (6, 14.5)),
        ("0600", "1430", (6, 14.5)),
        ("00:00:00", "23:59:59", (0, 24)),
        ("16:00", "23:59", (16, 24)),
        ("6:00", "13:59:59", (6, 14)),
    ],
)
def test_the_clock_times_of_a_shift(read, folder, start, end, expected):
    assert read(folder(shifts=f"day,start,end\nMon,{start},{end}")).cells("shifts", "start", "end") == [expected]


def test_a_clock_time_that_could_be_decimal_is_a_question(read, folder):
    path = folder(shifts="day,start,end\nMon,06.00,14.50")
    (question,) = read(path).questions
    assert question.assumed is None
    ends = [read(path, ImportMapping().answered(question, answer)).cells("shifts", "end") for answer in (True, False)]
    assert ends == [[pytest.approx(14 + 50 / 60)], [14.5]]


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        *(
            (text, WEEK)
            for text in ("Mon-Fri", "Monday to Friday", "Mo.–Fr.", "du lundi au vendredi", "L-V", "weekdays")
        ),
        ("Mon, Wed & Fri", WEEK[::2]),
        ("Sat-Mon", ["Saturday", "Sunday", "Monday"]),
        ("1-5", WEEK),
        ("0,1", WEEK[:2]),
        ("miércoles", ["Wednesday"]),
        ("Di/Do", ["Tuesday", "Thursday"]),
    ],
)
def test_the_days_of_a_shift(read, folder, days, expected):
    assert read(folder(shifts=f'days,from,to\n"{days}",6,14')).cells("shifts", "day") == expected


@pytest.mark.parametrize("days", ["Do", "Mon-Fry", "1-8"])
def test_days_that_are_not_clear_are_refused(read, folder, days):
    assert read(folder(shifts=f"days,from,to\n{days},6,14")).error_places == ["shifts.csv!A2"]


def test_a_column_for_each_weekday(read, folder):
    shifts = "starttime,endtime,monday,tuesday,wednesday\n6:00,14:00,True,False,True"
    assert read(folder(shifts=shifts)).cells("shifts", "day") == ["Monday", "Wednesday"]


def test_dated_shifts_alone_get_a_warning(read, folder):
    (warning,) = read(folder(shifts="unit,date,start,end\nMixer,2027-01-04,6,14")).warnings
    assert "round the clock on Mixer." in warning


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("holidays", "date,description\n2027-01-05,Fair", (24, 48)),
        ("holidays", "2027-01-05", (24, 48)),
        ("holidays", "Holiday\n2027-01-05", (24, 48)),
        ("Sheet7", "When,What\n2027-01-05,Fair", (24, 48)),
        ("holidays", "from,to\n2027-01-05,2027-01-06", (24, 72)),
        ("holidays", "Dates\n05.01.2027 - 06.01.2027", (24, 72)),
        ("maintenance", "Date,From,To\n2027-01-05,08.30,14.30", (32.5, 38.5)),
        ("downtime", "start,end,repeat\n12.30,13.15,daily", (12.5, 13.25)),
        ("downtime", "start,end,repeat\n12.3,13.25,daily", (12.3, 13.25)),
        ("downtime", "start,end\n2027-01-05,2027-01-05", (24, 48)),
        ("downtime", "start,end\n2027-01-05,2027-01-06", (24, 48)),
        ("downtime", "start,end,reason\n2027-01-05,2027-01-06,Works holiday", (24, 72)),
        ("downtime", "start,end\n2027-01-05 00:00,2027-01-06 23:59:59", (24, 72)),
    ],
)
def test_the_days_of_a_stop(read, folder, name, text, expected):
    assert spans(read(folder(**{name: text}))) == [expected]


def test_a_stops_last_day_is_asked(read, folder):
    path = folder(holidays="from,to\n2027-01-05,2027-01-06")
    (question,) = read(path).questions
    assert spans(read(path, ImportMapping().answered(question, False))) == [(24, 48)]


def test_stored_cells_keep_their_meaning_through_a_workbook(read, folder, tmp_path):
    stop = {"start": date(2027, 1, 5), "end": date(2027, 1, 7), "reason": "Holiday"}
    tables = {**read(folder()).tables, "downtime": [stop], "shifts": [{"day": "Monday", "start": 6.0, "end": 14.3}]}
    write_tables(tables, tmp_path / "stored.xlsx")
    outcome = read(tmp_path / "stored.xlsx")
    assert (spans(outcome), outcome.cells("shifts", "end"), outcome.warnings) == ([(24, 72)], [14.3], [])


@pytest.mark.parametrize(
    ("release", "hours", "word"),
    [
        ("2027-03-27T22:00:00Z", 3, "different offsets"),
        ("2027-03-27T22:00:00-05:00", 8, "different offsets"),
        ("2027-03-28T06:00:00+02:00", 10, "summer time"),
    ],
)
def test_offsets(read, folder, release, hours, word):
    start = "setting,value\nstart,2027-03-27T20:00:00+01:00"
    outcome = read(folder(settings=start, orders=f"order,product,quantity,release\nA,Vanilla,5,{release}"))
    assert outcome.plant.orders[0].release == hours
    assert [word in warning for warning in outcome.warnings] == [True]


@pytest.mark.parametrize(("corner", "barred"), [("From", "Vanilla"), ("Forbidden", "Mocha")])
def test_a_matrix_of_yes_and_no(read, folder, corner, barred):
    outcome = read(folder(changeovers=f"{corner},Vanilla,Mocha\nVanilla,,No\nMocha,Yes,"))
    assert outcome.cells("changeovers", "from", "forbidden") == [(barred, True)]


def test_a_wash_without_a_time_is_not_taken_for_leave(read, folder):
    outcome = read(folder(changeovers="Wash needed?,Vanilla,Mocha\nVanilla,,No\nMocha,Yes,"))
    assert outcome.error_places == ["changeovers.csv!B3"]


def test_a_square_of_allergens_is_read_under_any_name(read, folder):
    products, square = "product,Allergen\nVanilla,none\nMocha,Nuts", ",none,Nuts\nnone,0,1\nNuts,4,0"
    assert read(folder(products=products, Sheet5=square)).plant.changeover("Mixer", "Mocha", "Vanilla").time == 4


def test_a_sheet_that_looks_like_plant_data_is_a_question(read, folder):
    path = folder(Rota="day,start,end\nMon,6,14", Prices="Ware,EUR,USD\nVanilla,3,4", Phone="Who,Number\nGate,12")
    outcome = read(path)
    assert sorted((question.sheet, question.assumed) for question in outcome.questions) == [
        ("Prices", SKIP),
        ("Rota", SKIP),
    ]
    (rota,) = (question for question in outcome.questions if question.sheet == "Rota")
    assert read(path, ImportMapping().answered(rota, "shifts")).cells("shifts", "day") == ["Monday"]


def test_a_guess_does_not_replace_a_table_unasked(read, folder, tmp_path):
    existing = read(folder(downtime="unit,start,end\nMixer,0,10")).tables
    (path := tmp_path / "export.csv").write_text("Machine,From,To\nFiller,3,4")
    outcome = read(path, existing=existing)
    assert outcome.error_places == ["export.csv"]
    answered = read(path, ImportMapping().answered(outcome.questions[0], "downtime"), existing)
    assert answered.cells("downtime", "unit") == ["Filler"]
    assert read(path, ImportMapping(merge=Merge.ADD), existing).cells("downtime", "unit") == ["Mixer", "Filler"]


def test_a_hidden_sheet_gives_way(read, workbook):
    def hide(book):
        book["Orders"].sheet_state = "hidden"

    outcome = read(workbook(hide, **{"Week 2": [["order", "product", "quantity"], ["New", "Mocha", 5]]}))
    assert (outcome.cells("orders", "order"), [question.sheet for question in outcome.questions]) == (
        ["New"],
        ["Orders"],
    )


@pytest.mark.parametrize(
    ("number_format", "cell", "expected"),
    [
        ("General", 't="inlineStr"><v>5</v><is><t>5</t></is>', "5"),
        ("h:mm", 't="d"><v>PT1H30M0.000S</v>', timedelta(hours=1.5)),
        ("h:mm", 't="d"><v>06:00:00.000</v>', timedelta(hours=6)),
        ("[h]:mm", 't="d"><v>1899-12-31T00:00:00</v>', timedelta(hours=24)),
        ("d/m/yy h:mm", 't="d"><v>2027-01-08</v>', datetime(2027, 1, 8)),
        ("d/m/yy", 't="d"><v>2027-01-08T00:00:00</v>', date(2027, 1, 8)),
    ],
)
def test_cells_as_other_programs_write_them(workbook, tmp_path, number_format, cell, expected):
    with ZipFile(workbook(Other=[[(777, number_format)]])) as usual, ZipFile(tmp_path / "other.xlsx", "w") as other:
        for name in usual.namelist():
            other.writestr(name, usual.read(name).replace(b't="n"><v>777</v>', cell.encode()))
    assert Source.open(tmp_path / "other.xlsx").sheets[-1].at(1, 0) == expected


def test_a_whole_day_in_a_cell_that_shows_a_date_and_time(read, workbook):
    routes = [["product", "unit", "time"], ["Vanilla", "Mixer", (1, "d/m/yy h:mm")]]
    assert read(workbook(Routes=routes)).cells("routes", "time") == [24]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Sales order,Item,Qty\nS1,Vanilla,2\nS1,Mocha,3\nS2,Mocha,1", ["S1/Vanilla", "S1/Mocha", "S2"]),
        ("Sales order,Item,Material,Qty\nS1,10,Mocha,2\nS1,20,Mocha,3", ["S1/10", "S1/20"]),
        (
            "Order,SKU,Qty,Due\nS1,Mocha,2,2027-01-05\nS1,Mocha,2,2027-01-06",
            ["S1/Mocha 2027-01-05", "S1/Mocha 2027-01-06"],
        ),
    ],
)
def test_an_order_may_have_several_lines(read, folder, text, names):
    assert read(folder(orders=text)).cells("orders", "order") == names


def test_a_row_that_is_there_twice_is_still_an_error(read, folder):
    assert read(folder(orders="order,product,quantity\nS1,Mocha,2\nS1,Mocha,2")).error_places == ["orders.csv!A3"]


def test_the_floor_reports_a_line_by_its_order_and_product(read, folder):
    orders = "order,product,quantity\nS1,Vanilla,2\nS1,Mocha,3"
    actuals = "order,product,unit,start,quantity\nS1,Mocha,Filler,0,3"
    assert read(folder(orders=orders, actuals=actuals)).cells("actuals", "order") == ["S1/Mocha"]


@settings(max_examples=40, derandomize=True)
@given(st.lists(st.sets(st.tuples(st.sampled_from("ST"), st.sampled_from("PQR")), min_size=1), min_size=2, max_size=4))
def test_a_line_keeps_its_name_while_the_other_lines_come_and_go(days):
    tables, yesterday = {"products": [{"product": name} for name in "PQR"]}, {}
    for lines in map(sorted, days):
        rows = [["order", "product", "quantity"], *([*line, "1"] for line in lines)]
        tables = Source.of_texts("Orders", rows).read(existing=tables).tables
        today = dict(zip(lines, (row["order"] for row in tables["orders"]), strict=True))
        assert len(set(today.values())) == len(lines)
        assert all(yesterday[line] == today[line] for line in today.keys() & yesterday.keys())
        yesterday = today


def test_an_update_by_a_time_per_piece_replaces_the_rate(read, folder, tmp_path):
    existing = read_tables(folder(routes="product,unit,rate\nVanilla,Mixer,5")).tables
    (path := tmp_path / "routes.csv").write_text("product,unit,min/pc\nVanilla,Mixer,6")
    assert read(path, ImportMapping(merge=Merge.UPDATE), existing).cells("routes", "rate") == [10]
