"""The one exception that bad input raises, and how its messages quote that input."""

from collections.abc import Sequence

_MOST_LISTED = 12


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError`.

    Parameters
    ----------
    message : str
        One line that names the cause.
    field : str, default ""
        The setting to change, such as "m", "s", "weights" or "modulus", where one is to blame.

    Attributes
    ----------
    field : str
        That setting.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field

    def __reduce__(self) -> tuple[object, ...]:
        # Pickle would call __init__ with the message, which a subclass may not take.
        return _restored, (type(self), self.args), vars(self)


def _restored(kind: type[InputError], arguments: tuple[object, ...]) -> InputError:
    return kind.__new__(kind, *arguments)


def quoted(text: object, limit: int = 40) -> str:
    """Quote a user's text, cut and escaped to fit in a one-line message."""
    shown = " ".join(str(text)[: 4 * limit].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in shown)
    return f'"{shown}"' if len(shown) <= limit else f'"{shown[:limit]}..."'


def enumerated(noun: str, items: Sequence[object]) -> str:
    """List the first few items after the noun, as in "rows 3, 7"."""
    more = ", ..." if len(items) > _MOST_LISTED else ""
    listed = ", ".join(map(str, items[:_MOST_LISTED]))
    return f"{noun}{'s' if len(items) > 1 else ''} {listed}{more}"
