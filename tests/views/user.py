"""Working the window with the mouse and the keyboard."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QRadioButton,
)

from plrgui.views.labels import TABS

LEFT, NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
CONTROL, PLAIN = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.workspace, self.panel, self.explore = window.workspace, window.panel, window.explore
        self.crashes = []
        self.workspace.jobs.crashed.connect(self.crashes.append)

    @property
    def study(self):
        return self.workspace.study

    def is_idle(self):
        timers = self.window.findChildren(QTimer)
        pausing = any(x.isActive() and x.isSingleShot() and x.interval() < 200 for x in timers)
        return not pausing and not self.workspace.jobs.is_busy()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def wait(self):
        QApplication.processEvents()
        self.until(self.is_idle)
        QApplication.processEvents()

    def click(self, widget, wait=True):
        assert widget.isVisible()
        assert widget.isEnabled()
        at = (
            QPoint(8, widget.height() // 2)
            if isinstance(widget, QCheckBox | QRadioButton)
            else QPoint()
        )
        QTest.mouseClick(widget, LEFT, pos=at)
        if wait:
            self.wait()

    def type(self, widget, text, wait=True):
        assert widget.isVisible()
        widget.setFocus()
        QTest.keyClick(widget, Qt.Key.Key_A, CONTROL)
        if not isinstance(widget, QAbstractSpinBox):
            QTest.keyClick(widget, Qt.Key.Key_Delete)
        QTest.keyClicks(widget, str(text))
        if wait:
            self.wait()

    def press(self, key, modifiers=PLAIN, on=None, wait=True):
        if on is None:
            self.window.activateWindow()
            self.until(self.window.isActiveWindow)
        QTest.keyClick(on or self.window, key, modifiers)
        if wait:
            self.wait()

    def choose(self, combo, text, wait=True):
        assert combo.isVisible()
        target = combo.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert target >= 0
        combo.showPopup()
        combo.view().setCurrentIndex(combo.model().index(target, 0))
        QTest.keyClick(combo.view(), Qt.Key.Key_Return)
        if wait:
            self.wait()

    def set_rule(self, m=None, s=None, weights=None):
        editors = self.panel.m, self.panel.s, self.panel.weights.gammas.line
        for editor, value in zip(editors, (m, s, weights), strict=True):
            if value is not None:
                self.type(editor, value, wait=False)
        self.wait()

    def go_to(self, tab, wait=True):
        bar = self.window.tabs.tabBar()
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(list(TABS.values()).index(tab)).center())
        if wait:
            self.wait()

    def show_summary(self, name):
        bar = self.explore.summaries.tabBar()
        place = [bar.tabText(i) for i in range(bar.count())].index(name)
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(place).center())
        self.wait()

    def click_item(self, view, index, on_tick=False, wait=True):
        area = view.visualRect(index)
        at = QPoint(area.left() + 9, area.center().y()) if on_tick else area.center()
        QTest.mouseClick(view.viewport(), LEFT, pos=at)
        if wait:
            self.wait()

    def click_rule(self, row, column=1, on_tick=False):
        if not self.window.rules.isVisible():
            self.go_to("Rules")
        table = self.window.rules.table
        self.click_item(table, table.model().index(row, column), on_tick)

    def pin(self, row):
        self.click_rule(row, 0, on_tick=True)

    def menu_action(self, text):
        actions = (x for menu in self.window.menuBar().actions() for x in menu.menu().actions())
        return next(action for action in actions if action.text().replace("&", "") == text)

    def answer(self, text, wait=True):
        buttons = self.dialog(QMessageBox).buttons()
        self.click(next(x for x in buttons if x.text().replace("&", "") == text), wait)

    def dialog(self, kind=QDialog):
        def found():
            return [x for x in self.window.findChildren(kind) if x.isVisible()]

        self.until(found)
        return found()[-1]

    def dismiss_message(self):
        box = self.dialog(QMessageBox)
        text = box.text()
        QTest.keyClick(box, Qt.Key.Key_Escape)
        return text

    def give_file(self, path, wait=True):
        name = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        name.setText(str(path))
        QTest.keyClick(name, Qt.Key.Key_Return)
        if wait:
            self.wait()

    def drop(self, path, wait=True):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path))])
        action, at = Qt.DropAction.CopyAction, QPoint(600, 200)
        try:
            entering = QDragEnterEvent(QPointF(at), action, content, LEFT, PLAIN)
        except TypeError:  # older releases of Qt take whole pixels
            entering = QDragEnterEvent(at, action, content, LEFT, PLAIN)
        QApplication.sendEvent(self.window, entering)
        QApplication.sendEvent(self.window, QDropEvent(QPointF(at), action, content, LEFT, PLAIN))
        if wait:
            self.wait()

    def pixel(self, figure, x, y):
        frame = figure.frame()
        inside = QPointF(frame.across([x])[0], frame.up([y])[0])
        return figure.plot.mapFromScene(figure.box.mapToScene(inside))

    def hover(self, figure, x, y):
        at, viewport = QPointF(self.pixel(figure, x, y)), figure.plot.viewport()
        move = QMouseEvent(
            QMouseEvent.Type.MouseMove, at, viewport.mapToGlobal(at), NO_BUTTON, NO_BUTTON, PLAIN
        )
        QApplication.sendEvent(viewport, move)
        return figure.pointer.readout.text() if figure.pointer.readout.isVisible() else ""

    def click_at(self, figure, x, y, wait=True):
        QTest.mouseClick(figure.plot.viewport(), LEFT, pos=self.pixel(figure, x, y))
        if wait:
            self.wait()

    def scroll(self, figure, notches, wait=True):
        viewport = figure.plot.viewport()
        at = QPointF(figure.plot.mapFromScene(figure.box.sceneBoundingRect().center()))
        turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        wheel = QWheelEvent(
            at, viewport.mapToGlobal(at), QPoint(), turn, NO_BUTTON, PLAIN, phase, False
        )
        QApplication.sendEvent(viewport, wheel)
        if wait:
            self.wait()
