"""What the words in a table of weights stand for. Their case does not matter."""

import re
from collections.abc import Callable

_WEIGHT = r"(?:weight(?!ed)|gamma|γ|gewicht|poids|peso)"
_TOTAL_INDEX = (
    r"s[_ ]?[{(]?t(?:ot(?:al)?)?[_ ]?[ij]?[})]?|(?:sobol'?[-_ .])?total"
    r"(?:[-_ .]?(?:order|effects?|index|indices|sensitivity|sobol'?|\(st\)))*"
)
_INDEX = r"[dijk]|idx|index|dim(?:ension)?|coord(?:inate)?|component|var(?:iable)?|position|orders?"
_LABEL = r"names?|labels?|parameters?|inputs?|factors?|id"
_STATISTIC = r"mean|average|median|sd|std|se|variance|min|max|lower|upper|count|conf|err(?:or)?|ci"
_SPREAD = (
    r"(?:std?)?(?:dev(?:iation)?|err)|s\.[de]|sem|sigma|unc(?:ertainty)?|tol(?:erance)?|±|\+/?-"
)
_MOST_WORDS = 3


def _matcher(pattern: str) -> Callable[[str], bool]:
    compiled = re.compile(pattern, re.IGNORECASE)
    return lambda cell: bool(compiled.fullmatch(cell))


is_just_weight = _matcher(rf"(?:{_WEIGHT}s?|w|wts?)(?:_?[ij])?")
is_just_values = _matcher(
    rf"(?:(?:mean|average|median|max|min)[ _.])?{_WEIGHT}s?|w|wts?|weighted|values?|importance"
    r"|sensitivity|wert|valeur|valor"
)
names_sensitivity = _matcher("sensitivity")
names_total_index = _matcher(rf"(?:{_TOTAL_INDEX})(?: ?[(\[][-%][)\]])?")
names_index = _matcher(_INDEX)
names_labels = _matcher(f"{_INDEX}|{_LABEL}")
names_variables = _matcher(rf"(?!index$)(?:{_INDEX}|{_LABEL}|variables|params?|features?)")
names_remarks = _matcher(
    r"(?:note|comment|remark|unit|group|type|kind|source|status|distribution)s?|categor(?:y|ies)"
)
names_measure = _matcher(
    r"s[1i]|(?:first|main)\b.*|mu[-_. ]?(?:star|\*)?|delta|.*(?:effect|score|share|influence).*"
)
accompanies_values = _matcher(
    rf"(?:.*[\W_])?(?:{_STATISTIC}|{_SPREAD}|cumulative|running total|year|n)(?:[\W_].*)?"
)
names_rank = _matcher(r".*(?:rank|rang\b|priorit).*")
names_row_numbers = _matcher(r"|#|unnamed: 0|x|\.\.\.1|row(?:\.?names)?")
names_statistic = _matcher(rf"(?:.*[\W_])?(?:{_STATISTIC})(?:[\W_].*)?")
names_sum = _matcher(
    r"(?:grand )?(?:total|sum|summe|gesamt|somme|mean|average)(?: (?:of )?weights?)?:?"
)
is_unit = _matcher(
    r"\[.*\]|\(.*\)|(?:in )?%|units?|percent|fraction|(?:dimension|unit)less|a\.u\.|[kcm]?[gms]"
)
is_missing = _matcher(
    r"#.*|\?+|nan|n\.?/?a\.?|<na>|null|none|nil|err:[0-9]+|error|tb[acd]|todo|missing|unknown"
    r"|pending"
)
_names_other_column = _matcher(r"s[1i]|first(?:[-_ ]order)?|notes?|comments?|units?")
_mentions_weights = _matcher(rf".*{_WEIGHT}.*|importances?(?: ?[(\[].*)?")
_is_remark = _matcher(r".*(?<![\w.])[0-9o]*[.,][0-9].*|\W*[0-9].*")


def is_plain(cell: str) -> bool:
    """Tell whether the heading says that its column holds weights. A title does not."""
    is_mention = _mentions_weights(cell) and len(cell.split()) <= _MOST_WORDS
    return (
        is_just_weight(cell)
        or names_total_index(cell)
        or (is_mention and not names_statistic(cell) and not names_rank(cell))
    )


def qualifies_weight(cell: str) -> bool:
    """Tell whether the heading has the word weight with a qualifier, as `weight (%)` has."""
    return is_plain(cell) and bool(re.search(_WEIGHT, cell, re.IGNORECASE))


def names_values(cell: str) -> bool:
    """Tell whether the cell is surely a heading of numbers, which need not be the weights."""
    return is_plain(cell) or is_just_values(cell)


def is_known(cell: str) -> bool:
    """Tell whether the cell is a usual heading, and so hardly the name of a variable."""
    kinds = names_values, names_labels, names_statistic, names_rank, _names_other_column
    return any(names(cell) for names in kinds)


def could_be_heading(cell: str) -> bool:
    """Tell a possible heading from a mistyped number, and from the mark of a missing one."""
    has_letters = bool(re.search(r"[^\W\d_]", cell))
    is_title = len(cell.split()) > _MOST_WORDS
    return has_letters and not is_missing(cell) and (is_title or not _is_remark(cell))
