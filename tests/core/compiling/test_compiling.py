"""Compiled code: on other processors, and where it cannot be kept."""

import platform
from fractions import Fraction

import numpy as np
import pytest

from plrgui.core.compiling import code_folder, compiler, numba_cache, processor
from plrgui.core.loops import fused
from plrgui.core.loops.lanes import load, store

on_x86 = pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="not x86")


def double(x):
    return 2 * x


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A cache of this test's own."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "code"))
    monkeypatch.setattr(code_folder, "cache_folder", lambda: tmp_path / "code" / "user")
    monkeypatch.setattr(code_folder, "_problems", [])
    code_folder.code_folder.cache_clear()
    yield tmp_path / "code"
    code_folder.code_folder.cache_clear()


def test_code_is_kept_under_short_names_and_survives_damage(folder):
    assert not compiler.is_ready(first := compiler.compiled(double))
    assert first(2) == 4
    assert compiler.is_ready(second := compiler.compiled(double))
    assert (second(3), second.stats.cache_hits.total()) == (6, 1)
    files = list(folder.glob("*/*"))
    assert max(len(str(path.relative_to(folder))) for path in files) < 40
    for path in files:
        path.write_bytes(b"damaged")
    assert compiler.compiled(double)(4) == 8
    assert code_folder.cache_problem() == ""


def test_compiling_is_announced_once_and_loading_is_not(folder, caplog):
    numba_cache._announce_compiling.cache_clear()
    assert compiler.compiled(double)(2) == compiler.compiled(double)(2.0) == 4
    assert ["happens once" in message for message in caplog.messages] == [True]
    numba_cache._announce_compiling.cache_clear()
    assert compiler.compiled(double)(3) == 6
    assert len(caplog.messages) == 1


def test_a_folder_that_cannot_be_written_is_named_once(folder, caplog):
    folder.write_text("a file in the way")
    assert compiler.compiled(double)(2) == compiler.compiled(double)(2) == 4
    [message] = caplog.messages
    assert "NUMBA_CACHE_DIR" in message == code_folder.cache_problem()


@pytest.mark.parametrize("changed", ["__init__", "_load_overload", "save_overload"])
def test_a_change_in_numba_s_cache_costs_only_time(folder, monkeypatch, changed):
    monkeypatch.setattr(numba_cache.FunctionCache, changed, lambda: None)
    assert compiler.compiled(double)(2) == 4
    assert changed == "_load_overload" or "cannot be kept" in code_folder.cache_problem()


def test_a_dispatcher_without_the_private_attribute_is_noticed():
    with pytest.raises(AttributeError):
        numba_cache.attach(object(), double)


@on_x86
@pytest.mark.parametrize(
    ("features", "expected"), [("", False), ("+avx,+fma", True), ("+fma,-avx", False)]
)
def test_which_processors_fuse(features, expected, monkeypatch):
    monkeypatch.setattr(processor, "features", lambda: features)
    assert processor.has_fused_multiply_add() == expected


def test_the_stand_in_for_fma_rounds_once(folder, monkeypatch):
    monkeypatch.setattr(fused, "IS_FUSED", False)
    fma = fused.fma

    @compiler.compiled
    def apply(a, b, c):
        for i in range(0, len(a), 8):
            store(c, i, fma(load(a, i), load(b, i), load(c, i)))

    rng = np.random.default_rng(1)
    a, b = rng.normal(size=(2, 4000)) * 2.0 ** rng.integers(-30, 30, (2, 4000))
    c = -a * b * rng.choice([1, 1 + 2**-52, 2**-53, 0.5, -(2**53), 0], 4000)
    # Sums that fall just beside a tie, where rounding twice goes wrong.
    a[:8], b[:8], c[:8] = 1 + 2**-30, 1 - 2**-30, 2.0**53 + 2 * np.arange(8)
    exact = [
        float(Fraction(x) * Fraction(y) + Fraction(z)) for x, y, z in zip(a, b, c, strict=True)
    ]
    apply(a, b, c)
    assert c.tolist() == exact
