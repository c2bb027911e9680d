"""Many projections at once."""

from PySide6.QtWidgets import QWidget

from plrgui.state.explore.pictures import MAX_GALLERY, Pictures
from plrgui.state.explore.settings import Mode
from plrgui.state.rules.history import names_of
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures.charts import sobol_title
from plrgui.views.figures.gallery import GalleryFigure, Multiples
from plrgui.views.widgets.editors import Text
from plrgui.views.widgets.layout import column, holding, lay_out, row
from plrgui.views.widgets.text import Note


class GalleryView(QWidget):
    """The gallery. Its `controls` stand in the row above the Explore tab's plots."""

    def __init__(self, workspace: Workspace, pictures: Pictures) -> None:
        super().__init__()
        self._workspace, self._gallery = workspace, pictures.gallery
        self.coordinates = Text(f"Coordinates. Up to {MAX_GALLERY} of them, like 1, 2, 5 or 3-6.")
        self.coordinates.edited.connect(lambda text: workspace.explore.look(gallery=text))
        self.problem = Note("error")
        self.figure = GalleryFigure("Gallery", "Click a projection to open it.")
        self.figure.picked.connect(
            lambda x, y: workspace.explore.look(group=(x, y), mode=Mode.PROJECTION)
        )
        self.coordinates.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 20))
        controls = row("Coordinates", self.coordinates, self.problem, None)
        controls.setStretch(2, 10)
        self.controls = holding(controls)
        lay_out(self, column(self.figure))
        self._gallery.changed.connect(self._display)
        workspace.explore.changed.connect(self._display_controls)
        self._display_controls()

    def _display_controls(self) -> None:
        self.coordinates.display(self._workspace.explore.settings.gallery)

    def _display(self) -> None:
        record, view, gallery = self._workspace.record, self._workspace.view, self._gallery.value
        self.problem.say(self._gallery.problem)
        model = None
        if record and gallery:
            randomisation = naming.scramble_and_seed(view.scramble, view.seed, view.replicate)
            model = Multiples(
                names_of([record])[0],
                sobol_title(record.net),
                record.colour,
                randomisation,
                *gallery,
            )
        self.figure.display(model)
