"""Polynomials over F2, held as integers: bit i is the coefficient of x^i."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.symbols import plain_symbols

_MAX_DEGREE = 64
_LONGEST_TEXT = 1000

_PUBLISHED_MODULI = (19, 37, 67, 137, 285, 529, 1033, 2053, 4179, 8219, 17475, 32771)
"""The moduli that reproduce the paper's tables, for m = 4 to 15. It does not state them."""

_SPACE_OR_BRACKET = re.compile(r"[\s{}()]")
_DECIMAL = re.compile(r"[0-9]{1,20}")
_HEXADECIMAL_OR_BINARY = re.compile(r"0x[0-9a-f]{1,17}|0b[01]{1,65}")
_MONOMIAL = re.compile(r"1|x(?:\^([0-9]{1,4}))?")


def degree(p: int) -> int:
    return p.bit_length() - 1


def remainder(a: int, p: int) -> int:
    while (excess := a.bit_length() - p.bit_length()) >= 0:
        a ^= p << excess
    return a


def multiply(a: int, b: int, modulus: int) -> int:
    product = 0
    while b:
        lowest = b & -b
        product ^= a * lowest
        b ^= lowest
    return remainder(product, modulus)


def power(base: int, exponent: int, modulus: int) -> int:
    result = 1
    for bit in f"{exponent:b}":
        result = multiply(result, result, modulus)
        if bit == "1":
            result = multiply(result, base, modulus)
    return result


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, remainder(a, b)
    return a


def is_irreducible(p: int) -> bool:
    """Apply Ben-Or's test: p must share no factor with x^(2^i) - x, for i up to half its degree."""
    square = 2
    for _ in range(degree(p) // 2):
        square = multiply(square, square, p)
        if gcd(p, square ^ 2) != 1:
            return False
    return p > 1


def irreducibles(m: int) -> Iterator[int]:
    """Yield the irreducible polynomials of degree m with constant term 1, smallest first."""
    return filter(is_irreducible, range(2**m + 1, 2 ** (m + 1), 2))


@cache
def default_modulus(m: int) -> int:
    return next(irreducibles(m))


@cache
def published_modulus(m: int) -> int:
    """Return the modulus of the paper's tables, or for other m the smallest primitive one."""
    known = (p for p in _PUBLISHED_MODULI if degree(p) == m)
    primitives = (p for p in irreducibles(m) if generator(p) == remainder(2, p))
    return next(chain(known, primitives))


@lru_cache(maxsize=4096)
def generator(modulus: int) -> int:
    """Return the least generator of the non-zero residues of an irreducible modulus."""
    order = 2 ** degree(modulus) - 1
    cofactors = [order // prime for prime in prime_factors(order)]
    return next(g for g in range(1, order + 1) if all(power(g, k, modulus) != 1 for k in cofactors))


@cache
def prime_factors(odd: int) -> tuple[int, ...]:
    primes = []
    trial = 3
    while trial * trial <= odd:
        if odd % trial == 0:
            primes.append(trial)
            while odd % trial == 0:
                odd //= trial
        trial += 2
    return (*primes, odd) if odd > 1 else tuple(primes)


def as_text(p: int) -> str:
    powers = [i for i in range(degree(p), -1, -1) if p >> i & 1]
    return " + ".join({0: "1", 1: "x"}.get(i, f"x^{i}") for i in powers) or "0"


def parse(text: str, setting: str = "modulus") -> int:
    """Read `1033`, `0x409`, `0b10000001001` or `x^10+x^3+1`."""
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{quoted(text)} is too long for a polynomial.", setting)
    compact = _SPACE_OR_BRACKET.sub("", plain_symbols(text)).replace("z", "x")
    if _DECIMAL.fullmatch(compact):
        return int(compact)
    if _HEXADECIMAL_OR_BINARY.fullmatch(compact):
        return int(compact, 0)
    value = 0
    for term in compact.split("+"):
        match = _MONOMIAL.fullmatch(term)
        if not match:
            raise InputError(
                f"{quoted(text)} is not a polynomial. Write it like 1033, 0x409 or x^10+x^3+1.",
                setting,
            )
        exponent = 0 if term == "1" else int(match[1] or 1)
        if exponent > _MAX_DEGREE:
            raise InputError(f"The degree of {quoted(text)} is too high.", setting)
        if value >> exponent & 1:
            raise InputError(f"The term {term} appears twice in {quoted(text)}.", setting)
        value |= 1 << exponent
    return value
