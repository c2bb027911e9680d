"""The two projections of the Explore tab, side by side."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QSizePolicy

from plrgui import wording
from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.pictures import Picture, usual_window
from plrgui.core.analysis.projections import INDEPENDENT, Window
from plrgui.core.analysis.study import Study
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.core.support.phrases import clipped
from plrgui.state.explore.parts import Parts
from plrgui.state.explore.pictures import Pictures, Side
from plrgui.state.explore.settings import RANDOM, SOBOL, TABLE, UNCHOSEN, UNSCRAMBLED, WHOLE_SQUARE
from plrgui.state.rules.history import names_of
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures import charts
from plrgui.views.figures.convergence import TABLE_STYLE
from plrgui.views.figures.group import GroupFigure
from plrgui.views.figures.projection import Scatter
from plrgui.views.tabs.sides import LONGEST_NAME, look_of
from plrgui.views.widgets.buttons import choice, make_low, select, small_button

ZOOM_TIP = "Scroll to zoom, drag to pan, and double-click to see all."
_LONGEST_SYMBOL = 3


class Projections(QObject):
    """Fills `own` with the rule's points, and `other` with those that the user puts beside them."""

    def __init__(self, workspace: Workspace, pictures: Pictures, parts: Parts) -> None:
        super().__init__(workspace)
        self._workspace, self._view = workspace, workspace.explore
        self._pictures, self._parts = pictures, parts
        self.own = GroupFigure("Lattice", f"The rule's points on these coordinates. {ZOOM_TIP}")
        self.other = GroupFigure("Sobol'", f"Other points on the same coordinates. {ZOOM_TIP}")
        self._entries: dict[str, str] = {}
        self.beside = choice(
            self._entries,
            "Second projection. Sobol', random points, a rule from the table, or this one "
            "unscrambled.",
            lambda beside: self._view.look(beside=beside),
        )
        self.beside.setMinimumWidth(60)
        self.beside.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.beside.view().setMinimumWidth(280)
        self.whole = small_button("", "Zoom. See the whole square, or single points.", self._switch)
        make_low(self.whole)
        self.whole.hide()
        self.own.header.insertWidget(1, self.whole)
        self.other.title.hide()
        self.other.add_list(self.beside, 1)
        for figure in (self.own, self.other):
            figure.moved.connect(self._zoom)
            figure.stepped.connect(pictures.step_pair)
            for turned in (self.own, self.other):
                figure.turned.connect(turned.turn_to)

    def display(self, study: Study) -> None:
        derived, sides = self._pictures.projections, self._pictures.sides()
        table = self._pictures.table_beside
        self._list_beside(study)
        # While new ones are made, the old pictures stay under their own names.
        pictures = None if derived.is_running else derived.value or []
        for place, figure in enumerate((self.own, self.other)):
            if pictures is not None:
                count = min(len(pictures), 2 if table else len(sides))
                picture = pictures[place] if place < count else None
                scatter = self._scatter(study, sides, place, picture) if picture else None
                if not _are_alike(scatter, figure.model):
                    figure.display(scatter)
            if figure.model:
                figure.show_window(self._window_of(figure.model.picture))
        if pictures and self.other.model is None:
            s = sides[1].net.s if len(sides) > 1 else MAX_SOBOL_S // study.net.interlacing
            self.other.caption.setText(f"These points stop at s = {table.s if table else s:,}")
        shown, is_whole = self.own.model, self._is_whole()
        self.whole.setText("Zoom to points" if is_whole else "Show all")
        has_too_many = usual_window(study.net.m) != Window() and shown and not shown.picture.shape
        self.whole.setVisible(
            bool(shown and not shown.picture.cube and (has_too_many or not is_whole))
        )

    def _window_of(self, picture: Picture) -> Window:
        """Return the user's window at once, so that a drag need not wait for the new picture."""
        return self._view.settings.chosen_window or picture.window

    def _is_whole(self) -> bool:
        return self.own.model is None or self._window_of(self.own.model.picture) == WHOLE_SQUARE

    def _switch(self) -> None:
        self._view.look(window=UNCHOSEN if self._is_whole() else WHOLE_SQUARE)

    def _zoom(self, window: tuple[float, ...]) -> None:
        left, right, bottom, top = (min(1.0, max(0.0, x)) for x in window or WHOLE_SQUARE)
        self._view.look(window=(left, right, bottom, top))

    def _scatter(self, study: Study, sides: list[Side], place: int, picture: Picture) -> Scatter:
        view, chosen = self._workspace.view, self._view.settings
        is_tinted = chosen.boxes and not chosen.explains_t and len(picture.group) == 2
        if place and (table := self._pictures.table_beside):
            name, why = clipped(table.name, LONGEST_NAME), "which needs a net"
            return Scatter(name, TABLE_STYLE, picture, "", share=why, is_tinted=is_tinted)
        side = sides[place]
        if side.scramble == INDEPENDENT:
            return Scatter(
                *look_of(sides, place),
                picture,
                naming.seed_in_words(view.seed, view.replicate),
                is_tinted=is_tinted,
            )
        scramble = "none" if side.scramble == "none" else view.scramble
        share = self._parts.share_of(side.net, picture.group)
        criterion = study.request.criterion.name
        return Scatter(
            *look_of(sides, place),
            picture,
            naming.scramble_and_seed(scramble, view.seed, view.replicate),
            share="" if share is None else _share_in_words(share, criterion),
            is_tinted=is_tinted,
        )

    def _list_beside(self, study: Study) -> None:
        rows, chosen = self._workspace.rows, self._view.settings.beside
        names = [clipped(name, LONGEST_NAME) for name in names_of(rows)]
        entries = {
            SOBOL: charts.sobol_title(study.net),
            RANDOM: "Random points",
            UNSCRAMBLED: "This rule, unscrambled",
            **{record.key: name for record, name in zip(rows, names, strict=True)},
        }
        if table := self._workspace.point_table:
            entries[TABLE] = clipped(table.name, LONGEST_NAME)
        if entries != self._entries and not self.beside.view().isVisible():
            self._entries = entries
            self.beside.clear()
            for key, text in entries.items():
                self.beside.addItem(text, key)
        select(self.beside, chosen if chosen in entries else SOBOL)


def _are_alike(first: Scatter | None, second: Scatter | None) -> bool:
    if first is None or second is None:
        return first is second
    return vars(first) == vars(second)


def _share_in_words(share: float, criterion: str) -> str:
    """Name the merit only if its symbol is short, since a caption has one line."""
    symbol, percent = wording.symbol(criterion), in_words.share(share)
    return f"{percent} of {symbol}" if len(symbol) <= _LONGEST_SYMBOL else f"share {percent}"
