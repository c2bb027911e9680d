"""The controls that choose the coordinates in the projections, and how they are shown."""

from PySide6.QtWidgets import QWidget

from plrgui.core.analysis.pictures import MAX_GROUP, Picture
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M
from plrgui.core.text.read_coordinates import read_coordinates
from plrgui.state.explore.settings import UNCHOSEN
from plrgui.state.explore.steps import Steps
from plrgui.state.workspace import Workspace
from plrgui.views.figures.group import corner_in_words
from plrgui.views.figures.projection import slice_in_words
from plrgui.views.widgets.buttons import small_button, tick
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import holding, lay_out, row
from plrgui.views.widgets.text import Line, Swatch, mark_wrong


class GroupControls(QWidget):
    """One row: the typed group, and the boxes of a pair or the slices of a larger group."""

    def __init__(self, workspace: Workspace, steps: Steps) -> None:
        super().__init__()
        self._workspace, self._view, self._problem = workspace, workspace.explore, ""
        self._group: tuple[int, ...] = ()
        self.coordinates = Text(
            "Coordinates. Type a pair like 1, 2, or a larger group like 8, 11, 14. With a "
            "projection in focus, the arrow keys step through pairs or slices."
        )
        self.coordinates.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 12))
        self.coordinates.edited.connect(self._take_typed)
        self.explain = tick(
            "Explain t",
            "Explain t. Give each side the largest boxes in which it is uneven. Half of them are "
            "empty, and the others hold 2^t points each.",
            lambda on: self._view.look(explains_t=on, boxes=False, window=UNCHOSEN),
        )
        self.boxes = tick(
            "Boxes",
            "Boxes. Lay a grid of 2^a by 2^b boxes over the points. Pink ones hold too many, and "
            "yellow ones too few. All are even while a + b is at most m - t.",
            self._tick_boxes,
        )
        self.box_a = Number("Boxes across. There are 2^a of them.", 0, MAX_NET_M)
        self.box_b = Number("Boxes up. There are 2^b of them.", 0, MAX_NET_M)
        for number in (self.box_a, self.box_b):
            number.edited.connect(self._choose_boxes)
            number.setFixedWidth(number.fontMetrics().horizontalAdvance("2^00") + 28)
            number.setPrefix("2^")
        self.cube = tick(
            "Cube",
            "Cube. Show all three coordinates, with the empty boxes outlined. Drag to turn it.",
            lambda on: self._view.look(is_cube=on),
        )
        self.slice = Number(
            "Slice. The points shown are those whose other coordinates lie in one interval.", 1, 1
        )
        self.slice.edited.connect(lambda number: self._view.look(slice_number=number))
        self.remark, self.problem = Line("muted"), Line("error")
        self.mend = small_button(
            "Mend",
            "Mend. Open Steps at this group's last component, to choose one that evens it out.",
            steps.mend,
        )
        self._of_boxes = holding(
            row(self.box_a, "×", self.box_b, Swatch("too_many"), "many", Swatch("too_few"), "few")
        )
        self._of_slice = holding(row("Slice", self.slice))
        shown_as = self.explain, self.boxes, self._of_boxes, self.cube, self._of_slice
        layout = row(
            "Coordinates", self.coordinates, self.mend, *shown_as, self.remark, self.problem
        )
        for line in (self.remark, self.problem):
            layout.setStretchFactor(line, 1)
        lay_out(self, layout)

    def display(self, picture: Picture | None) -> None:
        """Show the settings. `picture` is the rule's own, which knows its boxes and slices."""
        study, chosen = self._workspace.study, self._view.settings
        group = chosen.group_within(study.net.s if study else 2)
        if group != self._group:
            self._group, self._problem = group, ""
            self.coordinates.display(", ".join(map(str, group)))
        self.setEnabled(study is not None)
        mark_wrong(self.coordinates, bool(self._problem))
        is_rule = study is not None and isinstance(study.net, PolynomialLatticeRule)
        self.mend.setEnabled(is_rule and len(group) > 1)
        self.explain.setChecked(chosen.explains_t)
        self.explain.setEnabled(len(group) > 1)
        self.boxes.setVisible(len(group) == 2)
        self.boxes.setChecked(chosen.boxes and not chosen.explains_t)
        self._of_boxes.setVisible(len(group) == 2 and self.boxes.isChecked() and not self._problem)
        self.box_a.display(chosen.box_a)
        self.box_b.display(chosen.box_b)
        self.cube.setVisible(len(group) == 3)
        self.cube.setChecked(chosen.is_cube)
        self._of_slice.setVisible(bool(picture and picture.cuts and not picture.cube))
        if picture and picture.cuts:
            self.slice.limit(1, min(picture.slices, 2**30))
            self.slice.display((chosen.slice_number - 1) % picture.slices + 1)
        self.remark.setText(_remark(picture, chosen.explains_t) if picture else "")
        self.problem.setText(self._problem)
        self.remark.setHidden(bool(self._problem))
        self.problem.setVisible(bool(self._problem))

    def _take_typed(self, text: str) -> None:
        study, self._problem = self._workspace.study, ""
        try:
            self._group = read_coordinates(text, study.net.s if study else 2, MAX_GROUP)
        except InputError as refusal:
            self._problem = str(refusal)
        self._view.look(group=self._group, slice_number=1)
        self._view.changed.emit()  # the problem may have come or gone with no change to the group

    def _tick_boxes(self, is_on: bool) -> None:
        self._view.look(boxes=is_on, explains_t=False)

    def _choose_boxes(self) -> None:
        self._view.look(box_a=self.box_a.taken(), box_b=self.box_b.taken())


def _remark(picture: Picture, explains_t: bool) -> str:
    """Return what the pictures leave unsaid: which slice, which corner, or how t comes about."""
    if picture.cube:
        corner = corner_in_words(picture.cube)
        if explains_t:
            return "Each side shows a corner with its own boxes. Drag to turn."
        return f"A corner: {corner}" if corner else "Drag to turn. Outlined boxes are empty."
    if picture.cuts and explains_t:
        return f"of {picture.slices:,} at the left. Each side has its own boxes and slices."
    if picture.cuts:
        return f"of {picture.slices:,}: {slice_in_words(picture.cuts)}"
    if len(picture.group) > 2:
        return "This pair alone sets the t-value, so there is one slice."
    return "Half the boxes hold 2ᵗ points, and half none." if explains_t and picture.t else ""
