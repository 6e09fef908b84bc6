"""Recipes as a diagram: materials and tasks in layers from left to right, joined by their shares or amounts."""

from itertools import pairwise
from math import inf

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QPainter, QPainterPath, QPen, QPolygonF, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QGraphicsView, QWidget

from core.plant import Plant, words
from core.plant.grouping import grouped
from core.reports.colours import bar_colours, ink_on
from gui import formats
from gui.charts.recipe_layout import Arrow, Node, arrange, arrows_of
from gui.widgets import column

_SMALLEST_FIT, _LARGEST_FIT = 0.6, 1.25
_ZOOM_STEP = 1.2


class RecipeDiagram(QWidget):
    """Tasks are boxes in the colour of their bars; materials are rounded, and dashed if they cannot be stored."""

    def __init__(self) -> None:
        super().__init__()
        self._plant: Plant | None = None
        self.scene = QGraphicsScene(self)
        self.view = _ZoomingView(self.scene)
        self.view.setAccessibleName("Recipe diagram")
        self.setLayout(column(self.view))
        self.setFocusProxy(self.view)
        self._redraw()

    def set_plant(self, plant: Plant | None) -> None:
        self._plant = plant
        self._redraw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._redraw()

    def _redraw(self) -> None:
        self.scene.clear()
        self.scene.setBackgroundBrush(self.palette().base())
        if self._plant and (self._plant.flows or self._plant.ingredients):
            _Drawing(self, self._plant).draw()
        else:
            hint = self.scene.addSimpleText("Add rows to Flows to see the recipes here.", self.font())
            hint.setBrush(self.palette().placeholderText())
        self.scene.setSceneRect(self.scene.itemsBoundingRect().adjusted(-12, -12, 12, 12))
        self.view.fit()


class _Drawing:
    """Puts one plant's items into the diagram's scene. Sizes follow the font."""

    def __init__(self, diagram: RecipeDiagram, plant: Plant) -> None:
        self.plant, self.scene, self.palette = plant, diagram.scene, diagram.palette()
        self.font, self.metrics = diagram.font(), diagram.fontMetrics()
        self.line = self.metrics.height()
        self.colours, self.ordered = bar_colours(plant), plant.ordered
        self.arrangement = arrange(arrows_of(plant))
        self.boxes = self._boxes()

    def draw(self) -> None:
        for arrow, path in self.arrangement.paths.items():
            self._arrow(arrow, [self.boxes[node] for node in path])
        for node, box in self.boxes.items():
            if node.turn is None:
                self._node(node, box)

    def _boxes(self) -> dict[Node, QRectF]:
        places, boxes, left = self.arrangement.places, {}, 0.0
        flexible = {Node(flow.task, True) for flow in self.plant.flows if flow.max_share is not None}
        for _, nodes in sorted(grouped(places, lambda node: places[node][0]).items()):
            texts = [text for node in nodes if node.turn is None for text in self._caption(node)]
            width = min(max(map(self.metrics.horizontalAdvance, ["", *texts])), 10 * self.line) + 1.4 * self.line
            for node in nodes:
                boxes[node] = QRectF(left, places[node][1] * 3.8 * self.line, width, 2.6 * self.line)
            left += width + (5.2 if self.plant.ingredients or flexible.intersection(nodes) else 3.2) * self.line
        return boxes

    def _caption(self, node: Node) -> tuple[str, str]:
        """The name, and under it a task's units or the fact that matters most about a material."""
        if node.is_task and self.plant.ingredients:
            steps = (self.plant.options(node.name, step).values() for step in self.plant.steps(node.name))
            return node.name, " → ".join(", ".join(dict.fromkeys(route.unit for route in each)) for each in steps)
        if node.is_task:
            return node.name, ", ".join(self.plant.options(node.name)) or "no route"
        product = self.plant.product[node.name]
        if node.name in self.ordered:
            return node.name, f"{words.quantity(self.plant, self.ordered[node.name])} ordered"
        if product.opening_stock == inf:
            return node.name, "unlimited"
        if self.plant.ingredients:
            return node.name, f"{words.quantity(self.plant, product.opening_stock)} in stock"
        if product.max_stock == inf:
            return node.name, "no limit"
        return node.name, f"max {words.quantity(self.plant, product.max_stock)}" if product.max_stock else "not stored"

    def _node(self, node: Node, box: QRectF) -> None:
        outline, ink, radius = QPen(self.palette.text(), 1), self.palette.text().color(), box.height() / 2
        fill = self.palette.window().color()
        if node.is_task:
            colour = self.colours.get(node.name, fill.name())
            outline, ink, fill, radius = QPen(QColor(colour).darker(130), 1), QColor(ink_on(colour)), QColor(colour), 3
        elif node.name in self.ordered:
            outline = QPen(self.palette.highlight(), 2.5)
        elif self.plant.product[node.name].max_stock == 0:
            outline.setStyle(Qt.PenStyle.DashLine)
        shape = QPainterPath()
        shape.addRoundedRect(box, radius, radius)
        item = self.scene.addPath(shape, outline, QBrush(fill))
        name, fact = self._caption(node)
        item.setToolTip(formats.tooltip(facts=[(name, fact)]))
        for text, rise in ((name, -0.5), (fact, 0.5)):
            short = self.metrics.elidedText(text, Qt.TextElideMode.ElideRight, round(box.width() - self.line))
            self._text(short, box.center() + QPointF(0, rise * self.line), ink).setParentItem(item)

    def _arrow(self, arrow: Arrow, boxes: list[QRectF]) -> None:
        way = 1 if boxes[-1].x() > boxes[0].x() else -1
        sides = [box.center() + QPointF(side * way * box.width() / 2, 0) for box in boxes for side in (-1, 1)][1:-1]
        if way < 0:  # clear of the arrows that run forwards between the same sides
            sides[0].setY(sides[0].y() + 0.6 * self.line)
            sides[-1].setY(sides[-1].y() + 0.6 * self.line)
        path = QPainterPath(sides[0])
        for here, there in pairwise(sides):
            bend = QPointF((there.x() - here.x()) / 2, 0)
            path.cubicTo(here + bend, there - bend, there)
        colour = self.palette.text().color()
        colour.setAlphaF(0.6)
        self.scene.addPath(path, QPen(colour, 1.3, Qt.PenStyle.SolidLine if way > 0 else Qt.PenStyle.DotLine))
        head = QPolygonF([sides[-1], sides[-1] + QPointF(-8 * way, -4), sides[-1] + QPointF(-8 * way, 4)])
        self.scene.addPolygon(head, QPen(Qt.PenStyle.NoPen), QBrush(colour))
        if arrow.label:
            here, there = sides[-2:] if arrow.target.is_task else sides[:2]
            self._label(
                arrow.label, here + (there - here) * (0.7 if arrow.source.is_task == arrow.target.is_task else 0.5)
            )

    def _label(self, text: str, centre: QPointF) -> None:
        label = self._text(text, centre, self.palette.text().color())
        backing = self.scene.addRect(label.sceneBoundingRect(), QPen(Qt.PenStyle.NoPen), self.palette.base())
        label.setParentItem(backing)
        backing.setZValue(1)

    def _text(self, text: str, centre: QPointF, ink: QColor) -> QGraphicsItem:
        item = self.scene.addSimpleText(text, self.font)
        item.setBrush(ink)
        item.setPos(centre - item.boundingRect().center())
        return item


class _ZoomingView(QGraphicsView):
    """Fits the diagram while its text stays readable. Drag pans; Ctrl with the wheel, + and - zoom; 0 fits."""

    def __init__(self, scene: QGraphicsScene) -> None:
        super().__init__(scene)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setFrameShape(QGraphicsView.Shape.NoFrame)
        self._zoomed = False

    def fit(self) -> None:
        room, needed = self.maximumViewportSize(), self.sceneRect()
        scale = min((room.width() - 4) / needed.width(), (room.height() - 4) / needed.height(), _LARGEST_FIT)
        self._zoomed = False
        self.setTransform(self.transform().fromScale(max(scale, _SMALLEST_FIT), max(scale, _SMALLEST_FIT)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if not self._zoomed:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom(event.angleDelta().y() / 120)
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self._zoom(-1 if event.key() == Qt.Key.Key_Minus else 1)
        elif event.key() == Qt.Key.Key_0:
            self.fit()
        else:
            super().keyPressEvent(event)

    def _zoom(self, steps: float) -> None:
        factor = _ZOOM_STEP**steps
        if 0.1 < self.transform().m11() * factor < 5:
            self._zoomed = True
            self.scale(factor, factor)
