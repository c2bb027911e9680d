"""The numbers that saved work keeps beside the weights' text, in case a release reads it anew."""

from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_S
from plrgui.core.weights.reading.as_weights import as_weights


def weights_as_read(text: str, s: int) -> str | None:
    """Return the weights in their plain spelling, or None if the text gives none."""
    try:
        return as_weights(text, s).text if 1 <= s <= MAX_S else None
    except InputError:
        return None


def text_that_gives(saved: str | None, text: str, s: int) -> str:
    """Return the text if it still gives the saved weights, or else those with it as a comment."""
    if saved is None or weights_as_read(text, s) == saved:
        return text
    both = as_comment_under(saved, text)
    return both if weights_as_read(both, s) == saved else saved


def as_comment_under(numbers: str, text: str) -> str:
    return "\n# ".join([numbers, *text.splitlines()])
