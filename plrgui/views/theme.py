"""Light and dark colours. The series follow Okabe and Ito's and Tol's colour-blind-safe sets."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

_DEGREES_PER_TURN = 47


@dataclass(frozen=True)
class Theme:
    """The colour of each role, as text such as "#0072b2"."""

    window: str
    paper: str
    button: str
    text: str
    muted: str
    grid: str
    lattice: str
    sobol: str
    bound: str
    error: str
    warning: str
    too_many: str
    too_few: str
    rules: str
    """The colours of rules, separated by spaces. The first ones differ the most."""

    def colour(self, role: str) -> QColor:
        """Return a role's colour. A role is a field's name, or "rule" and a record's colour."""
        if not role.startswith("rule"):
            return QColor(getattr(self, role))
        listed = self.rules.split()
        turns, place = divmod(int(role.removeprefix("rule")), len(listed))
        colour = QColor(listed[place])
        if turns:  # more rules are pinned than the list has colours
            hue = (colour.hue() + _DEGREES_PER_TURN * turns) % 360
            colour.setHsv(hue, colour.saturation(), colour.value())
        return colour


LIGHT = Theme(
    window="#f1f2f4",
    paper="#ffffff",
    button="#f7f8f9",
    text="#1c2026",
    muted="#5f6773",
    grid="#e2e5e9",
    lattice="#0072b2",
    sobol="#d55e00",
    bound="#008a65",
    error="#b3261e",
    warning="#835400",
    too_many="#cc4f97",
    too_few="#e0c400",
    rules="#0072b2 #b8368f #332288 #12a5b8 #5c8a1e #7d1d3f #9177e8 #9a9400 #2f4f4f #e8758a",
)
DARK = Theme(
    window="#25282d",
    paper="#191b1f",
    button="#363a41",
    text="#e6e8eb",
    muted="#a0a8b3",
    grid="#33373d",
    lattice="#56b4e9",
    sobol="#f08a3c",
    bound="#2fc79b",
    error="#ff8a80",
    warning="#f0c05a",
    too_many="#ff6fb5",
    too_few="#fff0a8",
    rules="#56b4e9 #ee7fcb #a78bff #7af0e8 #a4d65e #f2647a #d5cbff #e8e04f #f4f4f4 #ffc2cc",
)


class Themes(QObject):
    """Applies the chosen theme, and follows the system's where that is the choice.

    Widgets hear of it through Qt's palette change, and then ask for `current_theme`.
    """

    def __init__(self, parent: QObject, choice: str) -> None:
        super().__init__(parent)
        self.choose(choice)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        self.choice = choice if choice in ("light", "dark") else "system"
        # The system draws the title bars, and takes their colours from this.
        schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        QGuiApplication.styleHints().setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        is_dark = self.choice == "dark" or (self.choice == "system" and system_is_dark)
        if not is_dark and QApplication.palette().window().color() == QColor(LIGHT.window):
            return  # setting a palette again makes every plot lay itself out anew
        palette = _palette(DARK if is_dark else LIGHT)
        QApplication.setPalette(palette)
        # Fusion outlines a tick box in a darker window colour, which cannot be seen on dark.
        if is_dark:
            palette.setColor(QPalette.ColorRole.Window, QColor(DARK.muted))
        for kind in ("QCheckBox", "QRadioButton", "QListWidget", "QTableWidget"):
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type]


def current_theme() -> Theme:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    colours = {
        theme.paper: (role.Base, role.ToolTipBase, role.HighlightedText),
        theme.window: (role.AlternateBase,),
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.muted: (role.PlaceholderText,),
        theme.lattice: (role.Highlight, role.Link, role.Accent),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(theme.muted)
    faded.setAlpha(150)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
