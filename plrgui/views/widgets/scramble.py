"""Controls for the scramble, which several tabs share."""

from PySide6.QtWidgets import QWidget

from plrgui.state.view import MAX_SEED
from plrgui.state.workspace import Workspace
from plrgui.views import labels
from plrgui.views.widgets.buttons import choice, select, small_button
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import Part, lay_out, row

_LEAST_DIGITS = 3


def new_scramble(workspace: Workspace) -> None:
    view = workspace.view
    workspace.look(seed=(view.seed + 1) % (MAX_SEED + 1), scramble=view.random_scramble)


class ScrambleControls(QWidget):
    """The kind of scramble, its seed and replicate, and the button for a new one."""

    def __init__(self, workspace: Workspace, can_switch_off: bool = True) -> None:
        """Estimates cannot switch the scramble off, and have no use for one replicate."""
        super().__init__()
        self._workspace = workspace
        self._can_switch_off = can_switch_off
        self.kind = choice(
            labels.SCRAMBLES if can_switch_off else labels.RANDOM_SCRAMBLES,
            "Kind of scramble. Owen's nested uniform scramble is the one that B is defined for.",
            lambda scramble: workspace.look(scramble=scramble),
        )
        self.seed = _number("Seed. The same seed gives the same points, here and in exports.")
        self.seed.edited.connect(lambda seed: workspace.look(seed=seed))
        self.replicate = _number(
            "Replicate. Each number, from 0, gives another scramble of this seed: the one that an "
            "exported program gives for it."
        )
        self.replicate.edited.connect(lambda replicate: workspace.look(replicate=replicate))
        self.new = small_button(
            "New",
            "New scramble. Take the next seed (Ctrl+R).",
            lambda: new_scramble(workspace),
        )
        replicate: list[Part] = ["Replicate", self.replicate] if can_switch_off else []
        lay_out(self, row("Scramble", self.kind, "Seed", self.seed, *replicate, self.new))
        workspace.view_changed.connect(self._display)
        self._display()

    def _display(self) -> None:
        view = self._workspace.view
        select(self.kind, view.scramble if self._can_switch_off else view.random_scramble)
        for number, value in (self.seed, view.seed), (self.replicate, view.replicate):
            number.display(value)
            digits = max(_LEAST_DIGITS, len(str(value)))
            number.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * (digits + 2)))


def _number(tip: str) -> Number:
    number = Number(tip, 0, MAX_SEED)
    number.setButtonSymbols(Number.ButtonSymbols.NoButtons)
    return number
