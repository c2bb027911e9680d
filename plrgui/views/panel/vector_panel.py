"""The generating vector of the rule on show, or one of a net's matrices."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTableView, QWidget

from plrgui.core.analysis.projections import Window
from plrgui.core.analysis.study import Study
from plrgui.core.formats.writers.clipboard import clipboard_text
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.support.arrays import Words
from plrgui.state.explore.pictures import Pictures
from plrgui.state.explore.settings import Mode
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures import ticks
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.styles import rule_style
from plrgui.views.theme import current_theme
from plrgui.views.widgets.buttons import small_button
from plrgui.views.widgets.editors import Index
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import column, lay_out, row
from plrgui.views.widgets.text import describe, plain_tooltip


class _Components(QAbstractTableModel):
    """A study's components, laid out in rows. A net has their numbers in place of polynomials."""

    study: Study | None = None
    columns = 5

    def display(self, study: Study | None, columns: int) -> None:
        self.beginResetModel()
        self.study, self.columns = study, columns
        self.endResetModel()

    @property
    def count(self) -> int:
        return len(self.study.net.matrices) if self.study else 0

    def place(self, index: Index) -> int:
        return index.row() * self.columns + index.column()

    def rowCount(self, parent: Index | None = None) -> int:
        return -(-self.count // self.columns)

    def columnCount(self, parent: Index | None = None) -> int:
        return self.columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) if self.place(index) < self.count else Qt.ItemFlag.NoItemFlags

    def data(self, index: Index, role: int = 0) -> Any:
        study, i = self.study, self.place(index)
        if study is None or i >= self.count:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            net = study.net
            return str(net.vector[i] if isinstance(net, PolynomialLatticeRule) else i + 1)
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tooltip(_about(study, i))
        if (
            role == Qt.ItemDataRole.ForegroundRole
            and i // study.net.interlacing + 1 in study.repeats
        ):
            return current_theme().colour("warning")
        return None


class _Grid(QTableView):
    """A table that leaves Copy to the window, which copies the whole vector."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            event.ignore()
            return
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.clicked.emit(self.currentIndex())
            event.accept()  # or the panel would build


class MatrixPicture(QWidget):
    """A generating matrix as a picture, with a filled cell for each 1 and row 1 at the top."""

    def __init__(self) -> None:
        super().__init__()
        self.bits = np.zeros((1, 1), np.uint8)
        """Indexed by row, and then by column."""
        self._role = "text"
        describe(self, "Generating matrix. A filled cell is a 1, and row 1 is at the top.")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def display(self, columns: Words, digits: int, role: str) -> None:
        places = np.arange(digits - 1, -1, -1, dtype=np.uint64)
        self.bits, self._role = (columns >> places[:, None] & np.uint64(1)).astype(np.uint8), role
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, (rows, columns) = current_theme(), self.bits.shape
        size = min((self.width() - 1) / columns, (self.height() - 1) / rows)
        size = int(size) if size >= 2 else size
        area = QRectF((self.width() - size * columns) // 2, 0, size * columns, size * rows)
        frame = Frame(area, Window(0, columns, 0, rows))
        colours = np.array([theme.colour(x).getRgb() for x in ("paper", self._role)], np.uint8)
        with QPainter(self) as painter:
            frame.cells(painter, colours[self.bits[::-1].T], frame.window)
            painter.setPen(theme.colour("grid"))
            if size >= 5:
                frame.rule(painter, range(columns), range(rows))
            painter.setPen(theme.colour("muted"))
            painter.drawRect(area)


class VectorPanel(QWidget):
    """The modulus and the components. A click on one shows its worst pair, or its step."""

    def __init__(self, workspace: Workspace, pictures: Pictures) -> None:
        super().__init__()
        self._workspace, self._pictures = workspace, pictures
        self._chosen = 0
        self.title, self.modulus = Explained("text", is_bold=True), Explained("text")
        self.detail = Explained(wraps=True)
        self.detail.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.detail.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.copy = small_button(
            "Copy", "Copy. Put the vector, or a net's matrices, on the clipboard.", self.copy_vector
        )
        self.grid, self._components, self.matrix = _Grid(), _Components(self), MatrixPicture()
        describe(self.grid, "Components. Click one, or press Enter, to see its worst pair.")
        self.grid.setModel(self._components)
        self.grid.setTabKeyNavigation(False)
        self.grid.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.grid.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        line = self.fontMetrics().height() + 6
        self.grid.setMinimumHeight(2 * line + 2)
        for header in (self.grid.horizontalHeader(), self.grid.verticalHeader()):
            header.hide()
            header.setMinimumSectionSize(line // 2)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.verticalHeader().setDefaultSectionSize(line)
        self.grid.clicked.connect(self._open)
        self.grid.selectionModel().currentChanged.connect(self._choose)
        top, middle = row(self.title, self.copy), row(self.grid, self.matrix)
        for layout, place in ((top, 0), (middle, 0), (middle, 1)):
            layout.setStretch(place, 1)
        whole = column(top, self.modulus, middle, self.detail)
        whole.setSpacing(3)
        whole.setStretch(2, 1)
        lay_out(self, whole)
        workspace.study_changed.connect(self._display)
        workspace.view_changed.connect(self._follow_step)
        workspace.explore.changed.connect(self._follow_step)
        self.copy.setEnabled(False)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._display()

    def copy_vector(self) -> None:
        def put(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            self._workspace.said.emit(f"Copied the {what}.")

        if study := self._workspace.study:
            is_rule = isinstance(study.net, PolynomialLatticeRule)
            what = "modulus and the vector" if is_rule else "matrices"
            self._workspace.jobs.submit(Job("copy", lambda: clipboard_text(study.net), put))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self._chosen = self._components.place(index)
            self._display_chosen()

    def _follow_step(self) -> None:
        step, components = self._workspace.explore.settings.step, self._components
        if self._workspace.is_exploring(Mode.STEPS) and components.count:
            place = min(step, components.count) - 1
            self.grid.setCurrentIndex(components.index(*divmod(place, components.columns)))

    def _open(self, index: QModelIndex) -> None:
        study, i = self._workspace.study, self._components.place(index)
        if study is None or not 0 <= i < self._components.count:
            return
        if self._workspace.is_exploring(Mode.STEPS):
            self._workspace.explore.look(step=i + 1)
        else:
            self._pictures.show_worst_pair_of(i // study.net.interlacing + 1)

    def _display(self) -> None:
        study, components = self._workspace.study, self._components
        if study is None:
            return
        net, shown = study.net, components.study
        is_rule = isinstance(net, PolynomialLatticeRule)
        self.title.setText("Generating vector" if is_rule else "Generating matrices")
        self.copy.setEnabled(True)
        self.matrix.setHidden(is_rule)
        if isinstance(net, PolynomialLatticeRule):
            self.modulus.setText(f"Modulus {net.modulus} = {naming.polynomial(net.modulus)}")
        else:
            self.modulus.setText("A net has these in place of a vector.")
        widest = self.fontMetrics().horizontalAdvance(
            str(2**net.m if is_rule else len(net.matrices))
        )
        room = (self.width() if is_rule else self.width() // 2) - 20
        columns = min(5, max(1, room // (max(widest, 14) + 10)))
        if shown is None or (shown.net, shown.request, components.columns) != (
            net,
            study.request,
            columns,
        ):
            components.display(study, columns)
            self._chosen = min(self._chosen, components.count - 1)
            self.grid.setCurrentIndex(components.index(*divmod(self._chosen, columns)))
        self._display_chosen()

    def _display_chosen(self) -> None:
        study, record = self._components.study, self._workspace.record
        if study and record:
            self.detail.setText(_about(study, self._chosen))
            self.matrix.display(
                study.net.matrices[self._chosen], study.net.digits, rule_style(record.colour).role
            )


def _about(study: Study, i: int) -> str:
    net, j = study.net, i // study.net.interlacing
    name = f"C{ticks.lowered(i + 1)}"
    if isinstance(net, PolynomialLatticeRule):
        name = f"q{ticks.lowered(i + 1)} = {naming.polynomial(net.vector[i])}"
    words = f"Coordinate {j + 1:,}, of weight {study.coordinate_weights[j]:.3g}, has {name}."
    earlier = study.repeats.get(j + 1)
    return f"{words} It repeats coordinate {earlier:,}." if earlier else words
