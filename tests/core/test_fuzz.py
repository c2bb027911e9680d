"""Any text gives a result or a one-line message. `--hypothesis-profile long` tries much more."""

import json
import math
import re
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plrgui.core import (
    InputError,
    PolynomialLatticeRule,
    construct,
    mean_square_discrepancy,
    sobol_net,
)
from plrgui.core.criteria.discrepancy_bound import theorem_bounds
from plrgui.core.examples.integrands import OWN_FORMULA, make_integrand
from plrgui.core.formats.readers.load import recognise
from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets import polynomials
from plrgui.core.support.files import decode
from plrgui.core.weights.reading.as_weights import as_weights
from plrgui.state.files import work_file
from tests.support import DATA

PIECES = [
    *[
        "0",
        "1",
        "2",
        "5",
        "0.5",
        "1e308",
        "1e-320",
        "999",
        "j",
        "k",
        "x",
        "x1",
        "s",
        "e",
        "pi",
        "inf",
        "nan",
        "exp(",
        "min(",
        "sum(",
        "sqrt(",
        "log(",
    ],
    *[
        "+",
        "-",
        "*",
        "/",
        "^",
        "**",
        "!",
        "<",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ";",
        ":",
        "=",
        "|",
        ".",
        "..",
        "%",
        "#",
        '"',
        "@",
        "²",
        "−",
        "٣",
        "weight",
        "{1,2}=",
        "{3}=",
    ],
    *["order:", "pod:", "subsets:", "classical", "product:", " ", "\n", "\t", "\0", ", "],
]
PHRASES = st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20)
OLD_LAYOUT = (
    "2 // Number of columns\n2\n4\n1\n1\nPolynomial Digital Net - Modulus = 1 1 1 - "
    "GeneratingVector =\n1\n//dim = 0\n0 1\n1 1\n"
)
RULE, NET = construct(4, 3, "1"), sobol_net(3, 2)
SAMPLES = {
    OLD_LAYOUT: PolynomialLatticeRule(7, [1]),
    "modulus = 19\nvector = [1, 12]": PolynomialLatticeRule(19, [1, 12]),
    (DATA / "rule-v1.json").read_text(): construct(8, 6, "1/j^2"),
    FORMATS["plattice"].write(Document(RULE)): RULE,
    **{
        FORMATS[name].write(Document(net)): net
        for name in ("dnet", "latnet", "col", "json", "csv", "latex")
        for net in (RULE, NET)
    },
}
WORK_SAMPLES = sorted(path.name for path in DATA.glob("work-*.json"))


@contextmanager
def result_or_message():
    try:
        yield
    except InputError as problem:
        message = str(problem)
    else:
        return
    assert 10 < len(message) < 500
    assert message.isprintable()


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(list(SAMPLES)))
    for _ in range(draw(st.integers(1, 3))):
        start = len(text) - draw(st.integers(0, len(text)))
        piece = draw(st.sampled_from([*PIECES, "", "9" * 30, "null"]))
        text = text[:start] + piece + text[start + draw(st.integers(0, 6) | st.just(999)) :]
    return text


@given(PHRASES, st.sampled_from([1, 3, 200]))
def test_weights(text, s):
    with result_or_message():
        weights = as_weights(text, s)
        b = mean_square_discrepancy(construct(3, s, weights), weights)
        assert 0 < b < math.inf
        assert b <= theorem_bounds(weights, [3]).get(3, math.inf)
        assert as_weights(weights.text, s).log_total(0.5) == weights.log_total(0.5)


@given(PHRASES)
def test_integrands(text):
    with result_or_message(), np.errstate(all="ignore"):
        assert make_integrand(OWN_FORMULA, text, 3).function(np.full((2, 3), 0.5)).shape == (2,)


@given(PHRASES)
def test_polynomials(text):
    with result_or_message():
        assert polynomials.parse(text) >= 0


@given(damaged() | PHRASES, st.sampled_from([None, "top"]))
def test_files(text, bit_order):
    with result_or_message():
        assert recognise(text, bit_order).net.s >= 1


@given(st.binary(max_size=40))
def test_bytes(data):
    with result_or_message():
        assert "\0" not in decode(data)


@given(st.data())
def test_saved_work(data):
    top = json.loads((DATA / data.draw(st.sampled_from(WORK_SAMPLES))).read_text())
    parent, key = top, "work"
    while isinstance(node := parent[key], dict | list) and node and data.draw(st.integers(0, 5)):
        keys = list(node) if isinstance(node, dict) else range(len(node))
        parent, key = node, data.draw(st.sampled_from(keys))
    parent[key] = data.draw(
        st.sampled_from([None, -1, 0, 99, 2**70, 0.5, math.nan, "", [], {}, True])
    )
    with result_or_message():
        contents = recognise(json.dumps(top))
        assert work_file.read(contents.net, contents.json).current.b > 0


@pytest.mark.parametrize("number", range(len(SAMPLES)))
def test_undamaged_files_are_read(number):
    text, net = list(SAMPLES.items())[number]
    bit_order = None if re.search("[a-z]", text) else "lowest"
    assert np.array_equal(recognise(text, bit_order).net.points("none"), net.points("none"))


@pytest.mark.parametrize("name", WORK_SAMPLES)
def test_undamaged_work_is_read(name):
    contents = recognise((DATA / name).read_text())
    work = work_file.read(contents.net, contents.json)
    assert work.current.b == contents.json.get("merit", contents.json["mean_square_discrepancy"])


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("1/j", 3),
        ("1, 2, 5", 35),
        ("weight\n1\n2\n5", 35),
        ("order: 1, 0.5", 4.5),
        ("pod: k! | 0.5", 3.75),
        ("subsets: {1,2}=2 {3}=5", 7),
        ("classical", 1),
    ],
)
def test_each_kind_of_weights_is_read(text, total):
    assert math.exp(as_weights(text, 3).log_total(1)) == pytest.approx(total)


@pytest.mark.parametrize(("text", "value"), [("x1 + 2", 2.5), ("sum(x * j)", 3), ("s!", 6)])
def test_each_kind_of_integrand_is_read(text, value):
    function = make_integrand(OWN_FORMULA, text, 3).function
    assert function(np.full((2, 3), 0.5)).tolist() == [value, value]


@pytest.mark.parametrize("text", ["19", "0x13", "0b10011", "x^4 + x + 1", "z⁴+z+1"])
def test_each_kind_of_polynomial_is_read(text):
    assert polynomials.parse(text) == 19


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_each_kind_of_bytes_is_read(encoding):
    assert decode("1 # é\r\n2".encode(encoding)) == "1 # é\n2"
