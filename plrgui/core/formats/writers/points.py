"""Scrambled points, streamed to `.npy` or CSV in bounded memory."""

import math
from pathlib import Path

import numpy as np

from plrgui.core.pointsets.nets import DigitalNet, sampler, stretch
from plrgui.core.pointsets.scrambling import Seed, replicate_seeds, rounded_down
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import shown_path
from plrgui.core.support.progress import counted, tracked
from plrgui.core.support.writing import replacing

LARGE_BYTES = 100_000_000
BYTES_PER_VALUE = {".npy": 8, ".csv": 19}

# Formatting text holds the GIL, so its chunks are short.
_CHUNK_VALUES = {".npy": 2**23, ".csv": 2**13}
_CORNER_ROWS, _CORNER_COLUMNS = 16, 8


def points_bytes(values: int, suffix: str, dtype: str = "float64") -> int:
    """Return about how large a file of that many values is."""
    return values * (np.dtype(dtype).itemsize if suffix == ".npy" else BYTES_PER_VALUE[suffix])


def points_suffix(path: Path) -> str:
    if path.suffix.lower() not in BYTES_PER_VALUE:
        raise InputError(f"The name {shown_path(path)} must end in .npy or .csv.")
    return path.suffix.lower()


def write_points(
    net: DigitalNet,
    scramble: str,
    seed: Seed,
    path: Path,
    dtype: str = "float64",
    rows: range | None = None,
    replicates: int | None = None,
) -> Path:
    """Write the points that `net.points` gives, with every digit, a chunk at a time.

    `rows` comes from `stretch`. CSV has no third axis, so there one replicate follows another.
    """
    suffix, rows = points_suffix(path), stretch(net) if rows is None else rows
    seeds = iter([seed]) if replicates is None else replicate_seeds(seed, replicates)
    shape = (len(rows), net.s) if replicates is None else (replicates, len(rows), net.s)
    chunk = 1 << max(0, (_CHUNK_VALUES[suffix] // net.s).bit_length() - 1)
    stored = np.dtype(dtype).newbyteorder("<")
    with replacing(path, points_bytes(math.prod(shape), suffix, dtype)) as stream:
        if suffix == ".npy":
            header = {"descr": stored.str, "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(stream, header)
        for each in counted(seeds, replicates or 1):
            source = sampler(net, scramble, each)
            for start in tracked(rows[::chunk]):
                points = rounded_down(source.points(start, min(chunk, rows.stop - start)), dtype)
                stream.write(
                    points.astype(stored, copy=False).data if suffix == ".npy" else _csv(points)
                )
    return path


def first_points(net: DigitalNet, scramble: str, seed: Seed) -> str:
    """Return the top left corner of the table of points, as text for a preview."""
    corner = net.leading(s=min(net.s, _CORNER_COLUMNS))
    points = corner.points(scramble, seed, count=min(2**net.m, _CORNER_ROWS))
    more = "  …" if corner.s < net.s else ""
    lines = ["  ".join(f"{x:.8f}" for x in row) + more for row in points]
    return "\n".join(lines + ["…"] * (len(points) < 2**net.m))


def _csv(points: Floats) -> bytes:
    return "".join(",".join(map(repr, row)) + "\n" for row in points.tolist()).encode()
