"""Moving and resizing runs: by the mouse, by the keys, or by typing where they go."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent

from core.planning import Drag, Drop
from core.plant import PlantType, Run, words
from core.rules import Review
from gui.formats import runs_named
from gui.gantt.forecast import figures_sentence
from gui.main_window import MainWindow
from gui.preferences import recall, remember
from gui.prompts.fields import AmountField, MomentField, choice_field
from gui.prompts.form import Form
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk
    from gui.gantt.canvas import Canvas
    from gui.gantt.gestures import Gesture

_EDGE = 5
"""Pixels from a bar's end within which a drag resizes it."""


class Arranging(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._canvas: Canvas
        self.menu = window.menus["Run"]
        self.place_action = action(self, "&Move or resize…", self._ask_place, "Ctrl+M")
        self.push_action = action(self, "Push later runs &along", self._remember_push)
        self.push_action.setIconText("Push")
        self.push_action.setToolTip("When a run is moved, put off the runs in its way as little as needed")
        self.push_action.setCheckable(True)
        self.push_action.setChecked(recall("gantt/push", True))
        self._nudges = [
            action(self, text, do, keys)
            for text, do, keys in (
                ("&Earlier", partial(self._nudge, -1), "Ctrl+Left"),
                ("&Later", partial(self._nudge, 1), "Ctrl+Right"),
                ("To the unit &above", partial(self._change_unit, -1), "Ctrl+Up"),
                ("To the unit &below", partial(self._change_unit, 1), "Ctrl+Down"),
                ("&Shorter", partial(self._stretch, -1), "Ctrl+Shift+Left"),
                ("L&onger", partial(self._stretch, 1), "Ctrl+Shift+Right"),
            )
        ]
        self.menu.addAction(self.place_action)
        self.menu.addMenu("&Nudge").addActions(self._nudges)
        self.menu.addAction(self.push_action)
        self.menu.addSeparator()
        window.enable_when(window.has_runs_in_hand, self.place_action, *self._nudges)
        window.desk_built.connect(self._furnish)

    def _furnish(self, desk: "Desk") -> None:
        self._canvas = canvas = desk.gantt.chart.canvas
        canvas.gestures.insert(0, self._take_hold)
        canvas.hovered.connect(self._show_grip)
        canvas.opened.connect(self._open)
        desk.gantt.menu.addAction(self.place_action)
        desk.gantt.add_switch(self.push_action)

    def _remember_push(self) -> None:
        remember("gantt/push", self.push_action.isChecked())

    def _take_hold(self, canvas: "Canvas", origin: QPointF, event: QMouseEvent) -> "Gesture | None":
        from gui.gantt.moving import Move, Resize

        run = canvas.run_at(origin)
        sweeping = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if run is None or sweeping or event.buttons() != Qt.MouseButton.LeftButton:
            return None
        if (review := self._document.current_review()) is None:
            self._window.say("Runs can be moved once the solve has ended. Stop ends it now.")
            return None
        resizing = self._is_at_free_end(review, run, origin)
        if resizing or run not in self._document.selection:
            self._document.select([run])
        drag = Drag(review, [run, *self._document.selection])
        done = partial(self._keep, "Resize" if resizing else "Move", review)
        return (Resize if resizing else Move)(canvas, origin, review, drag, self.push_action.isChecked(), done)

    def _is_at_free_end(self, review: Review, run: Run, point: QPointF) -> bool:
        frame = self._canvas.frame
        left, right = frame.x(run.start), frame.x(run.end)
        if review.plant.type == PlantType.STAGES or not -_EDGE <= right - point.x() <= min(_EDGE, (right - left) / 3):
            return False
        drag = Drag(review, [run])
        return drag.quantity_ending(run.start) != drag.quantity_ending(2 * run.end - run.start)

    def _show_grip(self, point: QPointF) -> None:
        run, review, viewport = self._canvas.run_at(point), self._document.review, self._canvas.viewport()
        if run and review and self._document.settled:
            at_end = self._is_at_free_end(review, run, point)
            viewport.setCursor(Qt.CursorShape.SizeHorCursor if at_end else Qt.CursorShape.OpenHandCursor)
        else:
            viewport.unsetCursor()

    def _in_hand(self) -> tuple[Review, Drag] | None:
        review = self._document.current_review()
        return (review, Drag(review, self._document.selection)) if review and self._document.selection else None

    def _nudge(self, way: int) -> None:
        if held := self._in_hand():
            review, drag = held
            why_not = "Its time is pinned." if drag.time_is_pinned else "No run can start before now."
            self._put("Move", review, drag, why_not, drag.lead.start + way * self._canvas.frame.grid)

    def _change_unit(self, way: int) -> None:
        if (held := self._in_hand()) and self._canvas.drawing:
            review, drag = held
            rows, lead = self._canvas.drawing.row_of, drag.lead
            ahead = (unit for unit in drag.units if (rows[unit] - rows[lead.unit]) * way > 0)
            unit = min(ahead, key=lambda unit: rows[unit] * way, default=None)
            why_not = f"No unit {'below' if way > 0 else 'above'} can take it, or its unit is pinned."
            self._put("Move", review, drag, why_not, lead.start, unit)

    def _stretch(self, way: int) -> None:
        if held := self._in_hand():
            review, drag = held
            quantity = drag.quantity_ending(drag.lead.end + way * self._canvas.frame.grid)
            why_not = "Its length is fixed by its order, its route or a pin."
            self._put("Resize", review, drag, why_not, drag.lead.start, None, quantity)

    def _open(self, run: Run) -> None:
        self._document.select([run])
        self._ask_place()

    def _ask_place(self) -> None:
        if (held := self._in_hand()) is None:
            return
        review, drag = held
        lead, several = drag.lead, len(self._document.selection) > 1
        advice = f"Say where {lead.name} goes.{' The others move by as much.' if several else ''}"
        form = Form(self._window, f"Move {runs_named(self._document.selection)}", advice, "Move")
        start = form.fields.add("&Start", MomentField(review.plant, lead.start))
        unit = form.fields.add("&Unit", choice_field(drag.units, lead.unit))
        quantity = form.fields.add("&Quantity", AmountField(lead.quantity))
        start.setEnabled(not drag.time_is_pinned)
        quantity.setEnabled(drag.resizable)
        form.ask(lambda: self._put("Move", review, drag, "", start.hours, unit.currentText(), quantity.amount()))

    def _put(
        self,
        verb: str,
        review: Review,
        drag: Drag,
        why_not: str,
        start: float,
        unit: str | None = None,
        quantity: float | None = None,
    ) -> None:
        drop = drag.drop(start, unit, quantity, push=self.push_action.isChecked())
        self._window.say(why_not)
        self._keep(verb, review, drop)
        self._canvas.reveal(drop.runs[0], zoom=False)

    def _keep(self, verb: str, before: Review, drop: Drop) -> None:
        step = f"{verb} {runs_named(drop.runs)}"
        if drop.review is not before and self._document.rearrange(step, drop.review, drop.runs):
            pushed = f", pushing {words.counted(drop.pushed, 'run')} along" if drop.pushed else ""
            self._window.say(f"{verb}d {runs_named(drop.runs)}{pushed}.{figures_sentence(before, drop.review)}")
