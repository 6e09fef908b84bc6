from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QGraphicsSimpleTextItem

from core.plant import build_plant
from core.plant.records import Flow
from gui.charts.recipe_diagram import RecipeDiagram
from gui.charts.recipe_layout import Node, arrange, arrow_of, arrows_of
from tests.core.reports.kitchen import kitchen
from tests.core.solvers.network.networks import RESIN, resin_plant, still_plant


@pytest.fixture
def diagram(qtbot):
    widget = RecipeDiagram()
    qtbot.addWidget(widget)
    widget.resize(800, 400)
    widget.show()
    return widget


def texts(diagram):
    return {item.text(): item for item in diagram.scene.items() if isinstance(item, QGraphicsSimpleTextItem)}


def test_a_recycle_runs_back_and_leaves_the_layers_in_order():
    plant = resin_plant(flows=RESIN["flows"] + "; Blend,Oil,out,0.1")
    arrangement = arrange(arrows_of(plant))
    names = [("Oil", False), ("React", True), ("Base", False), ("Blend", True), ("Resin", False)]
    first = arrangement.places[Node("Oil", False)][0]
    assert [arrangement.places[Node(*name)][0] - first for name in names] == [0, 1, 2, 3, 4]
    assert [arrangement.places[node][0] - first for node in arrangement.paths[arrows_of(plant)[-1]]] == [3, 2, 1, 0]


@given(st.lists(st.tuples(*map(st.sampled_from, ("ABCD", "Avwxyz", ("in", "out")))), unique=True))
def test_no_boxes_overlap_and_arrows_go_layer_by_layer(rows):
    arrangement = arrange([arrow_of(Flow(task=task, product=name, role=role, share=1)) for task, name, role in rows])
    places = arrangement.places
    assert all(a[0] != b[0] or abs(a[1] - b[1]) > 0.999 for a, b in combinations(places.values(), 2))
    assert all(abs(places[a][0] - places[b][0]) == 1 for path in arrangement.paths.values() for a, b in pairwise(path))


def test_it_shows_tasks_units_materials_and_shares(diagram):
    diagram.set_plant(still_plant())
    shown = {"Crude", "Distil", "Still", "Light", "7 ordered", "Heavy", "no limit", "20–70%", "30–80%"}
    assert texts(diagram).keys() == shown


def test_it_shows_a_process_plants_ingredients_from_left_to_right(diagram):
    diagram.set_plant(build_plant(kitchen()))
    shown = texts(diagram)
    assert {"350 in stock", "0.3", "Kettle → Tank", "0.5", "Filler"} <= shown.keys()
    assert shown["Paste"].scenePos().x() < shown["Ketchup"].scenePos().x() < shown["Jar"].scenePos().x()


def test_without_a_plant_it_says_what_to_do(diagram):
    diagram.set_plant(still_plant())
    diagram.set_plant(None)
    assert list(texts(diagram)) == ["Add rows to Flows to see the recipes here."]


@pytest.mark.parametrize(("window", "ink"), [("#333333", "#ffffff"), ("#eeeeee", "#000000")])
def test_it_follows_the_palette(diagram, window, ink):
    diagram.set_plant(still_plant())
    diagram.setPalette(QPalette(QColor(window), QColor(window)))
    assert texts(diagram)["Crude"].brush().color().name() == ink


def test_keys_zoom_and_fit(diagram, qtbot):
    diagram.set_plant(resin_plant())
    fitted = diagram.view.transform().m11()
    qtbot.keyClick(diagram.view, Qt.Key.Key_Plus)
    assert diagram.view.transform().m11() == pytest.approx(1.2 * fitted)
    qtbot.keyClick(diagram.view, Qt.Key.Key_0)
    assert diagram.view.transform().m11() == pytest.approx(fitted)
