"""Take the pictures of the window for the docs. With --all, take every tab in both themes."""

import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QDialog

from plrgui.state.explore.settings import Mode
from plrgui.state.view import Tab
from plrgui.views.application import configure, open_window
from plrgui.views.labels import TABS
from plrgui.views.widgets.buttons import select
from plrgui.views.window import MainWindow


def settle(window: MainWindow) -> None:
    loop, quiet = QEventLoop(), 0
    while quiet < 4:
        QTimer.singleShot(60, loop.quit)
        loop.exec()
        quiet = 0 if window.workspace.jobs.is_busy() else quiet + 1


def shoot(window: MainWindow, path: Path, tab: Tab, theme: str = "light") -> None:
    window.choose_theme(theme)
    window.workspace.look(tab=tab)
    settle(window)
    picture = window.grab()
    for dialog in window.findChildren(QDialog):
        with QPainter(picture) as painter:
            area = dialog.rect().translated(420, 110)
            painter.drawPixmap(area, dialog.grab())
            painter.drawRect(area)
        dialog.close()
    picture.save(str(path))


def take_for_docs(window: MainWindow, folder: Path) -> None:
    workspace = window.workspace
    window.pictures.show_group((8, 11, 14))
    shoot(window, folder / "group.png", Tab.EXPLORE)
    workspace.explore.look(is_cube=True)
    shoot(window, folder / "cube.png", Tab.EXPLORE, "dark")
    window.steps.mend()
    shoot(window, folder / "steps.png", Tab.EXPLORE)
    workspace.said.emit("")
    workspace.explore.look(mode=Mode.MAP)
    shoot(window, folder / "map.png", Tab.EXPLORE)
    workspace.explore.look(mode=Mode.PROJECTION, group=(1, 2))
    which = window.paper.tables.which
    select(which, "0.9^j")
    which.activated.emit(which.currentIndex())
    shoot(window, folder / "tables.png", Tab.PAPER)
    workspace.look(tab=Tab.RULES)
    window.kinds.start()
    shoot(window, folder / "rules.png", Tab.RULES)
    workspace.look(tab=Tab.EXPLORE)
    workspace.explore.look(measure="ratio", boxes=False)
    settle(window)
    window.files.export_figure(window.explore.convergence.figure)
    shoot(window, folder / "figure.png", Tab.EXPLORE)
    workspace.said.emit("")
    workspace.build(m=12, search="net")
    window.integration.function.choose("wing-weight")
    settle(window)
    window.integration.fit()
    shoot(window, folder / "integrate.png", Tab.INTEGRATE, "dark")


def main() -> None:
    folder, application = Path(sys.argv[1]), QApplication([])
    configure(application)
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as settings:
        window = open_window(Path(settings), None)
        window.resize(1280, 720)
        for tab in reversed(TABS):  # a tab that was never shown is laid out too narrow in a picture
            window.workspace.look(tab=tab)
            settle(window)
        if "--all" in sys.argv:
            for theme in "light", "dark":
                for number, tab in enumerate(TABS, 1):
                    shoot(window, folder / f"{theme}-{number}.png", tab, theme)
        else:
            take_for_docs(window, folder)
        window.close_unasked()


if __name__ == "__main__":
    main()
