"""The tuning move, and sweeps of it over the components of a net or a sequence.

Tuning changes one generating matrix at a time, while the others stay. The merit, which is the
criterion's value, is then a sum over the combinations of that matrix's rows, with coefficients that
the others give as a Walsh spectrum. `_visit` does the following for one matrix.

1. Look up that spectrum at every sum of the rows (`gather_leaves`).
2. Draw a random sum b of the rows. A move adds b to each row in some set v.
3. Find the set v that lowers the merit most. One Walsh-Hadamard transform scores every v at once
   (`moves.best_move`). tests/core/search/test_tuning.py compares it with trying each v.
4. Accept the move if it gains, or loses less than a random threshold (`_is_accepted`).
5. Go back to 2 for each entry of `depths`. Then undo it all if the matrix now copies another.

`search/net.py` lowers the threshold to zero over many sweeps, which is simulated annealing.
"""

from typing import NamedTuple

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined, subroutine
from plrgui.core.loops.lanes import WIDTH
from plrgui.core.loops.moves import Tree, best_move, gather_leaves, move_leaves, move_rows
from plrgui.core.loops.points import random_word
from plrgui.core.loops.spectra import VISIT, Steps, WalshArrays, run_steps
from plrgui.core.support.arrays import Floats, Integers, Words

_FORGETTING, _LARGEST_SURPRISE = 0.1, 4.0
"""These shape the running mean in `Tuning.uphill`, which a few very bad moves must not set."""


class Tuning(NamedTuple):
    """The settings and the state of one chain of moves."""

    tree: Tree
    depths: Integers
    """The moves of one visit: how many rows each involves, in falling order."""
    heat: float
    """How far uphill a move may go, on average, as a share of `uphill`."""
    emphasis: Floats
    """For a sequence, the weight of the merit of the first 2^k points. Empty for a net."""
    kept_columns: int
    """How many first columns of a sequence must stay as they are."""
    fingerprints: Words
    """A hash of each component's rows, where copies are to be avoided. Otherwise it is empty."""
    stream: Words
    """The key and the position of the random numbers."""
    uphill: Floats
    """For each component and depth, what a move that does not gain typically costs."""


@inlined
def _random(stream: Words) -> int:
    stream[1] += np.uint64(1)
    return int(np.int64(random_word(stream[0], stream[1]) >> np.uint64(1)))


@compiled
def reduce_rows(rows: Integers) -> np.uint64:
    """Bring the rows to the one form that all with the same merit share, and fingerprint it.

    Adding a row to a later one is a linear scramble. A sequence becomes upper triangular.
    """
    fingerprint = np.uint64(0)
    for i in range(len(rows)):
        for earlier in range(i):
            if rows[i] & rows[earlier] & -rows[earlier]:
                rows[i] ^= rows[earlier]
        fingerprint = random_word(fingerprint, np.uint64(rows[i]))
    return fingerprint


@subroutine
def _emphasise(spectrum: Floats, emphasis: Floats, out: Floats) -> None:
    """Put in out[N : 2N] the spectrum for a weighted sum of the first 2^k points' merits.

    Dropping a column of the matrices folds the spectrum in half. Its origin is the same for every
    sequence, and is left out.
    """
    m = len(emphasis) - 1
    for k in range(m, -1, -1):
        size = 1 << k
        fold, above = out[size : 2 * size], out[2 * size : 4 * size]
        if k == m:
            for h in range(size):
                fold[h] = spectrum[h]
        else:
            for h in range(size):
                fold[h] = above[h] + above[size + h]
        fold[0] = 0.0
    for k in range(1, m + 1):
        half = 1 << k - 1
        below, lower, upper = out[half : 2 * half], out[2 * half : 3 * half], out[3 * half :]
        for h in range(half):
            lower[h] = emphasis[k] * lower[h] + below[h]
            upper[h] = emphasis[k] * upper[h] + below[h]


@inlined
def _random_rows(stream: Words, is_sequence: bool) -> int:
    """Draw a set of about half the rows. A sequence is freer with fewer, and may get 1 in 16."""
    rows = _random(stream)
    if is_sequence:
        for _ in range(_random(stream) % 4):
            rows &= _random(stream)
    return rows


@inlined
def _is_accepted(tuning: Tuning, component: int, depth: int, change: float) -> bool:
    """Decide whether to make a move that changes the merit by so much.

    A loss is accepted below a threshold that is drawn evenly from 0 to twice the heat times the
    typical loss. That needs no logarithm, and so is the same on every machine.
    """
    if change < 0:
        return True
    typical = tuning.uphill[component, depth]
    step = min(change, _LARGEST_SURPRISE * typical) - typical
    tuning.uphill[component, depth] = typical + _FORGETTING * step if typical else change
    return bool(change < tuning.heat * typical * (_random(tuning.stream) * 2.0**-62))


@subroutine
def _visit(walsh: WalshArrays, spectrum: Floats, component: int, tuning: Tuning) -> None:
    """Make the moves on one component's matrix. The steps are those at the top of this file."""
    rows, tree, stream = walsh.rows[component], tuning.tree, tuning.stream
    before, kept = rows.copy(), tuning.kept_columns
    is_sequence = len(tuning.emphasis) > 0
    if is_sequence:
        _emphasise(spectrum, tuning.emphasis, walsh.folds)
        spectrum = walsh.folds[1 << walsh.m :]
    gather_leaves(spectrum, rows, tree.leaves)  # Step 1
    for depth in tuning.depths:
        if depth <= kept:
            break
        top = 1 << depth - 1
        b = top | _random_rows(stream, is_sequence) & (top - 1) & -(1 << kept)  # Step 2
        # The matrix stays triangular, as a sequence needs, exactly when v has no row of b.
        v, change = best_move(tree, b, b if is_sequence else 0)  # Step 3
        if v and change and _is_accepted(tuning, component, depth, change):  # Step 4
            v = move_rows(rows, b, v)
            if is_sequence:
                reduce_rows(rows)
                gather_leaves(spectrum, rows[:depth], tree.leaves)
            else:
                move_leaves(tree.leaves, b, v, max(WIDTH, 2 * top))
    fingerprint = reduce_rows(rows)  # Step 5
    if len(tuning.fingerprints):
        copies = 0
        for other in range(len(tuning.fingerprints)):
            copies += tuning.fingerprints[other] == fingerprint
        if copies == 0:
            tuning.fingerprints[component] = fingerprint
        else:
            for i in range(len(rows)):
                rows[i] = before[i]


@compiled
def run_sweeps(
    walsh: WalshArrays, steps: Steps, span: tuple[int, int], repeats: int, tuning: Tuning
) -> None:
    for _ in range(repeats):
        for i in range(span[0], span[1]):
            kind, _, source, component = steps.places[i]
            if kind == VISIT:
                _visit(walsh, walsh.spectra[source], component, tuning)
            else:
                run_steps(walsh, steps, i, i + 1, walsh.folds)
