"""Writing a rule or net to a file."""

import warnings
from os import PathLike
from pathlib import Path

from plrgui.core.analysis.study import assess
from plrgui.core.formats.writers.catalogue import FORMATS, format_for
from plrgui.core.formats.writers.document import DEFAULT_PREFIX, Document
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import criterion_behind, request_behind
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.memo import Memo
from plrgui.core.support.writing import write_text
from plrgui.core.weights.reading.as_weights import WeightsLike


def save(
    rule: DigitalNet,
    path: str | PathLike[str],
    format: str | None = None,
    *,
    weights: WeightsLike | None = None,
    criterion: str | None = None,
    prefix: str = DEFAULT_PREFIX,
) -> None:
    """Write a rule or net to a file. The old file stays whole unless the new one is.

    Parameters
    ----------
    rule : DigitalNet
        A lattice rule, or any other digital net.
    path : str or path
        The file to write.
    format : str, optional
        One of those in docs/formats.md, such as "dnet" or "python". By default the suffix decides.
    weights : str, float or list of float, optional
        The file records the merit under these weights, which costs O(N s). The default is those
        that the rule was constructed for.
    criterion : str, optional
        The criterion of that merit. The default is the one that the rule was constructed for.
    prefix : str, default "rule"
        The word with which the names in a C or R program begin, as in `rule_fill`. Two rules in one
        program need different prefixes.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the format cannot hold these points, or the file cannot be written.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> save(construct(4, 3, "1"), "rule.txt")
    >>> Path("rule.txt").read_text().split()[-3:]
    ['1', '10', '8']
    """
    if not isinstance(rule, DigitalNet):
        raise InputError("save takes the rule first, and then the path.")
    name = format_for(Path(path), rule) if format is None else format
    if name not in FORMATS:
        raise InputError(f"The format {quoted(name)} is not one of {', '.join(FORMATS)}.")
    if weights is None and (recipe := request_behind(rule)):
        weights = recipe.weights
    study = None
    if weights is not None:
        criterion = criterion or criterion_behind(rule)
        request = make_request(rule.m, rule.s, weights, criterion=criterion, base=rule)
        study = assess(request, rule, Memo())
    document = Document(rule, study, Path(path).name, prefix=prefix)
    write_text(Path(path), FORMATS[name].write(document))
    if warning := FORMATS[name].name_warning(document.file_name):
        warnings.warn(warning, stacklevel=2)
