"""The choices on the Integrate tab."""

from dataclasses import dataclass, replace
from typing import Annotated, TypedDict, Unpack

from msgspec import Meta

from plrgui.core.examples.integrands import FAMILIES, OWN_FILE, OWN_FORMULA
from plrgui.core.functions.sampling import MOST_OUTPUTS
from plrgui.state.view import TabView

MAX_REPEATS = 1000


@dataclass(frozen=True)
class IntegrateSettings:
    """Every choice on the Integrate tab."""

    integrand: str = "oscillatory"
    coefficients: str = "1/j"
    own_formula: str = "exp(sum(x / j^2))"
    function_file: str = ""
    function_name: str = ""
    knows_dimension: bool = True
    """Whether the file, or the user, has said how many variables its function has."""
    uses_inputs: bool = False
    """Whether a function of one argument gets the units of its file's `inputs`."""
    output: Annotated[int, Meta(ge=1, le=MOST_OUTPUTS)] = 1
    tolerance: str = "1e-4"
    is_relative: bool = True
    budget: str = ""
    """The most evaluations for a fit, as typed. An empty text means the default."""
    repeats: Annotated[int, Meta(ge=2, le=MAX_REPEATS)] = 32
    runs_file: str = ""
    """The table of an outside program's runs. While there is one, the tab shows its results."""
    results_files: tuple[str, ...] = ()
    result_column: Annotated[int, Meta(ge=0)] = 0

    def is_possible(self) -> bool:
        """Return whether the integrand is a known one, which no annotation can say."""
        return self.integrand in (*FAMILIES, OWN_FILE, OWN_FORMULA)


class IntegrateChanges(TypedDict, total=False):
    """The fields of `IntegrateSettings`, as keywords that the type checker can see."""

    integrand: str
    coefficients: str
    own_formula: str
    function_file: str
    function_name: str
    knows_dimension: bool
    uses_inputs: bool
    output: int
    tolerance: str
    is_relative: bool
    budget: str
    repeats: int
    runs_file: str
    results_files: tuple[str, ...]
    result_column: int


class IntegrateView(TabView[IntegrateSettings]):
    """Holds the settings of the Integrate tab."""

    def look(self, **changes: Unpack[IntegrateChanges]) -> None:
        self.show(replace(self.settings, **changes))
