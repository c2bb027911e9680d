"""What each release pickled loads and works. tests/released_pickles.py wrote the samples."""

import pickle
from zipfile import ZipFile

import numpy as np
import pytest
from scipy.integrate import qmc_quad

from plrgui import core
from tests.released_pickles import OBJECTS, RESULTS_OF_REQUESTS
from tests.support import DATA, python

FILES = sorted((DATA / "pickles").glob("*.zip"))


def read(file):
    with ZipFile(file) as samples:
        return {name: samples.read(name) for name in samples.namelist()}


SAMPLES = {(file.stem, name): data for file in FILES for name, data in read(file).items()}


def samples(*beginnings):
    chosen = [key for key in SAMPLES if key[1].startswith(beginnings)]
    return pytest.mark.parametrize("key", chosen, ids=" ".join)


def test_each_release_has_its_samples_and_they_need_no_import_first():
    assert [len(read(file)) for file in FILES[:3]] == [23, 37, 40]
    script = "import pickle, sys, zipfile; pickle.load(zipfile.ZipFile(sys.argv[1]).open('rule'))"
    assert python("-c", script, FILES[0]).communicate() == ("", "")


@samples(*RESULTS_OF_REQUESTS)
def test_points_are_those_that_the_same_call_gives_today(key):
    old, new = pickle.loads(SAMPLES[key]), OBJECTS[key[1]]()
    assert type(old) is type(new)
    assert old.recipe == new.recipe
    assert old.leading_points_are_usable == new.leading_points_are_usable
    if new.is_ordered and not old.is_ordered:  # release 1.1 gave the same points in another order
        assert sorted(old.points("none").tolist()) == sorted(new.points("none").tolist())
    else:
        assert (old, hash(old)) == (new, hash(new))
        assert np.array_equal(old.points(rng=3), new.points(rng=3))


@samples(*RESULTS_OF_REQUESTS, "fitted", "from weights")
def test_points_can_be_saved_and_pickled_again(key, tmp_path):
    old = pickle.loads(SAMPLES[key])
    core.save(old, tmp_path / "points.json")
    assert core.load(tmp_path / "points.json") == pickle.loads(pickle.dumps(old)) == old
    assert not old.matrices.flags.writeable


@pytest.mark.filterwarnings("ignore:These .* points are not balanced")
@samples("engine", "new engine")
def test_an_engine_goes_on_where_it_was(key):
    old, new = pickle.loads(SAMPLES[key]), OBJECTS[key[1]]()
    for engine_step in (lambda x: x.random(1), lambda x: x.reset().random(32)):
        assert np.array_equal(engine_step(old), engine_step(new))
    result = qmc_quad(lambda x: x.sum(axis=0), [0] * 3, [1] * 3, n_points=32, qrng=old)
    assert result.integral == pytest.approx(1.5, abs=0.03)


@samples("weights")
def test_suggested_weights(key):
    weights = pickle.loads(SAMPLES[key])
    assert core.construct(5, 3, weights) == core.construct(5, 3, str(weights))
    assert weights[0] > weights[1] > weights[2]
    assert (weights.importance.argmax(), weights.remarks) == (0, ())


@samples("integral")
def test_an_integral(key):
    result = pickle.loads(SAMPLES[key])
    assert result.value == pytest.approx(2.468, abs=2e-3)
    assert (result.converged, result.remarks, result.means) == (True, (), None)
    assert "evaluations=" in repr(result)


@pytest.mark.parametrize("release", ["1.1.0", "1.2.0"])
def test_a_fit_with_its_details(release):
    found = pickle.loads(SAMPLES[release, "fit"])
    assert (found.net.points().shape, found.importance.argmax(), found.remarks) == ((32, 3), 0, ())


@samples("error")
def test_an_error(key):
    problem = pickle.loads(SAMPLES[key])
    assert isinstance(problem, core.InputError)
    assert str(problem).endswith((".", "?"))


@samples("bound", "points needed", "candidates")
def test_figures(key):
    assert pickle.loads(SAMPLES[key]) == pytest.approx(OBJECTS[key[1]]())


@samples("names")
def test_every_released_name_is_still_the_library_s(key):
    for name, value in pickle.loads(SAMPLES[key]).items():
        assert name in core.__all__
        assert getattr(core, name) is value
