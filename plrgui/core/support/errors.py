"""The one exception that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the cause.

    `field` says which setting to change ("m", "s", "weights", "modulus"), where one is to blame.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


def quoted(text: object, limit: int = 40) -> str:
    """A user's text, cut and escaped to fit in a one-line message."""
    shown = " ".join(str(text)[: 4 * limit].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in shown)
    return f'"{shown}"' if len(shown) <= limit else f'"{shown[:limit]}..."'
