"""Finding the runs that a column of words, such as `status`, marks as failed."""

import re
from collections import Counter

import numpy as np

from plrgui.core.formats.readers.number_tables import NumberTable
from plrgui.core.support.arrays import Booleans
from plrgui.core.support.errors import quoted

_FAILURE = re.compile(
    r"fail|error|crash|diverg|abort|killed|timed?[ _]?out|(?:not|non|un)[-_ ]?converged",
    re.IGNORECASE,
)
_SUCCESS = re.compile(
    r"(?:ok|success(?:ful)?|converged|valid|completed?|done|finished)\b", re.IGNORECASE
)
_STATUS = re.compile(r"(?:.*[\W_])?stat(?:us|e)", re.IGNORECASE)
_FEW_WORDS = 5


def marked_as_failed(table: NumberTable, column: int) -> Booleans:
    """Tell for each row whether its word in the column means a failure."""
    texts, heading = table.texts.get(column, {}), table.headings[column]
    words = set(texts.values())
    successes = {word for word in words if _SUCCESS.match(word)}
    if _SUCCESS.fullmatch(heading):
        failures = {word for word in words if word.lower() in ("false", "no")}
    elif _STATUS.fullmatch(heading) and successes:
        failures = words - successes  # failure has too many names to list
    else:
        failures = {word for word in words if _FAILURE.match(word)}
    is_marked = np.zeros(len(table.values), bool)
    is_marked[[row for row, text in texts.items() if text in failures]] = True
    return is_marked


def notices_of_other_words(table: NumberTable, column: int, is_counted: Booleans) -> list[str]:
    """Show the few words by which counted runs differ, since one may mean a failure to the user."""
    texts = table.texts.get(column, {})
    words = Counter(texts.get(row, "") for row in np.flatnonzero(is_counted).tolist())
    if not 1 < len(words) <= _FEW_WORDS:
        return []
    listed = ", ".join(f"{quoted(word)} ({count:,})" for word, count in words.most_common() if word)
    return [f"None of these in {quoted(table.headings[column])} was taken as a failure: {listed}."]
