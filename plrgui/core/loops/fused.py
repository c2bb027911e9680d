"""a * b + c on lanes, also for processors that cannot fuse the two steps.

There LLVM would call the C library for each lane, which is 500 times slower.
"""

from collections.abc import Callable
from typing import Any

from plrgui.core.compiling.processor import has_fused_multiply_add
from plrgui.core.loops.lanes import (
    DOUBLES,
    LANES,
    WIDTH,
    WORDS,
    Lanes,
    call_llvm,
    make_instruction,
)

IS_FUSED = has_fused_multiply_add()


def _multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    if IS_FUSED:
        return call_llvm(builder, f"llvm.fma.v{a.type.count}f64", a, b, c)
    return builder.fadd(builder.fmul(a, b), c)


def _product_error(builder: Any, a: Any, b: Any, product: Any) -> Any:
    error = builder.fneg(product)
    if IS_FUSED:
        return _multiply_add(builder, a, b, error)
    (a_high, a_low), (b_high, b_low) = _short_parts(builder, a), _short_parts(builder, b)
    for one, other in (a_high, b_high), (a_high, b_low), (a_low, b_high), (a_low, b_low):
        error = _multiply_add(builder, one, other, error)  # Dekker's product
    return error


def _short_parts(builder: Any, value: Any) -> tuple[Any, Any]:
    """Split the value into two parts of at most 26 bits, whose products are exact."""
    rounded = builder.add(builder.bitcast(value, WORDS), WORDS([2**26] * WIDTH))
    high = builder.bitcast(builder.and_(rounded, WORDS([-(2**27)] * WIDTH)), DOUBLES)
    return high, builder.fsub(value, high)


def _fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """Emit a * b + c with one rounding. Without FMA, round to odd as Boldo and Melquiond do."""
    if IS_FUSED:
        return _multiply_add(builder, a, b, c)
    product = builder.fmul(a, b)
    high, low = _two_sum(builder, c, product)
    small, lost = _two_sum(builder, low, _product_error(builder, a, b, product))
    word, lost_word = builder.bitcast(small, WORDS), builder.bitcast(lost, WORDS)
    was_rounded_away = builder.lshr(builder.xor(word, lost_word), WORDS([63] * WIDTH))
    odd = builder.or_(builder.sub(word, was_rounded_away), WORDS([1] * WIDTH))
    is_exact = builder.fcmp_ordered("==", lost, DOUBLES([0.0] * WIDTH))
    return builder.fadd(high, builder.select(is_exact, small, builder.bitcast(odd, DOUBLES)))


def _two_sum(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    total = builder.fadd(a, b)
    part = builder.fsub(total, a)
    return total, builder.fadd(builder.fsub(a, builder.fsub(total, part)), builder.fsub(b, part))


def _fma_if(builder: Any, is_strict: Any, a: Any, b: Any, c: Any) -> Any:
    quick = _multiply_add(builder, a, b, c)
    if IS_FUSED:
        return quick
    before = builder.block
    with builder.if_then(is_strict):
        strict, within = _fma(builder, a, b, c), builder.block
    chosen = builder.phi(DOUBLES)
    chosen.add_incoming(quick, before)
    chosen.add_incoming(strict, within)
    return chosen


multiply_add: Callable[[Lanes, Lanes, Lanes], Lanes] = make_instruction(LANES, 3, _multiply_add)
"""Rounded once or twice, whichever is quicker: for exact products, and where a last bit is idle."""
fma: Callable[[Lanes, Lanes, Lanes], Lanes] = make_instruction(LANES, 3, _fma)
"""Rounded once on every processor."""
fma_if: Callable[[bool, Lanes, Lanes, Lanes], Lanes] = make_instruction(
    lambda *kinds: kinds[-1](*kinds), 4, _fma_if
)
"""`fma` if the first argument is true, and otherwise `multiply_add`. It takes parts too."""
product_error: Callable[[Lanes, Lanes, Lanes], Lanes] = make_instruction(LANES, 3, _product_error)
"""Exactly what rounding took from a * b, given the rounded product."""
