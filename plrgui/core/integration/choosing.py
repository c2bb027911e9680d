"""What a study of the function suggests: a tuned net if it is smooth, and else a rotation."""

from dataclasses import dataclass, replace

import numpy as np

from plrgui.core.functions.quantiles import in_cube, normals
from plrgui.core.functions.sampling import spread
from plrgui.core.integration.changes import ROTATION, WIDENING, WIDTH, Change
from plrgui.core.integration.rotation import find_rotation
from plrgui.core.integration.runs import Run
from plrgui.core.pointsets.nets import DigitalNet, Origin
from plrgui.core.search.net import TunedNet
from plrgui.core.search.request import build
from plrgui.core.sensitivity.designs import ALL_ROUND
from plrgui.core.sensitivity.study import LEADING, Effects, FunctionStudy
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.memo import Memo

_MOST_OUTPUTS, _LEAST_URGENCY = 8, 1e-6
_FEWEST_PAIRS, _MOST_PAIRS = 2, 64
_TAIL_POINTS = 8


@dataclass(frozen=True, eq=False)
class Tuning:
    """What is known of a smooth function, to which nets of any size can be tuned."""

    effects: Effects
    curvatures: Floats

    def net(self, m: int, generator: np.random.Generator) -> DigitalNet:
        """Return a tuned net in a random order, so that its first points can fit a polynomial."""
        net = build(ALL_ROUND.request(self.effects, self.curvatures, m, TunedNet.name, 1), Memo())
        columns, factor = net.matrices.copy(), net.interlacing
        for target, source in np.argwhere(np.triu(generator.integers(2, size=(m, m)), 1)):
            columns[:, target] ^= columns[:, source]
        origin = Origin(f"a tuned net with the interlacing factor {factor}", False)
        return DigitalNet(columns, net.digits, factor).made_by(origin)


def choose(
    plain: Run,
    gaps: Floats,
    are_unbounded: Booleans,
    m: int,
    spare: int,
    fixed: frozenset[str] | None,
) -> Tuning | Change | None:
    """Study a function with the spare evaluations, and return what may beat plain Sobol' at 2^m.

    Each output counts by its gap, which is how many times too large its error is. `fixed` names the
    changes, if the user has.
    """
    function, (points, values) = plain.function, plain.kept()
    limit, deviations = function.evaluations + spare, spread(values)
    gaps = gaps * (deviations > 0)
    outputs = np.argsort(-gaps, kind="stable")[:_MOST_OUTPUTS]
    outputs = outputs[gaps[outputs] > _LEAST_URGENCY * gaps.max()]
    if not len(outputs):
        return None
    units = deviations[outputs] * (gaps.max() / gaps[outputs])
    study = FunctionStudy(function, plain.generator, lambda x: function.rows(x)[:, outputs] / units)
    values, must_rotate = values[:, outputs] / units, ROTATION in (fixed or ())
    deviation = float(np.linalg.norm(spread(values)))
    if not (are_unbounded.any() or must_rotate) and study.is_smooth(m, deviation, spare // 2):
        return _tuning(study, limit)
    if fixed is not None and not must_rotate:
        return None
    spare = limit - function.evaluations - _TAIL_POINTS
    change = find_rotation(study, points, values, are_unbounded, spare)
    if change and WIDENING in (fixed or [WIDENING]) and _has_tails(study, change, m):
        return replace(change, centre=plain.estimate.value)
    return change


def _tuning(study: FunctionStudy, limit: int) -> Tuning | None:
    """Learn what to tune nets to, without taking the count of evaluations past `limit`."""
    function = study.function
    for_effects = (limit - function.evaluations - 3 * min(function.s, LEADING)) * 3 // 4
    pairs = min(_MOST_PAIRS, for_effects // (2 * function.s + 2))
    effects = study.effects(pairs) if pairs >= _FEWEST_PAIRS else None
    if effects is None:
        return None
    return Tuning(effects, study.curvatures(effects.leading, limit - function.evaluations))


def _has_tails(study: FunctionStudy, change: Change, m: int) -> bool:
    """Tell whether the function has values as far out as scrambles of 2^m widened points go."""
    assert change.rotation is not None
    z = study.generator.standard_normal((_TAIL_POINTS, study.function.s))
    z[:, 0] = WIDTH * normals(np.array(2.0 ** -(m + 6))) * (-1) ** np.arange(_TAIL_POINTS)
    with study.function.tolerating_failure():
        study.values(in_cube(z @ change.rotation.T))
        return True
    return False
