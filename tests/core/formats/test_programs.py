"""Exported programs, run by real compilers and interpreters, against the library's points."""

import re
import runpy
import shutil
import sys

import numpy as np
import pytest

from plrgui.core import DigitalNet, InputError, PolynomialLatticeRule, construct, save, sobol_net
from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.scrambling import SCRAMBLES
from tests.core.formats.languages import (
    SUFFIXES,
    Call,
    compiled,
    interpreted,
    results,
    run,
    values,
)
from tests.support import DATA, ROOT, tool

RULE = PolynomialLatticeRule(529, [1, 388, 231])
WORDS = np.random.default_rng(1).integers(2**64, size=(8, 32), dtype=np.uint64)
NETS = {
    "smallest": PolynomialLatticeRule(3, [1]),
    "widest": PolynomialLatticeRule(2**32 + 141, [1, 2**32 - 1, 2718281828], 3),
    "deep": DigitalNet(WORDS[:3, :5], 64),
    "laced": DigitalNet(WORDS, 64, 4),
    "shallow": DigitalNet([[1, 2, 3, 0]], 2),
    "blocks": sobol_net(10, 70, 2),
    "slabs": sobol_net(14, 2),
}
SEEDS = [(0, 0), (41, 3), (2**32 - 1, 2**32 - 1), (2**32, 1), (2**53 - 1, 0), (2**64 - 7, 70_000)]


def calls():
    rng = np.random.default_rng(2)
    found = [Call("smallest", scramble, 5, 0, 0, 2) for scramble in SCRAMBLES]
    found += [Call("deep", "owen", *seed, 3, 1) for seed in SEEDS]
    found += [Call("widest", scramble, 1, 2, 2**32 - 3, 3) for scramble in ("owen", "lms")]
    found += [Call("slabs", scramble, 1, 2, 4001, 8500) for scramble in ("owen", "lms")]
    found += [Call("blocks", scramble, 1, 2, 333, 480) for scramble in ("owen", "lms")]
    found += [Call("deep", "owen", 1, 0, 32, 0), Call("shallow", "owen", 1, 0, 0, 16)]
    for stem in "widest", "deep", "laced", "shallow":
        for scramble in SCRAMBLES:
            total = 2 ** NETS[stem].m
            start = int(rng.integers(total))
            count = int(rng.integers(1, min(70, total - start) + 1))
            found.append(Call(stem, scramble, *SEEDS[rng.integers(len(SEEDS))], start, count))
    return found


@pytest.mark.parametrize("language", ["python", "h", "r", "matlab"])
def test_any_stretch_of_any_replicate_is_the_library_s(tmp_path, language):
    for stem, net in NETS.items():
        prefix = stem if FORMATS[language].takes_prefix else "rule"
        save(net, tmp_path / f"{stem}{SUFFIXES[language]}", prefix=prefix)
    for call, found in zip(calls(), results(tmp_path, language, calls()), strict=True):
        expected = NETS[call.stem].points(
            call.scramble, [call.seed, call.replicate], start=call.start, count=call.count
        )
        assert np.array_equal(found.ravel(), expected.ravel()), call


RELEASED_C = r"""
#define RULE_NO_MAIN
#include "rule_points.c"
static double x[RULE_S << RULE_M];
static void show(void) {
    for (int i = 0; i < RULE_S << RULE_M; i++) printf("%.17g ", x[i]);
    puts("");
}
int main(void) {
    uint64_t seed = 7;
    rule_points(x, NULL), show();
    rule_points(x, &seed), show();
    rule_points(x, &seed), show();
    rule_points_owen(x, UINT64_MAX), show();
}
"""


def released_calls(folder, language):
    if language == "python":
        points = runpy.run_path(folder / "rule_points.py")["points"]
        seeds = 7, 2**70, [1, 2], np.random.default_rng(1)
        return [points(), *(points(seed, name) for seed in seeds for name in ("linear", "owen"))]
    if language == "c":
        (folder / "main.c").write_text(RELEASED_C)
        run(folder, tool("cc"), "main.c", "-o", "program")
        return values(run(folder, folder / "program"))
    if language == "r":
        show = r'cat(sprintf("%.17g", rule_points(seed)), "\n")'
        seeds = 'NULL, 7, -7L, "8", "9.0", paste(100000), 2^31 - 1'
        code = f'source("rule_points.R"); for (seed in list({seeds})) {show}'
    else:
        show = r"printf('%.17g ', rule_points(seed{1}{:})); printf('\n');"
        code = f"for seed = {{{{}}, {{7}}, {{int8(8)}}, {{2^32 - 1}}}} {show} end"
    return values(interpreted(folder, language, code))


@pytest.mark.parametrize("language", ["python", "c", "r", "matlab"])
def test_the_released_calls_give_what_the_released_program_gave(tmp_path, language):
    path = tmp_path / f"rule_points{SUFFIXES[language]}"
    shutil.copy(DATA / "programs-1.2" / f"{language}.txt", path)
    released = released_calls(tmp_path, language)
    save(PolynomialLatticeRule(37, [1, 5, 26, 9, 14, 19], 2), path)
    assert len({x.tobytes() for x in released}) == len(released) > 3
    assert np.array_equal(released_calls(tmp_path, language), released)


BAD_ARGUMENTS = {
    "-1 owen": "seed",
    "0x10": "seed",
    "abc lms": "seed",
    "1.5": "seed",
    "1 owen 512": "start",
    "1 owen 500 13": "count",
    "1 owen 0 1 4294967296": "replicate",
    "1 linear 0 1 1": "replicate",
    "1 sobol": "scramble",
}


@pytest.mark.parametrize("name", ["rule.c", "rule.cpp"])
def test_the_c_program_prints_points_or_refuses_its_arguments(tmp_path, name):
    save(RULE, tmp_path / name)
    program = compiled(tmp_path, name)
    assert np.array_equal(values(run(tmp_path, program)), RULE.points("none"))
    printed = run(tmp_path, program, str(2**64 - 1), "lms", "333", "77", "3")
    assert np.array_equal(values(printed), RULE.points("lms", [2**64 - 1, 3])[333:410])
    assert run(tmp_path, program, "7", "owen", "512", "0") == ""
    whole = run(tmp_path, program, "7").splitlines()
    assert run(tmp_path, program, "7", "linear", "500").splitlines() == whole[500:]
    for arguments, cause in (BAD_ARGUMENTS | {str(2**64): "seed", "": "seed"}).items():
        assert cause in run(tmp_path, program, *arguments.split(" "), status=2)


@pytest.mark.parametrize("name", ["rule.c", "rule.cpp"])
def test_an_optimiser_finds_nothing_to_warn_of_in_one_coordinate(tmp_path, name):
    save(NETS["shallow"], tmp_path / name)
    assert values(run(tmp_path, compiled(tmp_path, name, options=["-O2"])))[1] == 0.25


@pytest.mark.parametrize(("language", "start"), [("python", "3_33"), ("r", "3.33e+02")])
def test_scripts_print_the_points(tmp_path, language, start):
    save(RULE, tmp_path / "rule", language)
    command = sys.executable if language == "python" else tool("Rscript")
    printed = run(tmp_path, command, "rule", str(2**64 - 1), "owen", start, "77", "3")
    assert np.array_equal(values(printed), RULE.points("owen", [2**64 - 1, 3])[333:410])


def test_python_refuses_what_it_cannot_honour(tmp_path):
    save(RULE, tmp_path / "rule.py")
    program = runpy.run_path(tmp_path / "rule.py")
    for arguments, cause in BAD_ARGUMENTS.items():
        with pytest.raises(ValueError, match=cause):
            program["main"](*arguments.split())
    for options in {"start": -1}, {"count": 2.0}, {"replicate": 1}:
        with pytest.raises(ValueError, match=next(iter(options))):
            program["points"](None, "owen", **options)


def test_r_refuses_what_it_cannot_honour_and_leaves_its_random_numbers(tmp_path):
    save(RULE, tmp_path / "rule.R")
    bad = {'"{}"'.format('", "'.join(text.split())): x for text, x in BAD_ARGUMENTS.items()}
    bad |= dict.fromkeys(['2^53, "owen"', f'"{2**64}", "lms"', "2^31", "NA", "1:2"], "seed")
    bad |= {'NULL, "owen"': "seed", "start = -1": "start", "count = 1.5": "count"}
    tries = (f"tryCatch(rule_points({x}), error = function(e) writeLines(e$message))" for x in bad)
    code = (
        'source("rule.R"); x <- rule_points(7); stopifnot(!exists(".Random.seed")); set.seed(1); '
        "before <- .Random.seed; x <- rule_points(7); stopifnot(identical(before, .Random.seed))"
    )
    messages = interpreted(tmp_path, "r", "\n".join([code, *tries])).splitlines()
    assert [x for x, line in zip(bad, messages, strict=True) if bad[x] not in line] == []


def test_r_takes_a_released_calls_fractional_seed_with_a_warning(tmp_path):
    save(RULE, tmp_path / "rule.R")
    code = """source("rule.R")
    stopifnot(identical(suppressWarnings(rule_points(7.9)), rule_points(7)))
    for (scramble in c("linear", "owen"))
      tryCatch(rule_points(7.9, scramble), condition = function(x) writeLines(class(x)[2]))"""
    assert interpreted(tmp_path, "r", code).split() == ["warning", "error"]


def test_octave_refuses_what_it_cannot_honour_and_leaves_its_random_numbers(tmp_path):
    save(RULE, tmp_path / "rule.m")
    bad = {f"{x}, 'scramble', 'owen'": "seed" for x in ("-1", "2^53", "int8(-1)", "[]", "'7'")}
    bad |= dict.fromkeys(["2^32", "1.5", "-1", "NaN", "[1 2]"], "seed")
    bad |= {"'start', 512": "start", "'start', 500, 'count', 13": "count", "1, 'owen'": "pairs"}
    bad |= {"1, 'replicate', 1": "replicate", "1, 'scramble', 'sobol'": "scramble"}
    bad |= {"1, 'scramble', 'lms', 'replicate', 2^32": "replicate", "1, 'begin', 1": "names"}
    tries = (f"try, rule({x}); catch problem, disp(problem.message); end" for x in bad)
    code = "before = rng(); rule(7); assert(isequal(before, rng()));"
    messages = interpreted(tmp_path, "matlab", "\n".join([code, *tries])).splitlines()
    assert [x for x, line in zip(bad, messages, strict=True) if bad[x] not in line] == []


FAILING_C = """
#include "rule.h"
#include "rule.h"
#include <assert.h>
void other(double *x, uint64_t *seed), heat_points(double *x, uint64_t *seed);
int main(void) {
    static rule_sampler s;
    static double x[512 * RULE_S] = {-1};
    assert(rule_fill(&s, 0, 1, x) == -1);
    assert(rule_init(&s, RULE_LMS, 1, 0) == 0);
    assert(rule_fill(&s, 500, 13, x) == -1 && rule_fill(&s, 513, 0, x) == -1);
    assert(rule_fill(&s, 2, UINT64_MAX, x) == -1 && rule_fill(&s, 512, 0, x) == 0);
    assert(rule_init(&s, RULE_LMS, 1, 4294967296) == -1 && rule_fill(&s, 0, 1, x) == -1);
    assert(rule_init(&s, 0, 1, 0) == -1 && rule_init(&s, 5, 1, 0) == -1 && x[0] < 0);
    heat_points(x, NULL);
    assert(x[1] > 0.4);
}
"""


def test_two_rules_and_a_header_in_several_files_link_and_refuse_bad_ranges(tmp_path):
    save(RULE, tmp_path / "rule.hpp")
    (tmp_path / "rule.hpp").rename(tmp_path / "rule.h")
    save(RULE, tmp_path / "rule.cc")
    save(NETS["smallest"], tmp_path / "heat.cpp", prefix="heat")
    (tmp_path / "main.cpp").write_text(FAILING_C)
    (tmp_path / "other.cpp").write_text('#include "rule.h"\n')
    sources = "main.cpp", "other.cpp", "rule.cc", "heat.cpp"
    assert run(tmp_path, compiled(tmp_path, *sources, options=["-DRULE_NO_MAIN"])) == ""


def test_two_headers_with_one_prefix_do_not_compile_together(tmp_path):
    save(RULE, tmp_path / "a.h")
    save(PolynomialLatticeRule(529, [1, 388, 232]), tmp_path / "b.h")
    (tmp_path / "main.c").write_text('#include "a.h"\n#include "b.h"\n')
    assert "RULE_M" in run(tmp_path, tool("cc"), "-fsyntax-only", "main.c", status=1)


SHARES_C = r"""
#include <stdio.h>
static double all[512 * RULE_S];
static void simulate(uint64_t n, const double *point) {
    for (int j = 0; j < RULE_S; j++) all[(int)n * RULE_S + j] += point[j];
}
%s
int main(void) {
    for (int rank = 0; rank < 7; rank++) simulate_share(rank, 7);
    for (int i = 0; i < 512 * RULE_S; i++) printf("%%.17g ", all[i]);
}
"""


@pytest.mark.parametrize("loop", ["-U__AVX2__", "-D__AVX2__"])
def test_the_shares_of_the_docs_ranks_and_threads_join_to_the_whole(tmp_path, monkeypatch, loop):
    [example] = re.findall(r"```c\n(.*?)```", (ROOT / "docs/formats.md").read_text("utf-8"), re.S)
    save(RULE, tmp_path / "rule.h")
    (tmp_path / "main.c").write_text('#include "rule.h"' + SHARES_C % example)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    threads = "-fopenmp" if sys.platform == "linux" else "-Wno-unknown-pragmas"
    program = compiled(tmp_path, "main.c", options=["-O2", threads, loop])
    assert np.array_equal(values(run(tmp_path, program))[0], RULE.points("owen", [41, 3]).ravel())


@pytest.mark.parametrize("seed", [41, 2**64 - 3])
@pytest.mark.parametrize("name", [x for x in FORMATS if x != "latex"])
def test_the_lines_that_use_a_file_give_that_scramble(tmp_path, monkeypatch, name, seed):
    chosen, expected = FORMATS[name], RULE.points("lms", [seed, 3])
    prefix = "heat" if chosen.takes_prefix else "rule"
    save(RULE, tmp_path / chosen.default_name, name, prefix=prefix)
    lines = chosen.usage(Document(RULE, prefix=prefix), "lms", seed, 3)
    if name in ("c", "h"):
        show = 'void show(double *x) { for (int i = 0; i < 768; i++) printf("%.17g ", x[i]); }'
        shown = lines.replace(", x);", ", x), show(x);")
        (tmp_path / "main.c").write_text(f"#include <stdio.h>\n{show}\n{shown}")
        found = values(run(tmp_path, compiled(tmp_path, "main.c")))
    elif name in ("r", "matlab"):
        show = 'cat(sprintf("%.17g", t(x)))' if name == "r" else "printf('%.17g ', x')"
        found = values(interpreted(tmp_path, name, f"{lines}\n{show}"))
    else:
        monkeypatch.chdir(tmp_path)
        monkeypatch.syspath_prepend(tmp_path)
        exec(lines, names := {})
        sys.modules.pop("rule_points", None)
        found = names["x"]
    assert np.array_equal(np.ravel(found), expected.ravel())


@pytest.mark.parametrize(
    ("name", "better"),
    [
        ("my-rule.m", "my_rule.m"),
        ("2d.m", "rule_points.m"),
        ("end.m", "rule_points.m"),
        ("zeros.m", "rule_points.m"),
        ("my rule (1).py", "my_rule_1.py"),
        ("numpy.py", "rule_points.py"),
        ("random.py", "rule_points.py"),
    ],
)
def test_a_name_that_cannot_be_called_gets_a_warning(tmp_path, name, better):
    with pytest.warns(UserWarning, match=f"cannot (call|import) .* Name it {better}"):
        save(RULE, tmp_path / name)
    assert "rule_points" in (tmp_path / name).read_text()


@pytest.mark.parametrize("prefix", ["", "2d", "my-rule", "a__b", "_a", "a_", "é", "a\n", None])
def test_a_prefix_must_be_a_plain_word(tmp_path, prefix):
    with pytest.raises(InputError, match="The prefix must be"):
        save(RULE, tmp_path / "rule.h", prefix=prefix)


def test_a_prefix_is_put_in_once():
    text = FORMATS["h"].write(Document(RULE, prefix="RULE_b"))
    assert "int RULE_b_fill(const RULE_b_sampler *" in text
    assert "RULE_B_M = 9," in text


def test_other_formats_take_no_prefix(tmp_path):
    with pytest.raises(InputError, match="Only the formats c, h and r"):
        save(RULE, tmp_path / "rule.m", prefix="heat")


def test_a_file_s_name_and_the_weights_stay_text():
    text = FORMATS["h"].write(Document(construct(2, 1, "1"), file_name='a"\nRULE_@M@.h'))
    assert "RULE_@M@" not in text
    assert '#include "rule_points.h"' in text
