"""Figures put into words, the same way in the window and on the command line."""


def size_in_words(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:,.{1 if size < 10 * scale else 0}f} {unit}"
    return f"{size:.0f} bytes"


def time_in_words(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else f"{max(seconds, 0.1):.1f} s"


def comparison(value: float, other: float, name: str) -> str:
    """How `value` stands to `other`: "25% below Sobol'"."""
    ratio = value / other
    percent = abs(ratio - 1) * 100
    side = "below" if ratio < 1 else "above"
    if percent < 1e-7:
        return f"equal to {name}"
    if percent < 0.05:
        return f"within 0.05% of {name}"
    if ratio >= 10:
        return f"{ratio:.3g} times {name}"
    if ratio <= 0.01:
        return f"over 99% below {name}"
    return f"{percent:.{1 if percent < 9.95 else 0}f}% {side} {name}"


def progress_in_words(fraction: float, elapsed: float, expected: float = 0.0) -> str:
    """The time left. Early progress is uneven, so an expected time counts for more at first."""
    if elapsed < 0.5 or (fraction <= 0 and not expected):
        return ""
    total = elapsed + (1 - fraction) * expected if expected else elapsed / fraction
    return f"about {time_in_words(max(1, total * (1 - fraction)))} left"
