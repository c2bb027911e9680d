"""Reading text as people save it."""

import codecs
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_BINARY_FILES = {
    _ZIP: "a workbook or a ZIP archive. Save a spreadsheet as CSV first",
    _OLD_OFFICE: "an old Excel workbook. Save it as CSV first",
    b"\x93NUMPY": "a NumPy array. If it holds points, plrgui evaluate measures them, but they are "
    "no rule. Write weights or generating matrices as text, with numpy.savetxt",
    b"MATLAB 5.0 MAT": "a MAT-file. Write it with writematrix",
    b"MATLAB 7.3 MAT": "a MAT-file. Write it with writematrix",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
}
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read_text(path: Path) -> str:
    data = read_bytes(path)
    with after_name_of(path):
        return decode(data)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.expanduser().open("rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, RuntimeError, ValueError) as problem:
        raise InputError(f"Cannot read {shown_path(path)}: {reason_for(problem)}.") from None
    if len(data) > limit:
        raise InputError(f"{shown_path(path)} is larger than the limit of {limit // 2**20} MB.")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(_ZIP)


@contextmanager
def after_name_of(path: Path) -> Iterator[None]:
    """Complete a complaint such as "is not a text file" with the file's name."""
    try:
        yield
    except InputError as problem:
        raise InputError(f"{shown_path(path)} {problem}") from None


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except InputError as problem:
        problem.args, problem.field = (f"{shown_path(Path(path.name))}: {problem}",), ""
        raise


def decode(data: bytes) -> str:
    """Return the text with Unix line ends and no byte-order mark."""
    if data.startswith(_OLD_OFFICE) and _ENCRYPTED in data:
        raise InputError("is protected by a password. Save a copy without one, or as CSV.")
    for start, kind in _BINARY_FILES.items():
        if data.startswith(start):
            raise InputError(f"is not a text file, but appears to be {kind}.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 3:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError("is cut short, or is not a text file.") from None
        # Digits are the same in every code page, so a wrong guess can only spoil a comment.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("is not a text file.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def is_among(path: Path, others: Iterable[Path]) -> bool:
    """Tell whether the path leads to one of these files, however each is spelled."""
    return path.resolve() in (other.resolve() for other in others)


def shown_path(path: Path) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in str(path)[-200:])


def reason_for(problem: Exception) -> str:
    reason = getattr(problem, "strerror", None) or str(problem)
    return reason[:1].lower() + reason[1:].rstrip(".")
