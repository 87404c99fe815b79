"""Reading and writing whole files, with one clear message when that fails."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from crewroute.files.text import decode
from crewroute.support.errors import InputError

MEGABYTE = 2**20
#: For a file that may hold a matrix, and for one that has only a row for each stop.
MAX_FILE_BYTES = 2048 * MEGABYTE
MAX_LIST_BYTES = 64 * MEGABYTE
#: An .xlsx or .ods workbook is a ZIP archive. One with a password starts as an .xls does.
ZIP_SIGNATURE, XLS_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Put the name of the file in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {(error.strerror or str(error)).lower()}") from None


@contextmanager
def blaming_full_scratch() -> Iterator[None]:
    """Libraries keep working files of their own, and seldom say which could not be written."""
    try:
        yield
    except OSError as error:
        if not is_for_lack_of_room(error):
            raise
        raise InputError(
            "there is no room for working files in the temporary folder or the cache: free some, "
            "or name other folders in TMPDIR and XDG_CACHE_HOME"
        ) from None


def is_for_lack_of_room(error: BaseException | None) -> bool:
    # Python tries a write in each temporary folder, and says this if all of them fail.
    return isinstance(error, OSError) and (
        error.errno in _NO_ROOM or "No usable temporary directory" in str(error)
    )


def read_content(path: Path, limit: int = MAX_LIST_BYTES) -> str | bytes:
    """The text of a file, or the bytes of a workbook."""
    data = _read_bytes(path, limit)
    return data if data.startswith((ZIP_SIGNATURE, XLS_SIGNATURE)) else decode(data)


def read_text(path: Path, limit: int = MAX_LIST_BYTES) -> str:
    return decode(_read_bytes(path, limit))


def require_writable(path: Path) -> None:
    """Refuse a hopeless output path before the work is done, and not after."""
    with blaming(path):
        if path.is_dir():
            raise InputError("this is a folder; name a file")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if not folder.is_dir():
            raise InputError(f"{folder.name} is a file, not a folder")
        for name in path.absolute().relative_to(folder).parts:
            with suppress(FileNotFoundError):
                (folder / name).lstat()  # only the file system knows what name is too long
        if not os.access(path if _is_stream(path) else folder, os.W_OK):
            raise InputError("permission denied")
        if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            raise InputError("the file is read-only")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write all of `content` or none of it, so that a killed run leaves no half file."""
    data = content.encode() if isinstance(content, str) else content
    require_writable(path)
    with blaming(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".partial-", dir=target.parent) as folder:
            partial = Path(folder, "partial")
            _write_in_place_of(target, partial, data)
            partial.replace(target)


def exchange(folder: Path, old: Iterable[str], new: Mapping[str, bytes]) -> None:
    """Replace the `old` files of a folder by the `new` ones: all of them, or none.

    The old ones leave before a new one comes, so not even a killed run leaves some of each.
    """
    for name in new:
        require_writable(folder / name)
    with blaming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".partial-", dir=folder) as work:
            moves = [(folder / name, Path(work, f"old-{n}")) for n, name in enumerate(old)]
            for n, (name, data) in enumerate(new.items()):
                _write_in_place_of(folder / name, Path(work, f"new-{n}"), data)
                moves.append((Path(work, f"new-{n}"), folder / name))
            _move_all_or_none(moves)


def _write_in_place_of(target: Path, partial: Path, data: bytes) -> None:
    partial.write_bytes(data)
    with suppress(OSError):  # a new file has no mode to keep, and some disks have none
        shutil.copymode(target, partial)


def _move_all_or_none(moves: Iterable[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            source.replace(target)
    except BaseException:  # Ctrl-C too
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                target.replace(source)
        raise


def _read_bytes(path: Path, limit: int) -> bytes:
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size  # a pipe's is 0, so it is read up to the limit
        if size <= limit and len(data := file.read(-1 if size else limit + 1)) <= limit:
            return data
    raise InputError(f"the file is too large: the limit is {limit // MEGABYTE:,} MB")


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as standard output, has to be written and never replaced."""
    return path.is_fifo() or path.is_char_device()
