"""Sizes, times and long texts, as messages give them."""

RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

_BRIEF_ENTRIES = 3


def size_in_words(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:,.{1 if size < 10 * scale else 0}f} {unit}"
    return f"{size:.0f} bytes"


def clipped(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1].rstrip()}…"


def brief_weights(text: str) -> str:
    """Return weights as names and captions give them, with only the first entries of a list."""

    def brief(part: str) -> str:
        separator = " " if part.startswith("subsets:") else ", "
        entries = part.split(separator, _BRIEF_ENTRIES + 1)
        is_list = len(entries) > _BRIEF_ENTRIES + 1 and "(" not in part
        return separator.join([*entries[:_BRIEF_ENTRIES], "…"]) if is_list else part

    return clipped(" | ".join(map(brief, text.split(" | ", 1))), 100)


def time_in_words(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else f"{max(seconds, 0.1):.1f} s"
