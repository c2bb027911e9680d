import contextlib
import json
import re
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plrgui.core import (
    DigitalNet,
    InputError,
    PolynomialLatticeRule,
    construct,
    load,
    mean_square_discrepancy,
    merit,
    save,
    sobol_net,
)
from plrgui.core.formats.readers.bare_matrices import UnknownBitOrderError
from plrgui.core.formats.readers.load import recognise
from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.clipboard import labelled_vector
from plrgui.core.formats.writers.document import Document
from plrgui.core.formats.writers.escaping import csv_text
from plrgui.core.pointsets.nets import top_aligned
from plrgui.core.support.files import decode
from tests.support import DATA, close

DATA_FORMATS = ["plattice", "dnet", "latnet", "col", "json", "csv", "latex"]


@st.composite
def rules(draw):
    m = draw(st.integers(1, 4) | st.integers(1, 32))
    vector = draw(st.lists(st.integers(1, 2**m - 1), min_size=1, max_size=5))
    return PolynomialLatticeRule(draw(st.integers(2**m, 2 ** (m + 1) - 1)), vector)


@st.composite
def nets(draw):
    m, digits = draw(st.integers(1, 4) | st.integers(1, 32)), draw(st.integers(1, 64))
    matrix = st.lists(st.integers(0, 2**digits - 1), min_size=m, max_size=m)
    return DigitalNet(draw(st.lists(matrix, min_size=1, max_size=4)), digits)


def text_of(net, name):
    return FORMATS[name].write(Document(net))


@pytest.mark.parametrize("name", DATA_FORMATS)
@given(net=rules() | nets())
def test_round_trips(name, net):
    if name == "plattice" and not isinstance(net, PolynomialLatticeRule):
        with pytest.raises(InputError, match="lattice rules only"):
            text_of(net, name)
        return
    read = recognise(text_of(net, name), "lowest" if name == "col" else None).net
    assert np.array_equal(top_aligned(read), top_aligned(net))
    assert name in ("dnet", "col") or read == net


@given(rule=rules())
def test_a_copied_vector_pastes_back(rule):
    assert recognise(labelled_vector(rule)).net == rule


@pytest.mark.parametrize(
    "text",
    [
        "1033\n1, 800, 839",
        "p = x^10 + x^3 + 1; q = (1, 800, 839)",
        "Modulus: 0x409\nGenerating vector: 1 800 839",
        "3\n10\n1033\n1\n800\n839",
        "2\n3\n10\n1033\n1\n800\n839",
        "modulus;q;j\n1033;1;1\n1033;800;2\n1033;839;3",
        '{"modulus": 1033, "vector": [1, 800, 839]}',
    ],
)
def test_rules_are_recognised_without_comments(text):
    assert recognise(text).net == PolynomialLatticeRule(1033, [1, 800, 839])


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "indented": lambda text: text.replace("\n", " \n\t").encode(),
}


@pytest.mark.parametrize("name", DATA_FORMATS)
@pytest.mark.parametrize("variant", SAVED_AS)
def test_files_as_people_save_them(tmp_path, name, variant):
    rule, path = construct(6, 4, "1/j^2"), tmp_path / "rule.dat"
    save(rule, path, name)
    path.write_bytes(SAVED_AS[variant](path.read_text()))
    assert np.array_equal(load(path).points("none"), rule.points("none"))


@pytest.mark.parametrize("name", ["plattice", "dnet", "latnet", "col"])
def test_tabs_and_trailing_comments(name):
    rule = construct(6, 4, "1")
    lines = text_of(rule, name).splitlines()
    text = "".join(x + "\n" if x[0] == "#" else x.replace(" ", "\t") + " # note 3\n" for x in lines)
    assert np.array_equal(recognise(text).net.matrices, rule.matrices)


@pytest.mark.parametrize("name", ["plattice", "dnet", "latnet", "json", "csv", "latex"])
def test_a_file_cut_anywhere_is_refused_or_still_right(tmp_path, name):
    rule = construct(9, 12, "1/j^2")
    save(rule, tmp_path / "rule", name)
    text = (tmp_path / "rule").read_text()
    for end in range(len(text)):
        try:
            read = recognise(text[:end]).net
        except InputError:
            continue
        assert np.array_equal(read.matrices, rule.matrices), text[:end]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# plattice\n2\n3\n10\n1033\n1\n800\n", "Line 7: the file ends after 2 of its 3"),
        ("# plattice\n2\n1\n10\n1033\n1\n800\n", "Line 7: there are 2 components, but s = 1"),
        ("# plattice\n2\n1\n16\n45781\n1\n", "Line 5: .* degree 15, but the file says m = 16"),
        ("# plattice\n3\n1\n2\n10\n1\n", "Line 2: the base is 3"),
        ("# plattice\n2\n2\n4\n19\n1\n16\n", "Line 7: component 2 is 16"),
        ("# plattice\n2\n2\n4\n19\n1\n1.5\n", 'Line 7: "1.5" is not a whole number'),
        ("# dnet\n2\n2\n4\n2\n2 1\n2\n", "Line 7: the matrix has 1 columns where 2 belong"),
        ("# dnet\n2\n1\n2\n2\n2 4\n", "Line 6: 4 does not fit in 2 binary digits"),
        ("3\n1024\n1\n433\n229\n", "ordinary lattice"),
        (
            "2\n2 # Interlacing factor\n4\n4\n19\n1\n3\n5\n",
            "Line 8: the file ends after 3 of its 4",
        ),
        ("1\n5\n5\n4\n19\n1\n3\n5\n7\n9\n", "Line 2: the interlacing factor is 5"),
        ('{"format_version": 5, "written_by": "plrgui 9"}', 'version 5.*"plrgui 9"'),
        ('{"m": 5, "modulus": 19, "vector": [1]}', '"m" is 5'),
        pytest.param("modulus = 19\nvector = " + "1 " * 3_000_000, "too long", id="huge"),
        ("", "empty"),
        ("Dear reader", "any known format"),
    ],
)
def test_messages_name_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        recognise(text)


def test_a_net_s_size_may_be_k_or_two_to_the_k():
    assert recognise("# dnet\n2\n1\n3\n3\n4 2 1").net == recognise("# dnet\n2\n1\n8\n3\n4 2 1").net


def test_the_bit_order_of_bare_matrices_is_never_guessed():
    for net in sobol_net(10, 5), construct(10, 5, "1"):
        top_first = "\n".join(" ".join(map(str, row)) for row in net.matrices)
        with pytest.raises(UnknownBitOrderError):
            recognise(top_first, named_col=True)
        assert np.array_equal(recognise(top_first, "top").net.matrices, net.matrices)
        assert np.array_equal(recognise(text_of(net, "col")).net.matrices, net.matrices)
    with pytest.raises(UnknownBitOrderError):
        recognise("1 2\n3 1\n")


@pytest.mark.parametrize(
    "name", ["plattice", "dnet", "latnet", "latex", "python", "c", "matlab", "r"]
)
def test_comments_record_how_to_rebuild(tmp_path, name):
    rule = construct(5, 3, "pod: k! | 1/j^2", modulus=41, distinct=True)
    save(rule, tmp_path / "rule", name)
    text = (tmp_path / "rule").read_text()
    assert "Weights: pod: k! | 1/j^2\n" in text
    assert "Search: CBC, distinct components\n" in text
    assert f"B = {mean_square_discrepancy(rule, 'pod: k! | 1/j^2')!r}\n" in text
    assert 'plrgui build -m 5 -s 3 --weights "pod: k! | 1/j^2" --modulus 41 --distinct\n' in text


def test_text_stays_text(tmp_path):
    assert csv_text([["=1+1", "@x", -1.5, 'a,"b"']]) == '\'=1+1,\'@x,-1.5,"a,""b"""\n'
    save(construct(3, 2, "subsets: {1,2}=1"), tmp_path / "rule.tex")
    assert r"$\gamma_{\{1,2\}} = 1$" in (tmp_path / "rule.tex").read_text()


def test_binary_files_are_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode(b"PK\x03\x04\x14\x00\x06\x00")


def test_the_saved_sample_of_version_1_opens(tmp_path):
    rule = load(DATA / "rule-v1.json")
    assert (rule.modulus, rule.vector) == (283, (1, 196, 157, 114, 214, 100))
    save(rule, tmp_path / "again.json")
    again, sample = (
        json.loads(x.read_text()) for x in (tmp_path / "again.json", DATA / "rule-v1.json")
    )
    assert again["mean_square_discrepancy"] == close(sample["mean_square_discrepancy"])
    assert shlex.split(again["command"]) == shlex.split(sample["command"])


INTERLACED = [construct(5, 3, "1/j", interlacing=2), sobol_net(17, 2, 4), sobol_net(1, 1, 3)]


@pytest.mark.parametrize("name", DATA_FORMATS)
@pytest.mark.parametrize("net", INTERLACED, ids=["rule", "past 64 digits", "smallest"])
def test_interlaced_points_come_back_or_are_refused(name, net):
    if name in ("plattice", "col"):
        with pytest.raises(InputError, match="Use "):
            text_of(net, name)
        return
    read = recognise(text_of(net, name)).net
    assert np.array_equal(read.points(rng=1), net.points(rng=1))
    assert name == "dnet" or read == net


@pytest.mark.parametrize("name", ["latnet", "dnet", "json", "csv", "latex"])
def test_an_interlaced_file_cut_anywhere_is_never_a_plain_one(name):
    text = text_of(INTERLACED[0], name)
    for end in range(len(text)):
        with contextlib.suppress(InputError):
            assert np.array_equal(recognise(text[:end]).net.matrices, INTERLACED[0].matrices)


def test_interlaced_matrices_warn_and_can_be_declared(tmp_path):
    rule, path = INTERLACED[0], tmp_path / "net.txt"
    save(rule, path, "dnet")
    assert "Only a digital\n# shift keeps their higher order" in path.read_text()
    path.write_text("# dnet\n" + re.sub("#.*", "", path.read_text()))
    assert np.array_equal(load(path).points("none"), rule.points("none"))
    assert np.array_equal(load(path, interlacing=2).points(rng=4), rule.points(rng=4))
    assert recognise(labelled_vector(rule)).net == rule
    save(rule, path)
    with pytest.raises(InputError, match="states the interlacing factor 2, not 3"):
        load(path, interlacing=3)


@pytest.mark.parametrize(
    ("options", "version"),
    [({}, 1), ({"search": "net"}, 1), ({"criterion": "P2"}, 2), ({"interlacing": 2}, 2)],
)
def test_json_states_the_oldest_version_that_reads_it_right(tmp_path, options, version):
    save(net := construct(5, 3, "1/j", **options), path := tmp_path / "net.json")
    content, d = json.loads(path.read_text()), net.interlacing
    assert (content["format_version"], content["s"], content["interlacing"]) == (version, 3, d)
    assert content["merit"] == merit(net, "1/j", content["criterion"])
    assert content["sobol_merit"] == merit(sobol_net(5, 3, d), "1/j", content["criterion"])
    assert content["mean_square_discrepancy"] == (merit(net, "1/j") if d == 1 else None)
    assert load(path).recipe == net.recipe


def test_the_saved_sample_of_version_2_opens():
    rule = load(DATA / "rule-v2.json")
    assert rule == construct(8, 3, "1/j^2", criterion="IA2", interlacing=2)
    assert rule.recipe.command().endswith("--criterion IA2 --interlacing 2")


def test_the_saved_sample_of_version_3_opens():
    rule = load(DATA / "rule-v3.json")
    assert (rule.modulus, rule.vector) == (37, (1, 5, 26))
    assert rule.recipe.command().endswith('--begin-with "1,5"')
