"""Reading text as people save it, and writing files so that a failure loses nothing."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import psutil

from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_FILE_BYTES
from plrgui.core.support.phrases import size_in_words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    try:
        with path.expanduser().open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, RuntimeError, ValueError) as problem:
        raise InputError(f"Cannot read {shown_path(path)}: {_reason(problem)}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{shown_path(path)} is larger than the limit of 64 MB.")
    try:
        return decode(data)
    except InputError as problem:
        raise InputError(f"{shown_path(path)} {problem}") from None


def decode(data: bytes) -> str:
    """The text, with Unix line ends and no byte-order mark."""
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
    if "\0" in text or data.startswith(b"PK\x03\x04"):
        raise InputError("is not a text file. Save a spreadsheet as CSV first.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


@contextmanager
def replacing(path: Path, size: int = 0) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place only once it is whole and on disk."""
    draft = None
    try:
        path = path.expanduser()
        if path.exists() and not path.is_file():
            with path.open("wb") as stream:  # a pipe or a device has no old content to keep
                yield stream
            return
        target = path.resolve()
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        _remove_abandoned_drafts(target.parent)
        if size > (free := shutil.disk_usage(target.parent).free):
            needed = f"it takes {size_in_words(size)}, and the disk has {size_in_words(free)} free"
            raise OSError(0, needed)
        draft = target.with_name(f".plrgui-{os.getpid()}-{secrets.token_hex(4)}.part")
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            with suppress(OSError):
                shutil.copymode(target, draft)
        draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as problem:
        raise InputError(f"Cannot write {shown_path(path)}: {_reason(problem)}.") from None
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def require_writable(path: Path) -> None:
    """Fail before a long job and not after it."""
    folder = os.path.dirname(os.path.abspath(os.path.expanduser(path)))
    if os.path.isdir(path):
        reason = "it is a folder"
    elif not os.path.isdir(folder):
        reason = "its folder does not exist"
    elif not os.access(folder, os.W_OK) and not os.access(path, os.W_OK):
        reason = "its folder is read-only"
    else:
        return
    raise InputError(f"Cannot write {shown_path(path)}: {reason}.")


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode(errors="replace"))


def shown_path(path: Path) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in str(path)[-200:])


def _remove_abandoned_drafts(folder: Path) -> None:
    """A killed export leaves its draft behind, and that may be gigabytes."""
    for draft in folder.glob(".plrgui-*.part"):
        owner = re.fullmatch(r"\.plrgui-([0-9]{1,9})-[0-9a-f]{8}\.part", draft.name)
        if owner and not psutil.pid_exists(int(owner[1])):
            with suppress(OSError):
                draft.unlink()


def _reason(problem: Exception) -> str:
    reason = getattr(problem, "strerror", None) or str(problem)
    return reason[:1].lower() + reason[1:].rstrip(".")
