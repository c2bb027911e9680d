"""What was found on a file is forgotten once that file has been edited."""

import pytest

from plrgui.core.examples.comparison import Comparison
from plrgui.core.examples.integrands import OWN_FILE
from plrgui.core.integration.integrate import Integral
from plrgui.state.integrate.measurements import (
    ChosenFunction,
    Experiment,
    Measurement,
    Measurements,
    Outcome,
)


def measurement(file, name, stamp):
    experiment = Experiment(ChosenFunction(OWN_FILE, file, name), "owen", 8, 1)
    return Measurement("a rule", experiment, Comparison(None, 8), stamp)


def outcome(file, name, stamp):
    return Outcome.of(ChosenFunction(OWN_FILE, file, name), 2, stamp, Integral(1.0, 0.1, 9, True))


@pytest.mark.parametrize("is_outcome", [False, True])
@pytest.mark.parametrize(("stamp", "files"), [("old", {"a.py", "b.py"}), ("new", {"b.py"})])
def test_a_result_on_an_edited_file_drops_the_older_ones_on_it(is_outcome, stamp, files):
    kept = Measurements(None)
    for file in "a.py", "b.py":
        kept.add([measurement(file, "f", "old")])
        kept.add_outcome(outcome(file, "f", "old"))
    if is_outcome:
        kept.add_outcome(outcome("a.py", "g", stamp))
    else:
        kept.add([measurement("a.py", "g", stamp)])
    for functions in [x.experiment.function for x in kept.all], [x.function for x in kept.outcomes]:
        assert {function.text for function in functions if function.name == "f"} == files
