"""What Numba compiles for: this processor, unless its settings name another."""

import platform

import numba
from llvmlite import binding


def features() -> str:
    chosen: str | None = numba.config.CPU_FEATURES
    if chosen is not None:
        return chosen
    try:
        found: str = binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return ""
    return found if numba.config.ENABLE_AVX else f"{found},-avx"


def name() -> str:
    return str(numba.config.CPU_NAME or binding.get_host_cpu_name())


def has_fused_multiply_add() -> bool:
    """Return whether the processor has FMA. Of Numba's processors, only some x86 lack it."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return True
    listed = set(features().split(","))
    return "+fma" in listed and not listed & {"-fma", "-avx"}


def has_narrow_registers() -> bool:
    """Return whether this is an x86 with FMA and AVX, whose registers hold only four doubles."""
    listed = set(features().split(","))
    return "+fma" in listed and "+avx512f" not in listed and has_fused_multiply_add()
