"""Reading and writing whole files, with one clear message when that fails."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crewroute.model.errors import InputError


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Put the name of the file in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {(error.strerror or str(error)).lower()}") from None


def read_text(path: Path) -> str:
    data = path.read_bytes()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def require_writable(path: Path) -> None:
    """Refuse a hopeless output path before the work is done, and not after."""
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file")
    if not folder.is_dir():
        raise InputError(f"{path}: {folder.name} is a file, not a folder")
    if not os.access(path if _is_stream(path) else folder, os.W_OK):
        raise InputError(f"{path}: permission denied")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write all of `content` or none of it, so that a killed run leaves no half file."""
    data = content.encode() if isinstance(content, str) else content
    with blaming(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
        try:
            partial.write_bytes(data)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as standard output, has to be written and never replaced."""
    return path.is_fifo() or path.is_char_device()
