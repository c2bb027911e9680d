"""Eight doubles handled as one value inside loops.

LLVM maps them to whatever vector registers the processor has. The width is fixed and nothing is
reassociated, so every machine rounds the same way.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from plrgui.core.compiling.processor import has_narrow_registers
from plrgui.core.support.arrays import Bytes, Floats

WIDTH = 8
PART = 4 if has_narrow_registers() else WIDTH
"""A loop with many values at once takes the lanes this many at a time, so that all fit registers.

That changes no rounding, as long as no step mixes lanes.
"""


class Lanes(Protocol):
    """What a type checker knows of eight doubles inside a compiled loop."""

    def __add__(self, other: "Lanes") -> "Lanes": ...
    def __sub__(self, other: "Lanes") -> "Lanes": ...
    def __mul__(self, other: "Lanes") -> "Lanes": ...
    def __truediv__(self, other: "Lanes") -> "Lanes": ...
    def __neg__(self) -> "Lanes": ...


class _LanesType(types.Type):  # type: ignore[misc]
    """The type that Numba gives to lanes."""

    def __init__(self, count: int) -> None:
        super().__init__(f"plrgui_lanes_{count}")
        self.count = count


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    """Tells Numba that lanes are one LLVM vector."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _doubles(numba_type.count))


def _doubles(count: int) -> Any:
    return ir.VectorType(ir.DoubleType(), count)


register_model(_LanesType)(_LanesModel)
LANES, _PART_OF_LANES = _LanesType(WIDTH), _LanesType(PART)
DOUBLES = _doubles(WIDTH)
WORDS = ir.VectorType(ir.IntType(64), WIDTH)


def make_instruction(result: Any, count: int, emit: Callable[..., Any]) -> Any:
    """Return a function that loops can call, whose code is `emit(builder, *arguments)`.

    An array arrives as the address of its first element, so indices into it are flat.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(signature.args, values, strict=True)
        ]
        value = emit(builder, *arguments)
        return context.get_dummy_value() if result is types.none else value

    typers = {
        1: lambda _, a: (result(a), generate),
        2: lambda _, a, b: (result(a, b), generate),
        3: lambda _, a, b, c: (result(a, b, c), generate),
        4: lambda _, a, b, c, d: (result(a, b, c, d), generate),
    }
    return intrinsic(typers[count])


def _address(builder: Any, data: Any, index: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def call_llvm(builder: Any, name: str, *arguments: Any) -> Any:
    kinds = [argument.type for argument in arguments]
    signature = ir.FunctionType(kinds[0], kinds)
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(picks))(picks))


def _splat(builder: Any, value: Any, count: int = WIDTH) -> Any:
    first = builder.insert_element(_doubles(count)(ir.Undefined), value, ir.IntType(32)(0))
    return _shuffle(builder, first, first, [0] * count)


def _load(builder: Any, data: Any, index: Any, count: int = WIDTH) -> Any:
    return builder.load(_address(builder, data, index, _doubles(count)), align=8)


def _store(builder: Any, data: Any, index: Any, value: Any) -> None:
    builder.store(value, _address(builder, data, index, value.type), align=8)


def _halvings(builder: Any, data: Any, index: Any) -> Any:
    counts = builder.load(
        _address(builder, data, index, ir.VectorType(ir.IntType(8), WIDTH)), "", 1
    )
    exponents = builder.sub(WORDS([1023] * WIDTH), builder.zext(counts, WORDS))
    return builder.bitcast(builder.shl(exponents, WORDS([52] * WIDTH)), DOUBLES)


def _first_lanes(builder: Any, value: Any, count: Any) -> Any:
    limit = _splat(builder, builder.sitofp(count, ir.DoubleType()))
    wanted = builder.fcmp_ordered("<", DOUBLES([float(i) for i in range(WIDTH)]), limit)
    return builder.select(wanted, value, DOUBLES([0.0] * WIDTH))


def _xor_lanes(builder: Any, value: Any, mask: Any) -> Any:
    for bit in (1, 2, 4):
        swapped = _shuffle(builder, value, value, [i ^ bit for i in range(WIDTH)])
        is_set = builder.icmp_unsigned("!=", builder.and_(mask, mask.type(bit)), mask.type(0))
        value = builder.select(is_set, swapped, value)
    return value


def _where_negative(builder: Any, test: Any, chosen: Any, otherwise: Any) -> Any:
    return builder.select(
        builder.fcmp_ordered("<", test, DOUBLES([0.0] * WIDTH)), chosen, otherwise
    )


def _any_below(builder: Any, values: Any, limit: Any) -> Any:
    below = builder.bitcast(builder.fcmp_ordered("<", values, limit), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", below, ir.IntType(WIDTH)(0))


load: Callable[[Floats, int], Lanes] = make_instruction(LANES, 2, _load)
store: Callable[[Floats, int, Lanes], None] = make_instruction(types.none, 3, _store)
splat: Callable[[float], Lanes] = make_instruction(LANES, 1, _splat)
load_part: Callable[[Floats, int], Lanes] = make_instruction(
    _PART_OF_LANES, 2, partial(_load, count=PART)
)
splat_part: Callable[[float], Lanes] = make_instruction(
    _PART_OF_LANES, 1, partial(_splat, count=PART)
)
lane: Callable[[Lanes, int], float] = make_instruction(
    types.float64, 2, ir.IRBuilder.extract_element
)
magnitude: Callable[[Lanes], Lanes] = make_instruction(
    LANES, 1, lambda builder, a: call_llvm(builder, "llvm.fabs.v8f64", a)
)
smaller: Callable[[Lanes, Lanes], Lanes] = make_instruction(
    LANES, 2, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b)
)
slide: Callable[[Lanes, Lanes], Lanes] = make_instruction(
    LANES, 2, lambda builder, a, b: _shuffle(builder, a, b, list(range(WIDTH - 1, 2 * WIDTH - 1)))
)
"""The last lane of the first argument, then all but the last of the second."""
halvings: Callable[[Bytes, int], Lanes] = make_instruction(LANES, 2, _halvings)
"""2^-b for eight bytes b."""
first_lanes: Callable[[Lanes, int], Lanes] = make_instruction(LANES, 2, _first_lanes)
"""Keep that many lanes and zero the rest."""
xor_lanes: Callable[[Lanes, int], Lanes] = make_instruction(LANES, 2, _xor_lanes)
"""Lane i becomes lane i XOR the last three bits of the mask."""
where_negative: Callable[[Lanes, Lanes, Lanes], Lanes] = make_instruction(LANES, 3, _where_negative)
"""The second argument where the first is negative, and elsewhere the third."""
any_below: Callable[[Lanes, Lanes], bool] = make_instruction(types.boolean, 2, _any_below)
leading_zeros: Callable[[Any], int] = make_instruction(
    types.int64, 1, lambda builder, word: builder.ctlz(word, cgutils.false_bit)
)
"""The number of zero bits at the top of one 64-bit word."""
count_ones: Callable[[int], int] = make_instruction(types.int64, 1, ir.IRBuilder.ctpop)


def _define_operator(symbol: Any, emit: Callable[..., Any], count: int) -> None:
    """Define an operator on lanes as one instruction. An overload would cost a compilation."""

    def type_of(*given: Any) -> Any:
        return given[0] if isinstance(given[0], _LanesType) and len(set(given)) == 1 else None

    typer = (lambda a: type_of(a)) if count == 1 else (lambda a, b: type_of(a, b))
    type_callable(symbol)(lambda _: typer)
    lower = lower_builtin(symbol, *[_LanesType] * count)
    lower(lambda _, builder, __, values: emit(builder, *values))


_define_operator(operator.add, ir.IRBuilder.fadd, 2)
_define_operator(operator.sub, ir.IRBuilder.fsub, 2)
_define_operator(operator.mul, ir.IRBuilder.fmul, 2)
_define_operator(operator.truediv, ir.IRBuilder.fdiv, 2)
_define_operator(operator.neg, ir.IRBuilder.fneg, 1)


def _prefetch(builder: Any, data: Any, index: Any) -> None:
    for_writing, keep, is_data = map(ir.IntType(32), (1, 3, 1))
    arguments = [_address(builder, data, index, ir.IntType(8)), for_writing, keep, is_data]
    signature = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
    builder.call(
        cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0"), arguments
    )


prefetch: Callable[[Floats, int], None] = make_instruction(types.none, 2, _prefetch)
"""Start fetching an element that is about to be written. An index past the end is harmless."""
