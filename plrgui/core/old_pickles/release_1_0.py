"""The classes that only release 1.0 had, under the names by which its pickles ask for them."""

from typing import Any

from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.catalogue import make_request
from plrgui.core.weights.base import Weights
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.subsets import SubsetWeights


class _Attributes:
    """An object that only holds the attributes which were pickled."""

    def __new__(cls, *fields: object) -> "_Attributes":
        """Accept the fields of a named tuple too, which nothing needs any more."""
        return super().__new__(cls)


Request = Terms = OrderRecurrence = ProductRecurrence = SubsetRecurrence = _Attributes


class BuiltRule(PolynomialLatticeRule):
    """A rule with the request that made it. It loads as a plain rule with that recipe."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        settings = vars(state["request"])
        request = make_request(**settings | {"weights": _rebuilt(settings["weights"])})
        rule = PolynomialLatticeRule(state["_modulus"], state["_vector"]).made_by(request)
        vars(self).update(vars(rule))
        self.__class__ = PolynomialLatticeRule  # type: ignore[assignment]


def _rebuilt(weights: Weights) -> Weights:
    """Return the same weights, with the attributes that their class has today."""
    old = vars(weights)
    if isinstance(weights, PodWeights):
        return PodWeights(old["text"], old["family"], old["_given_orders"], old["gammas"])
    if isinstance(weights, SubsetWeights):
        return SubsetWeights(old["text"], old["family"], old["subsets"], old["s"])
    return ProductWeights(old["text"], old["gammas"])
