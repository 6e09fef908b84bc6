import re

import pytest
from PySide6.QtCore import QDate, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QApplication

from core.planning.presets import ON_TIME_FIRST, preset_of
from core.plant import TABLES, PlantType
from core.plant.schema import SETTINGS
from core.solvers import Options, solve
from gui.assistant.dialog import ImportAssistant
from gui.dialogs.manual import Manual
from gui.dialogs.new_plant import NewPlantDialog
from gui.dialogs.topics import TopicsDialog
from gui.features.helping import Helping
from gui.features.projects import Projects
from gui.start_page import PICTURES
from gui.tables.topics import TOPICS
from resources import examples, manual_folder
from tests.gui.driving import bakery, click_button, click_cell, open_page, press, type_text


@pytest.fixture
def questions(window, qtbot):
    click_button(window, "New plant")
    dialog = window.findChild(NewPlantDialog)
    qtbot.waitUntil(dialog.name.hasFocus)
    return dialog


def create(window, questions, qtbot):
    click_button(questions, "Create")
    window.background.finish()
    with qtbot.waitActive(window):
        window.activateWindow()
    return window.desk


def tables_shown(desk):
    return [name for name, item in desk.navigator.pages.items() if name in TABLES and not item.isHidden()]


def columns_shown(editor):
    return [column.name for column in editor.model.columns]


def test_a_plant_is_typed_from_nothing(window, questions, qtbot):
    type_text("Bakery")
    desk = create(window, questions, qtbot)
    assert tables_shown(desk) == [
        "settings",
        "units",
        "products",
        "routes",
        "orders",
        "changeovers",
        "ingredients",
        "deliveries",
    ]
    assert "Give each kettle" in desk.page("units").guide.text()
    type_text("Mixer\tMixing\nOven\n")
    assert "go on to Products" in desk.page("units").guide.text()
    for table, text in {
        "products": "Bread\n",
        "routes": "Bread\t1\tMixer\t0:30\nBread\t2\tOven\t1\n",
        "orders": "A\tBread\t10\n",
    }.items():
        click_cell(open_page(desk, table).view, 0, 0)
        type_text(text)
    plant = window.document.inspection.plant
    assert [(route.unit, route.time) for route in plant.routes] == [("Mixer", 0.5), ("Oven", 1)]
    assert (plant.settings.name, plant.type) == ("Bakery", "process")
    assert preset_of(window.document.tables) is ON_TIME_FIRST
    assert columns_shown(desk.page("orders")) == ["order", "product", "quantity", "due"]


def test_the_tables_of_the_tutorial_paste_into_a_whole_plant(window, questions, qtbot):
    page = (manual_folder() / "tutorial.md").read_text(encoding="utf-8")
    blocks = [
        "\n".join("\t".join(map(str.strip, line.split("|")[1:-1])) for line in table.splitlines() if "---" not in line)
        for table in re.findall(r"(?m)(?:^\|.*\n)+", page)
    ]
    questions.start.setDate(QDate(2027, 1, 4))
    desk = create(window, questions, qtbot)
    for table, text in zip(
        ("units", "products", "routes", "ingredients", "orders", "changeovers"), blocks, strict=False
    ):
        open_page(desk, table)
        QApplication.clipboard().setText(text)
        press("Ctrl+V")
    assistant = window.findChild(ImportAssistant)
    assistant.background.finish()
    click_button(assistant, "Import")
    assistant.background.finish()
    plant, problems = window.document.inspection.plant, window.document.inspection.problems
    assert (len(plant.units), len(plant.orders), problems) == (4, 5, ())
    assert plant.changeover("Kettle", "Tomato soup", "Leek soup").time == 0.5
    assert solve(plant, Options(iterations=2, workers=1)).score.late_orders == 0


def test_the_answers_pick_the_plant_type(window, questions, qtbot):
    click_button(questions, "Lines make for stock, day by day or week by week")
    desk = create(window, questions, qtbot)
    assert window.document.plant_type == PlantType.LINES
    assert len(window.document.tables["periods"]) == 4
    assert "holding_cost" in columns_shown(open_page(desk, "products"))
    assert "trucks" not in tables_shown(desk)


@pytest.mark.parametrize(
    ("way", "texts"),
    [
        (1, {"units": "unit; Line", "products": "product; Cola", "routes": "product,unit,rate; Cola,Line,100"}),
        (
            2,
            {
                "units": "unit,capacity; Line,; Tank 1,500; Packer,",
                "products": "product; Cola",
                "routes": "product,step,unit,rate,min_wait; Cola,1,Line,100,; Cola,2,Tank 1,,2; Cola,3,Packer,50,",
            },
        ),
        (
            3,
            {
                "units": "unit; Kettle",
                "products": "product,opening_stock; Syrup,unlimited; Cola,",
                "flows": "task,product,role,share; Boil,Syrup,in,1; Boil,Cola,out,1",
                "routes": "product,unit,time,max_quantity; Boil,Kettle,1,50",
            },
        ),
        (
            4,
            {
                "units": "unit,capacity; Vat,50",
                "products": "product; Cola",
                "routes": "product,step,unit,time; Cola,1,Vat,2",
            },
        ),
    ],
)
def test_the_columns_shown_are_enough_for_a_plant_of_each_other_type(window, questions, qtbot, way, texts):
    questions.ways.button(way + 1).click()
    desk = create(window, questions, qtbot)
    for table, text in {**texts, "orders": "order,product,quantity,due; A,Cola,100,48"}.items():
        assert set(text.split(";")[0].split(",")) <= set(columns_shown(open_page(desk, table)))
        QApplication.clipboard().setText(text.replace("; ", "\n").replace(",", "\t"))
        press("Ctrl+V")
    assert window.document.inspection.problems == ()


def test_without_due_dates_the_aim_is_to_finish_soonest(questions):
    questions.topics.boxes["due dates"].setChecked(False)
    assert questions.aim.value == "makespan"


def test_what_was_left_out_comes_back_when_wanted_or_filled(window, questions, qtbot):
    desk = create(window, questions, qtbot)
    orders = open_page(desk, "orders")
    click_button(orders, "All columns")
    assert "customer" in columns_shown(orders)
    window.document.change("Import", tables=bakery(downtime="unit,start,end; Oven,1,2"))
    assert "downtime" in tables_shown(desk)
    window.findChild(Projects).topics_action.trigger()
    dialog = window.findChild(TopicsDialog)
    dialog.topics.boxes["crews"].setChecked(True)
    click_button(dialog, "OK")
    path = window.document.project.path
    window.show_project(None)
    window.findChild(Projects).open(path)
    window.background.finish()
    assert {"resources", "shifts"} & set(tables_shown(desk)) == {"resources"}


@pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name)
def test_a_topic_names_parts_of_the_schema_that_a_plant_can_do_without(topic):
    for table, _, name in (part.partition(".") for part in topic.parts.split()):
        columns = SETTINGS if table == "settings" else TABLES[table].columns
        assert not (columns[name] if name else TABLES[table]).required


def test_every_example_has_its_picture():
    assert [it.title for it in examples() if QImage(PICTURES / f"{it.folder.name}.png").isNull()] == []


def test_the_manual_follows_links_shows_pictures_and_searches(window, qtbot, tmp_path):
    (tmp_path / "plants").mkdir()
    (tmp_path / "tutorial.md").write_text("# Start\n\n[On](plants/tanks.md#shelf-life)")
    (tmp_path / "plants" / "tanks.md").write_text("# Tanks\n\n![A tank](../tank.png)\n\n## Shelf life\n\nShort.")
    QImage(2000, 100, QImage.Format.Format_RGB32).save(str(tmp_path / "tank.png"))
    manual = Manual(window, tmp_path)
    manual.show_page()
    manual.page.anchorClicked.emit(QUrl("plants/tanks.md#shelf-life"))
    assert manual.page.textCursor().block().text() == "Shelf life"
    picture = manual.page.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("../tank.png"))
    assert 0 < picture.width() <= 720
    click_button(manual, "&Back")
    assert manual.contents.currentItem().text() == "Start"
    manual.search.setText("short")
    manual.search.returnPressed.emit()
    assert manual.page.textCursor().selectedText() == "Short"


def test_help_opens_the_tutorial_whose_links_lead_somewhere(window):
    click_button(window, "Tutorial")
    assert window.findChild(Helping).manual.path.name == "tutorial.md"
    targets = re.findall(r"\]\(([^)#]+)", (manual_folder() / "tutorial.md").read_text(encoding="utf-8"))
    assert targets
    assert [target for target in targets if not (manual_folder() / target).exists()] == []


def test_f1_opens_the_manual(window):
    press("F1")
    QApplication.processEvents()
    assert window.findChild(Helping).manual.page.toPlainText()
